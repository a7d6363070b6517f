// The margin: words, written forms and facts about the works to narrow the hits by.

import { changed, go, isSet, link, queryString, searchOf } from "./address.js";
import { ask } from "./api.js";
import { choices, lengthened } from "./choices.js";
import { exporter } from "./controls.js";
import { fill, focusKey, h, sanskrit } from "./dom.js";
import { labelOf, titleOf } from "./facts.js";
import { narrowingFor, titled } from "./names.js";

const MOST_FORMS = 500;
const IN_VIEW = ["work", "author"];

const wide = matchMedia("(min-width: 62rem)");
const lists = h("div.facets");
const panel = h("details.narrower", {}, h("summary", {}, "Narrow by work, author, date or form"), lists);
/** The spellings of loose: and the headwords of root: stand above the hits, as choosing one comes next. */
export const spellings = h("div");
const unfolded = new Set();
let last = { key: null };

panel.open = wide.matches;
wide.addEventListener("change", () => (panel.open = wide.matches));
// On a phone the panel makes way for the hits, but not while the reader is ticking.
lists.addEventListener("click", ({ target }) => target.closest("a") && (panel.open = wide.matches));

/** The panel, which fills itself when the answers come. Without `terms`, it has only the facts. */
export function narrower(state, terms, totals, signal) {
  const search = searchOf(state);
  // The totals change when a build has changed the hits.
  const key = `${queryString(search)} ${totals.likely} ${totals.possible} ${terms.length}`;
  if (key === last.key) {
    draw(state, terms, last.replies);
    return panel;
  }
  if (state.q !== last.q) {
    panel.open = wide.matches;
    lengthened.clear();
    fill(lists, h("p.waiting", {}, "Counting…"));
    fill(spellings, terms.some(isSpeltOut) && h("div.spellings"));
  }
  lists.setAttribute("aria-busy", true);
  const table = (route, wanted) =>
    wanted ? ask(route, { ...search, limit: MOST_FORMS }, signal) : { rows: [] };
  const asked = [
    table("words", terms.length),
    table("forms", terms.length),
    table(
      "headwords",
      terms.some((term) => term.by_headword),
    ),
    ask("facets", search, signal),
  ];
  Promise.all(asked).then(
    (replies) => {
      if (signal.aborted) return;
      last = { key, q: state.q, replies };
      draw(state, terms, replies);
    },
    (error) => {
      if (signal.aborted) return;
      lists.setAttribute("aria-busy", false);
      fill(lists, h("p.wrong", {}, error.message));
    },
  );
  return panel;
}

const isSpeltOut = (term) => term.plain_letters;

function draw(state, terms, [words, forms, headwords, { facets }]) {
  const spelt = (title, name, route, { rows }) => {
    const items = rows.map((row) => ({
      ...row,
      label: [sanskrit(row.shown), row.note && [" ", h("i.note", { title: row.note }, row.note)]],
      names: `${row.text} ${row.shown} ${row.note ?? ""}`,
      narrowing: { [name]: row.text },
    }));
    const options = { isCut: rows.length === MOST_FORMS, extra: exporter(route, searchOf(state)) };
    return h("section", { "aria-label": title }, h("h2", {}, title), choices(title, items, state, options));
  };
  const isLoose = terms.some(isSpeltOut);
  const isInflected = terms.some((term) => term.one_word);
  fill(
    spellings,
    isLoose && spelt("Spelling", "word", "words", words),
    headwords.rows.length > 1 && spelt("Headword", "headword", "headwords", headwords),
  );
  for (const row of spellings.children) row.classList.add("spellings");
  // What concerns the lists in view is said once, below them all.
  const notices = new Set(facets.filter(({ by }) => IN_VIEW.includes(by)).flatMap((facet) => facet.notices));
  const focused = lists.contains(document.activeElement) && document.activeElement.dataset.key;
  fill(
    lists,
    !isLoose &&
      words.rows.length > (isInflected ? 0 : 1) &&
      spelt(isInflected ? "Inflected form" : "Word", "word", "words", words),
    terms.length > 0 && spelt("Written form", "form", "forms", forms),
    facets.map((facet) => factSection(facet, state, notices)),
    h(
      "div.key",
      {},
      h("p", { "aria-hidden": "true" }, "Hits: ", h("b", {}, "likely"), " + possible"),
      [...notices].map((notice) => h("p", {}, notice)),
    ),
  );
  lists.setAttribute("aria-busy", false);
  if (focused) focusKey(lists, focused);
}

function factSection({ by, rows, notices }, state, said) {
  const isDated = by === "century";
  const title = isDated ? "Date" : titleOf(by);
  const narrowing = narrowingFor(by, rows);
  const items = rows.map((row) => ({
    ...row,
    fact: by,
    title: labelOf(by, row.name),
    label: titled(labelOf(by, row.name), by === "work" && "author" in narrowing(row) && row.author),
    names: `${row.name} ${row.author}`,
    narrowing: narrowing(row),
  }));
  if (!isDated) items.sort((one, other) => other.likely - one.likely || other.possible - one.possible);
  const content = [
    isDated && dateRange(state),
    choices(title, items, state),
    isDated &&
      link(changed({ view: "frequency", by: "century", only: [] }), { class: "link" }, "Chart the centuries"),
    notices.map((notice) => !said.has(notice) && h("p.key", {}, notice)),
  ];
  if (IN_VIEW.includes(by)) return h("section", { "aria-label": title }, h("h2", {}, title), content);
  const open = unfolded.has(by) || isSet(state, by) || (isDated && isSet(state, "date"));
  const ontoggle = ({ target }) => target.isConnected && unfolded[target.open ? "add" : "delete"](by);
  return h(
    "section.folded",
    { "aria-label": title },
    h("details", { open: open ? "" : null, ontoggle }, h("summary", {}, h("h2", {}, title)), content),
  );
}

function dateRange(state) {
  const box = h("input.field", {
    "aria-label": "Range of dates",
    placeholder: "200 BCE to 400 CE",
    "data-key": "date",
    value: state.date[0] ?? "",
  });
  const onsubmit = (event) => {
    event.preventDefault();
    go(changed({ date: box.value.trim() || null, keep: "1" }));
  };
  return h("form.range-of-dates", { onsubmit }, box, h("button.button", {}, "Apply"));
}
