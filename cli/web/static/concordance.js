// The concordance: one line a hit, aligned on the match. For several words, each passage once with all its marks.

import { changed, current, go, link, note, searchOf } from "./address.js";
import { ask } from "./api.js";
import { chooser, empty, exporter, likelyOnly, step, toHits } from "./controls.js";
import { figure, h, languageOf, largest, plural, sanskrit, stepFocus, unseen } from "./dom.js";
import { opened } from "./hit.js";
import { titled } from "./names.js";
import { marked } from "./passages.js";

const PAGE = 50;
const HEADWORDS_A_PAGE = 15;
const SORTS = [
  ["best", "best first"],
  ["grade", "likely first"],
  ["score", "surest first"],
  ["place", "place in the work"],
  ["date", "date"],
  ["left", "letters to the left"],
  ["right", "letters to the right"],
];

export async function concordance(state, signal, terms) {
  const hasHeadwords = terms.length > 0 && terms.every((term) => term.by_headword);
  const byHeadword = hasHeadwords && state.sort === "headword";
  const sort = (state.sort !== "headword" && state.sort) || "best";
  const parameters = { ...searchOf(state), sort };
  const limit = byHeadword ? HEADWORDS_A_PAGE : PAGE;
  const group = byHeadword ? "headword" : "passage";
  // The number of an opened hit is its place among all the hits, so that can't be shown at a glance.
  const page = { offset: state.offset, limit, group, glance: !state.hit && "1" };
  const reply = await ask("search", { ...parameters, ...page }, signal);
  const offset = Number(state.offset ?? 0);
  const shown = (reply.headwords ?? reply.hits).length;
  const beyond = empty("There are not so many hits", link(changed({}), {}, "Go to the first page"));
  return {
    totals: reply,
    tools: [
      chooser("Order", "sort", hasHeadwords ? [...SORTS, ["headword", "headword"]] : SORTS),
      likelyOnly(),
      offset > 0 && h("span", {}, `From ${reply.group} ${figure(offset + 1)}`),
      exporter("search", parameters),
    ],
    body: shown
      ? [lines(reply, sort, offset), !reply.estimate && pager(offset, shown, reply.group_count, limit)]
      : beyond,
  };
}

function lines({ hits, sutras, group, headwords, estimate }, sort, offset) {
  const byWork = !headwords && ["best", "grade", "place", "date"].includes(sort);
  const byGrade = group === "hit" && ["best", "grade", "score"].includes(sort);
  const isEdition = (hit) => hits.some((other) => other.work === hit.work && other.source !== hit.source);
  const items = hits.map((hit, n) => {
    const last = hits[n - 1];
    const turns = byGrade && hit.grade === "possible" && last?.grade !== hit.grade;
    const opensWork = byWork && (turns || last?.source !== hit.source);
    return [
      turns &&
        h("h2.turn", {}, "Possible hits ", h("span", {}, "The letters fit, but may belong to other words.")),
      headwords &&
        last?.headword !== hit.headword &&
        headwordHeading(headwords.find(({ text }) => text === hit.headword)),
      opensWork &&
        h(
          "h2.work",
          {},
          sort === "date" && [h("bdi.date", {}, hit.date || "No date"), " "],
          titled(hit.work, hit.author),
          isEdition(hit) && [" ", h("bdi.file", {}, hit.source)],
        ),
      line(hit, !estimate && String(offset + n + 1), !byWork, sutras),
    ];
  });
  const longestRef = largest(hits.map((hit) => hit.ref.length));
  const kinds = [
    !byWork && ".mixed",
    group !== "passage" && hits.some((hit) => hit.grammar_brief) && ".parsed",
  ];
  return h(`div.concordance${kinds.filter(Boolean).join("")}`, { onkeydown, "--ref": longestRef }, items);
}

function headwordHeading({ text, shown, likely, possible }) {
  const all = toHits(
    { headword: text, sort: null },
    `${figure(likely)} likely, ${plural(likely + possible, "hit")} in all`,
  );
  return h("h2.work", {}, h("b", {}, sanskrit(shown)), " ", h("span.file", {}, all));
}

const onOneLine = (text) => text.replace(/\s+/g, " ");

function aligned(hit) {
  const [before, match, after] = hit.excerpt.map(onOneLine);
  return [
    h(
      "span.line",
      { lang: languageOf(match) },
      h("span.before", {}, h("span", {}, before)),
      h("span.onward", {}, h(`mark.${hit.grade}`, {}, match), h("span.after", {}, after)),
    ),
    hit.grammar_brief && h("span.parse", { title: hit.grammar_in_words }, hit.grammar_brief),
  ];
}

function line(hit, number, namesWork, sutras) {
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
      (hit.words ?? [hit]).some(({ grade }) => grade === "possible") && [
        h("span", { "aria-hidden": "true" }, "?"),
        unseen("possible"),
      ],
    ),
    hit.pieces ? marked(hit.pieces, "span.whole") : aligned(hit),
  );
  const ontoggle = () => {
    if (!details.isConnected) return;
    if (details.open && !summary.nextSibling) details.append(opened(hit, sutras));
    if (number && (details.open || current().hit === number)) note({ hit: details.open && number });
  };
  const details = h("details.hit", { open: current().hit === number ? "" : null, ontoggle }, summary);
  return details;
}

function onkeydown(event) {
  const way = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  const hit = event.target.closest(".hit");
  if (way && event.target.matches("summary")) {
    if (stepFocus([...event.currentTarget.querySelectorAll("summary")], way)) event.preventDefault();
  } else if (event.key === "Escape" && hit) {
    hit.open = false;
    hit.firstChild.focus();
  }
}

function pager(offset, shown, total, size) {
  const range = h("span.range", {}, `${figure(offset + 1)}–${figure(offset + shown)} of ${figure(total)}`);
  if (shown === total) return null;
  const pages = Math.ceil(total / size);
  const box = h("input.field", {
    type: "number",
    min: 1,
    max: pages,
    required: "",
    value: Math.ceil(offset / size) + 1,
  });
  const onsubmit = (event) => {
    event.preventDefault();
    go(changed({ offset: (box.valueAsNumber - 1) * size }));
  };
  return h(
    "nav.pager",
    { "aria-label": "Pages" },
    range,
    step("‹ Previous", offset > 0 && changed({ offset: Math.max(offset - size, 0) })),
    h("form", { onsubmit }, h("label", {}, "Page ", box, ` of ${figure(pages)}`)),
    step("Next ›", offset + shown < total && changed({ offset: offset + size })),
  );
}
