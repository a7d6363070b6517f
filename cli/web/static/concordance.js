// The concordance: one line a hit, aligned on the match.

import { changed, current, go, link, note, searchOf } from "./address.js";
import { ask } from "./api.js";
import { chooser, empty, exporter, likelyOnly } from "./controls.js";
import { figure, h, languageOf, largest, stepFocus, unseen } from "./dom.js";
import { opened } from "./hit.js";
import { titled } from "./names.js";

const PAGE = 50;
const SORTS = [
  ["grade", "likely first"],
  ["score", "surest first"],
  ["place", "place in the work"],
  ["left", "letters to the left"],
  ["right", "letters to the right"],
];

export async function concordance(state, signal) {
  const parameters = { ...searchOf(state), sort: state.sort };
  const reply = await ask("search", { ...parameters, offset: state.offset, limit: PAGE }, signal);
  const offset = Number(state.offset ?? 0);
  const total = reply.likely + reply.possible;
  const beyond = empty("There are not so many hits", link(changed({}), {}, "Go to the first page"));
  return {
    totals: reply,
    tools: [
      chooser("Order", "sort", SORTS),
      likelyOnly(),
      offset > 0 && h("span", {}, `From hit ${figure(offset + 1)}`),
      exporter("search", parameters),
    ],
    body: reply.hits.length ? [lines(reply, state, offset), pager(offset, reply.hits.length, total)] : beyond,
  };
}

function lines({ hits, sutras }, state, offset) {
  const sort = state.sort || "grade";
  const byWork = sort === "grade" || sort === "place";
  const isEdition = (hit) => hits.some((other) => other.work === hit.work && other.source !== hit.source);
  const items = hits.map((hit, n) => {
    const last = hits[n - 1];
    const turns =
      (sort === "grade" || sort === "score") && hit.grade === "possible" && last?.grade !== hit.grade;
    const opensWork = byWork && (turns || last?.source !== hit.source);
    return [
      turns &&
        h("h2.turn", {}, "Possible hits ", h("span", {}, "The letters fit, but may belong to other words.")),
      opensWork &&
        h(
          "h2.work",
          {},
          titled(hit.work, hit.author),
          isEdition(hit) && [" ", h("bdi.file", {}, hit.source)],
        ),
      line(hit, String(offset + n + 1), !byWork, sutras),
    ];
  });
  const longestRef = largest(hits.map((hit) => hit.ref.length));
  return h(byWork ? "div.concordance" : "div.concordance.mixed", { onkeydown, "--ref": longestRef }, items);
}

function line(hit, number, namesWork, sutras) {
  const [before, marked, after] = hit.excerpt.map((part) => part.replace(/\s+/g, " "));
  const summary = h(
    "summary",
    {},
    h(
      "span.place",
      { title: hit.citation },
      namesWork && [h("bdi.name", {}, hit.work), " "],
      h("bdi.ref", {}, hit.ref),
    ),
    h(
      "span.doubt",
      {},
      hit.grade === "possible" && [h("span", { "aria-hidden": "true" }, "?"), unseen("possible")],
    ),
    h(
      "span.line",
      { lang: languageOf(marked) },
      h("span.before", {}, h("span", {}, before)),
      h("span.onward", {}, h(`mark.${hit.grade}`, {}, marked), h("span.after", {}, after)),
    ),
  );
  const ontoggle = () => {
    if (!details.isConnected) return;
    if (details.open && !summary.nextSibling) details.append(opened(hit, sutras));
    if (details.open || current().hit === number) note({ hit: details.open && number });
  };
  const details = h("details.hit", { open: current().hit === number ? "" : null, ontoggle }, summary);
  return details;
}

function onkeydown(event) {
  const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  const hit = event.target.closest(".hit");
  if (step && event.target.matches("summary")) {
    if (stepFocus([...event.currentTarget.querySelectorAll("summary")], step)) event.preventDefault();
  } else if (event.key === "Escape" && hit) {
    hit.open = false;
    hit.firstChild.focus();
  }
}

function pager(offset, shown, total) {
  const range = h("span.range", {}, `${figure(offset + 1)}–${figure(offset + shown)} of ${figure(total)}`);
  if (shown === total) return null;
  const pages = Math.ceil(total / PAGE);
  const step = (title, to, possible) =>
    possible
      ? link(changed({ offset: to }), { class: "button" }, title)
      : h("span.button.off", { "aria-disabled": true }, title);
  const box = h("input.field", {
    type: "number",
    min: 1,
    max: pages,
    required: "",
    value: Math.ceil(offset / PAGE) + 1,
  });
  const onsubmit = (event) => {
    event.preventDefault();
    go(changed({ offset: (box.valueAsNumber - 1) * PAGE }));
  };
  return h(
    "nav.pager",
    { "aria-label": "Pages" },
    range,
    step("‹ Previous", Math.max(offset - PAGE, 0), offset > 0),
    h("form", { onsubmit }, h("label", {}, "Page ", box, ` of ${figure(pages)}`)),
    step("Next ›", offset + PAGE, offset + shown < total),
  );
}
