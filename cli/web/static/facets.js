// The sidebar of facets: words, written forms and catalogue facts by which to narrow the hits.

import {
  currentState,
  isSet,
  link,
  navigate,
  opening,
  queryString,
  rowsBut,
  searchParameters,
  withChanges,
} from "./address.js";
import { fetchJson } from "./api.js";
import { checkedForm, exportLinks } from "./controls.js";
import { fill, focusKey, formatNumber, h, sanskrit, screenReaderText } from "./dom.js";
import { labelOf, titleOf } from "./facts.js";
import { filterBox, titleAndAuthor } from "./names.js";

const MOST_FORMS = 500;
const ALWAYS_OPEN = ["work", "author", "layer"];

const wide = matchMedia("(min-width: 62rem)");
const lists = h("div.facets");
const panel = h("details.narrower", {}, h("summary", {}, "Narrow by work, author, date or form"), lists);
/** The spellings of loose: and the headwords of root:. They go above the hits, as one is chosen first. */
export const spellings = h("div");
const openSections = new Set();
let last = { key: null };

panel.open = wide.matches;
wide.addEventListener("change", () => (panel.open = wide.matches));
// On a phone the panel makes way for the hits, but not while the reader is ticking.
lists.addEventListener("click", ({ target }) => target.closest("a") && (panel.open = wide.matches));

/** Return the sidebar, which fills when its counts arrive. Without `terms`, it has only catalogue facts. */
export function facetPanel(state, terms, totals, signal) {
  const search = searchParameters(state);
  // The totals change when a build has changed the hits.
  const key = `${queryString(search)} ${totals.likely} ${totals.possible} ${terms.length}`;
  if (key === last.key) {
    drawFacets(state, terms, last.replies);
    return panel;
  }
  if (state.q !== last.q) {
    panel.open = wide.matches;
    expandedLists.clear();
    fill(lists, h("p.waiting", {}, "Counting…"));
    fill(spellings, terms.some(isLooseTerm) && h("div.spellings"));
  }
  lists.setAttribute("aria-busy", true);
  const table = (route, wanted) =>
    wanted ? fetchJson(route, { ...search, limit: MOST_FORMS }, signal) : { rows: [] };
  const asked = [
    table("words", terms.length),
    table("forms", terms.length),
    table(
      "headwords",
      terms.some((term) => term.by_headword),
    ),
    fetchJson("facets", search, signal),
  ];
  Promise.all(asked).then(
    (replies) => {
      if (signal.aborted) return;
      last = { key, q: state.q, replies };
      drawFacets(state, terms, replies);
    },
    (error) => {
      if (signal.aborted) return;
      lists.setAttribute("aria-busy", false);
      fill(lists, h("p.wrong", {}, error.message));
    },
  );
  return panel;
}

const isLooseTerm = (term) => term.plain_letters;

/** Fill the sidebar and `spellings` from the server's replies, keeping the keyboard focus. */
function drawFacets(state, terms, [words, forms, headwords, { facets }]) {
  const wordSection = (title, name, route, { rows }) => {
    const items = rows.map((row) => ({
      ...row,
      label: [sanskrit(row.shown), row.note && [" ", h("i.note", { title: row.note }, row.note)]],
      names: `${row.text} ${row.shown} ${row.note ?? ""}`,
      isChosen: state[name] === row.text,
    }));
    const options = { isCut: rows.length === MOST_FORMS, extra: exportLinks(route, searchParameters(state)) };
    return h("section", { "aria-label": title }, h("h2", {}, title), facetList(title, items, state, options));
  };
  const isLoose = terms.some(isLooseTerm);
  const isInflected = terms.some((term) => term.one_word);
  fill(
    spellings,
    isLoose && wordSection("Spelling", "word", "words", words),
    headwords.rows.length > 1 && wordSection("Headword", "headword", "headwords", headwords),
  );
  for (const row of spellings.children) row.classList.add("spellings");
  // The notices of the always-open lists are shown once, below them all.
  const notices = new Set(
    facets.filter(({ by }) => ALWAYS_OPEN.includes(by)).flatMap((facet) => facet.notices),
  );
  const isOffered = ({ by, rows }) => by !== "layer" || rows.length > 1 || isSet(state, by);
  const focused = lists.contains(document.activeElement) && document.activeElement.dataset.key;
  const typing = focused === "date" && document.activeElement.value;
  fill(
    lists,
    !isLoose &&
      words.rows.length > (isInflected ? 0 : 1) &&
      wordSection(isInflected ? "Inflected form" : "Word", "word", "words", words),
    terms.length > 0 && wordSection("Written form", "form", "forms", forms),
    facets.filter(isOffered).map((facet) => factSection(facet, state, notices)),
    h(
      "div.key",
      {},
      h("p", { "aria-hidden": "true" }, "Hits: ", h("b", {}, "likely"), " + possible"),
      [...notices].map((notice) => h("p", {}, notice)),
    ),
  );
  lists.setAttribute("aria-busy", false);
  const again = focused && focusKey(lists, focused);
  if (again && typing) again.value = typing;
}

/** Return the section for one catalogue fact. The notices in `said` are shown elsewhere. */
function factSection({ by, rows, notices }, state, said) {
  const isDated = by === "century";
  const title = isDated ? "Date" : titleOf(by);
  const items = rows.map((row) => ({
    ...row,
    fact: by,
    title: labelOf(by, row.value),
    label: titleAndAuthor(labelOf(by, row.name), row.value !== row.name && row.author),
    names: `${row.name} ${row.author}`,
  }));
  if (!isDated) items.sort((one, other) => other.likely - one.likely || other.possible - one.possible);
  const content = [
    isDated && dateRange(state),
    facetList(title, items, state),
    isDated &&
      link(
        withChanges({ view: "frequency", by: "century", only: [] }),
        { class: "link" },
        "Chart the centuries",
      ),
    notices.map((notice) => !said.has(notice) && h("p.key", {}, notice)),
  ];
  if (ALWAYS_OPEN.includes(by)) return h("section", { "aria-label": title }, h("h2", {}, title), content);
  const open = openSections.has(by) || isSet(state, by) || (isDated && isSet(state, "date"));
  // The toggle event comes late, and would be lost if new counts arrived before it.
  const onclick = ({ currentTarget }) => openSections[currentTarget.parentNode.open ? "delete" : "add"](by);
  return h(
    "section.folded",
    { "aria-label": title },
    h("details", { open: open ? "" : null }, h("summary", { onclick }, h("h2", {}, title)), content),
  );
}

/** Return the form for narrowing to a range of dates. */
function dateRange(state) {
  const box = h("input.field", {
    "aria-label": "Range of dates",
    placeholder: "200 BCE to 400 CE",
    "data-key": "date",
    value: state.date[0] ?? "",
  });
  return checkedForm(
    "form.range-of-dates",
    box,
    [box, h("button.button", {}, "Apply")],
    (date) => fetchJson("search", { ...searchParameters(state), date, limit: 1 }),
    (date) => withChanges({ date: date || null }),
  );
}

const COLLAPSED_ROWS = 6;

/** The lists that were expanded, by title, each with its filter text. They stay so when redrawn. */
const expandedLists = new Map();

/**
 * Return a list of values with their hit counts, by which to narrow the search.
 * A row has a `label`, the `names` to find it by, its totals and what `opens` its hits.
 * With a `fact` and a `value`, it also gets a checkbox.
 */
function facetList(title, rows, state, { isCut, extra } = {}) {
  const list = h("ul");
  const show = (some) =>
    fill(list, some.length ? some.map((row) => facetItem(row, state)) : h("li.waiting", {}, "None."));
  const inFull = () => {
    const box = filterBox("Find", rows, (row) => row.names, show, expandedLists.get(title));
    box.addEventListener("input", () => expandedLists.set(title, box.value));
    list.classList.add("long");
    return box;
  };
  if (expandedLists.has(title)) return [inFull(), list, extra];
  const onclick = () => {
    expandedLists.set(title, "");
    list.before(inFull());
    all.replaceWith(extra ?? "");
    list.previousSibling.focus();
  };
  const all = h(
    "button.link",
    { type: "button", onclick },
    `${isCut ? "The commonest" : "All"} ${formatNumber(rows.length)}`,
  );
  const isLong = rows.length > COLLAPSED_ROWS + 1;
  show(rows.filter((row, n) => !isLong || n < COLLAPSED_ROWS || isTicked(row, state)));
  return [list, isLong && all];
}

const isTicked = ({ fact, name, value }, state) =>
  Boolean(fact) && [value, name].some((one) => state[fact].includes(one));

/**
 * Return one row of a facet list: a link to its hits, and for a fact a checkbox.
 * A fact is counted without its own ticks and rows. So its link replaces such a row, and a value that the
 * ticks leave out has no hits to open, and can only be ticked too.
 */
function facetItem(row, state) {
  const { label, likely, possible, opens, fact, name, value } = row;
  const others = { row: rowsBut(state, fact) };
  const onchange = ({ target }) => {
    const rest = currentState()[fact].filter((one) => one !== value && (target.checked || one !== name));
    navigate(withChanges({ [fact]: target.checked ? [...rest, value] : rest, ...others }));
  };
  const box =
    fact &&
    h("input", {
      type: "checkbox",
      checked: isTicked(row, state),
      "aria-label": `Search in ${row.title}`,
      "data-key": `${fact} ${value}`,
      onchange,
    });
  const content = [
    h("span.label", {}, label),
    " ",
    h(
      "span.tally",
      {},
      h("b", {}, formatNumber(likely)),
      screenReaderText(" likely"),
      possible > 0 && [` + ${formatNumber(possible)}`, screenReaderText(" possible")],
    ),
  ];
  if (fact && isSet(state, fact) && !box.checked)
    return h(
      "li",
      {},
      box,
      h("span.unticked", { title: "Tick it too", onclick: () => box.click() }, content),
    );
  const isChosen = row.isChosen || opens.every((one) => state.row.includes(one));
  const attributes = { "aria-current": isChosen ? "true" : null, "data-key": opens.join() };
  return h("li", {}, box, link(withChanges(opening(others, opens)), attributes, content));
}
