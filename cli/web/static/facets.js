// The margin: works, authors, words and written forms to narrow the hits by.

import { changed, isNarrowed, link, NARROWING, queryString, searchOf, unnarrowed } from "./address.js";
import { ask } from "./api.js";
import { exporter } from "./controls.js";
import { figure, fill, h, sanskrit, unseen } from "./dom.js";
import { finder, narrowingFor, NO_AUTHOR, titled } from "./names.js";

const FEW = 6;
const MOST_FORMS = 500;
const LABELS = {
  work: "Work",
  author: "Author",
  source: "File",
  word: "Word",
  form: "Written",
  collocate: "Near",
};

const wide = matchMedia("(min-width: 62rem)");
const lists = h("div.facets");
const panel = h("details.narrower", {}, h("summary", {}, "Narrow by work, author or form"), lists);
/** The real spellings of a loose: query stand above the hits, as choosing one is the next thing to do. */
export const spellings = h("div");
let last = { key: null };

const isLoose = (state) => state.q.includes("loose:");

panel.open = wide.matches;
wide.addEventListener("change", () => (panel.open = wide.matches));

/** The panel, which fills itself when the answers come. */
export function narrower(state, totals, signal) {
  const search = searchOf(state);
  // The totals change when a build has changed the hits.
  const key = `${queryString(search)} ${totals.likely} ${totals.possible}`;
  if (key === last.key) {
    draw(state, last.replies);
    return panel;
  }
  panel.open = wide.matches;
  fill(lists, h("p.waiting", {}, "Counting…"));
  fill(spellings, isLoose(state) && h("div.spellings"));
  const asked = [
    ask("words", { ...search, limit: MOST_FORMS }, signal),
    ask("forms", { ...search, limit: MOST_FORMS }, signal),
    ask("counts", { ...search, by: "work" }, signal),
    ask("counts", { ...search, by: "author" }, signal),
  ];
  Promise.all(asked).then(
    (replies) => {
      last = { key, replies };
      if (!signal.aborted) draw(state, replies);
    },
    (error) => signal.aborted || fill(lists, h("p.wrong", {}, error.message)),
  );
  return panel;
}

function draw(state, [words, forms, works, authors]) {
  const spelt = (facet) => (row) => ({
    ...row,
    label: [sanskrit(row.shown), row.note && [" ", h("i.note", { title: row.note }, row.note)]],
    names: `${row.text} ${row.shown} ${row.note ?? ""}`,
    narrowing: { [facet]: row.text },
  });
  const named = (facet, { rows }) => {
    const narrowing = narrowingFor(facet, rows);
    return rows
      .filter((row) => row.likely + row.possible)
      .sort((one, other) => other.likely - one.likely || other.possible - one.possible)
      .map((row) => ({
        ...row,
        label: titled(row.name, facet === "work" && "author" in narrowing(row) && row.author),
        names: `${row.name} ${row.author}`,
        narrowing: narrowing(row),
      }));
  };
  const isStem = state.q.includes("stem:");
  const readings = (title) =>
    section(title, words.rows.map(spelt("word")), state, exporter("words", searchOf(state)));
  fill(spellings, isLoose(state) && readings("Spelling"));
  spellings.firstChild?.classList.add("spellings");
  fill(
    lists,
    !isLoose(state) && (isStem || words.rows.length > 1) && readings(isStem ? "Case form" : "Word"),
    section("Written form", forms.rows.map(spelt("form")), state),
    section("Work", named("work", works), state),
    section("Author", named("author", authors), state),
    h("p.key", { "aria-hidden": "true" }, "Hits: ", h("b", {}, "likely"), " + possible"),
  );
}

function section(title, rows, state, extra) {
  const list = h("ul");
  const show = (some) =>
    fill(list, some.length ? some.map((row) => item(row, state)) : h("li.waiting", {}, "None."));
  const onclick = () => {
    const box = finder("Find", rows, (row) => row.names, show);
    list.before(box);
    list.classList.add("long");
    all.replaceWith(extra ?? "");
    show(rows);
    box.focus();
  };
  const which = rows.length === MOST_FORMS ? "The commonest" : "All";
  const all = h("button.link", { type: "button", onclick }, `${which} ${figure(rows.length)}`);
  const cut = rows.length > FEW + 1;
  show(cut ? rows.slice(0, FEW) : rows);
  return h("section", { "aria-label": title }, h("h2", {}, title), list, cut && all);
}

function item({ label, likely, possible, narrowing }, state) {
  const chosen = Object.entries(narrowing).every(([name, value]) => state[name] === value);
  const changes = Object.entries(narrowing).map(([name, value]) => [name, chosen ? null : value]);
  return h(
    "li",
    {},
    link(
      changed(Object.fromEntries(changes)),
      { "aria-current": chosen ? "true" : null },
      h("span.label", {}, label),
      " ",
      h(
        "span.tally",
        {},
        h("b", {}, figure(likely)),
        unseen(" likely"),
        possible > 0 && [` + ${figure(possible)}`, unseen(" possible")],
      ),
    ),
  );
}

/** What the hits have been narrowed by, each as a link that undoes it. */
export function chips(state, shown = {}) {
  if (!isNarrowed(state)) return null;
  const names = NARROWING.filter((name) => name in state);
  const chip = (name) =>
    link(
      changed({ [name]: null }),
      { class: "chip", title: "Undo this narrowing" },
      unseen("Undo: "),
      h("span.kind", {}, LABELS[name]),
      " ",
      name in shown ? sanskrit(shown[name]) : h("bdi.name", {}, state[name] || NO_AUTHOR),
      h("span.cross", { "aria-hidden": "true" }, "×"),
    );
  return h("p.chips", {}, names.map(chip), names.length > 1 && link(changed(unnarrowed()), {}, "Undo all"));
}
