// Read and change the page's URL. It holds the whole state, so every search can be linked to and Back works.
//
// Two things narrow a search. Ticks (FACT=value) are the user's choice of works, and hold until they are
// cleared. Rows (row=…) are the table rows that were clicked, and last only as long as the query.

import { h } from "./dom.js";
import { FACTS } from "./facts.js";

// The page writes `row` for these now, but they stand in bookmarks.
export const NAMED_ROWS = ["headword", "word", "form", "collocate"];
export const NARROWING = [...FACTS, "row", ...NAMED_ROWS];
const SETTINGS = ["script", "scheme", "rules", "likely"];
/** What Back leaves as it is. */
const HELD = ["script", ...FACTS];
const FIRST_PAGE = { offset: null, hit: null, all: null };
const LISTS = [...FACTS, "row", "with", "only"];
// An empty author, say, stands for the works that name none.
const MAY_BE_EMPTY = [...FACTS, "only"];

let onChange = () => {};
let held = {};

/** Return a URL's parameters as an object. Those that can repeat are always arrays. */
function stateOf(url) {
  const parameters = new URL(url, location).searchParams;
  const lists = LISTS.map((name) => [name, [...new Set(parameters.getAll(name))]]);
  return { ...Object.fromEntries(parameters), ...Object.fromEntries(lists) };
}

export const currentState = () => stateOf(location);

/** Return a state as "?a=1&b=2", leaving out the empty values. */
export function queryString(state) {
  const pairs = Object.entries(state)
    .flatMap(([name, value]) => [value].flat().map((one) => [name, one]))
    .filter(([name, value]) => value || (value === "" && MAY_BE_EMPTY.includes(name)));
  return pairs.length ? `?${new URLSearchParams(pairs)}` : "";
}

export const pick = (state, names) => Object.fromEntries(names.map((name) => [name, state[name]]));

/** Return the current state with some changes, back on its first page. */
export const withChanges = (changes) => ({ ...currentState(), ...FIRST_PAGE, ...changes });

/** Return the state for another query, keeping only the user's settings and ticks. */
export const newSearch = (q) => ({ q, ...pick(currentState(), [...SETTINGS, ...FACTS]) });

/** Return what a value of `row` restricts the hits by, its size (a window, or a file's parts) and its value. */
export function parseRow(row) {
  const [, by = "row", size, value = row] = /^([a-z]+)(?:\/(\d+))?:(.*)/.exec(row) ?? [];
  return { by, size, value };
}

/** Return a state's rows without those of some facts. */
export const rowsBut = (state, ...facts) => state.row.filter((row) => !facts.includes(parseRow(row).by));

/** Return the changes that keep only the narrowing to works, which fits any other query too. */
export const onlyWorks = (state) => ({
  ...Object.fromEntries(NAMED_ROWS.map((name) => [name, null])),
  row: state.row.filter((row) => [...FACTS, "all"].includes(parseRow(row).by)),
});

/** Return the changes that add a table's row to the state for which the table was made. */
export const opening = (state, opens) => ({ row: [...new Set([...state.row, ...opens])] });

/** Return the parameters that say which hits are meant, and in which script. */
export const searchParameters = (state) => pick(state, ["q", ...SETTINGS, ...NARROWING, "window", "pooled"]);

/** Return the changes that remove all narrowing. */
export const noNarrowing = () => Object.fromEntries(NARROWING.map((name) => [name, null]));

export const isSet = (state, name) => state[name]?.length > 0;

export const isNarrowed = (state) => NARROWING.some((name) => isSet(state, name));

/** Return the list with the value added, or removed if it was there. */
export const toggle = (list, value) =>
  list.includes(value) ? list.filter((other) => other !== value) : [...list, value];

export const hrefOf = (state) => `./${queryString(state)}`;

/** Return a link to a state. */
export const link = (state, attributes, ...children) =>
  h("a", { href: hrefOf(state), ...attributes }, children);

const differing = (one, other, names) =>
  names.filter((name) => queryString({ [name]: one[name] }) !== queryString({ [name]: other[name] }));

/** Store what the address lacks but Back should restore, such as the scroll position. */
export const remember = (facts) => history.replaceState({ ...history.state, ...facts }, "");

/** Go to a state, and draw the page. A change of only the ticks or the script is no step for Back. */
export function navigate(state) {
  const changed = differing(state, currentState(), Object.keys({ ...state, ...currentState() }));
  const isHeld = (name) => HELD.includes(name);
  const isStep = changed.some(isHeld)
    ? changed.some((name) => !isHeld(name) && !(name in FIRST_PAGE))
    : changed.length > 0;
  remember({ scrolled: scrollY });
  if (isStep) history.pushState(null, "", hrefOf(state));
  else history.replaceState(history.state, "", hrefOf(state));
  held = pick(currentState(), HELD);
  onChange();
}

/** Change the URL without a step for Back, and without drawing the page again. */
export function updateUrl(changes) {
  history.replaceState(history.state, "", hrefOf({ ...currentState(), ...changes }));
  held = pick(currentState(), HELD);
}

/** Change the ticks without drawing the page again, in the URL and in every link. */
export function updateTicks(ticks) {
  updateUrl(ticks);
  for (const anchor of document.querySelectorAll('a[href^="./"]'))
    anchor.setAttribute("href", hrefOf({ ...stateOf(anchor.getAttribute("href")), ...ticks }));
}

/** Carry the ticks and the script over to the state that Back or Forward reached, and draw it. */
function onHistory() {
  const reached = currentState();
  const facts = differing(reached, held, FACTS);
  // With other ticks, the page number and the open hit would mean other hits.
  updateUrl({ ...held, ...(facts.length > 0 && { ...FIRST_PAGE, row: rowsBut(reached, ...facts) }) });
  onChange(history.state?.scrolled);
}

/** Call the listener whenever the state changes, by a link, by `navigate` or by Back. */
export function onNavigation(listener) {
  onChange = listener;
  held = pick(currentState(), HELD);
  history.scrollRestoration = "manual"; // the browser would restore it before the answer is there
  addEventListener("popstate", onHistory);
  addEventListener("pagehide", () => remember({ scrolled: scrollY }));
  document.addEventListener("click", (event) => {
    const href = event.target.closest("a")?.getAttribute("href");
    if (!href?.startsWith("./") || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    navigate(stateOf(href));
  });
}
