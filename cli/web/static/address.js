// Read and change the page's URL. It holds the whole state, so every search can be linked to and Back works.

import { h } from "./dom.js";
import { FACTS } from "./facts.js";

export const NARROWING = [...FACTS, "headword", "word", "form", "collocate"];
const SETTINGS = ["script", "scheme", "rules", "likely"];
const LISTS = [...FACTS, "with", "only"];
// An empty author, say, stands for the works that name none.
const MAY_BE_EMPTY = [...FACTS, "only"];

let onChange = () => {};

/** Return the URL's parameters as an object. Those that can repeat are always arrays. */
export function currentState() {
  const parameters = new URLSearchParams(location.search);
  const lists = LISTS.map((name) => [name, [...new Set(parameters.getAll(name))]]);
  return { ...Object.fromEntries(parameters), ...Object.fromEntries(lists) };
}

/** Return a state as "?a=1&b=2", leaving out the empty values. */
export function queryString(state) {
  const pairs = Object.entries(state)
    .flatMap(([name, value]) => [value].flat().map((one) => [name, one]))
    .filter(([name, value]) => value || (value === "" && MAY_BE_EMPTY.includes(name)));
  return pairs.length ? `?${new URLSearchParams(pairs)}` : "";
}

export const pick = (state, names) => Object.fromEntries(names.map((name) => [name, state[name]]));

/** Return the current state with some changes, back on its first page. */
export const withChanges = (changes) => ({
  ...currentState(),
  offset: null,
  hit: null,
  all: null,
  ...changes,
});

/** Return the state for another query, keeping only the user's settings. */
export const newSearch = (q) => ({ q, ...pick(currentState(), SETTINGS) });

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

/** Go to a state: add it to the history, and draw the page. */
export function navigate(state) {
  // `keep` says that the works were ticked, and so hold for the next search too.
  if (!FACTS.some((fact) => queryString({ [fact]: state[fact] }))) state = { ...state, keep: null };
  const address = new URL(hrefOf(state), location);
  history.replaceState({ scrolled: scrollY }, "");
  if (address.href !== location.href) history.pushState(null, "", address);
  onChange();
}

/** Change the URL without a step for Back, and without drawing the page again. */
export const updateUrl = (changes) =>
  history.replaceState(history.state, "", hrefOf({ ...currentState(), ...changes }));

/** Call the listener whenever the state changes, by a link, by `navigate` or by Back. */
export function onNavigation(listener) {
  onChange = listener;
  history.scrollRestoration = "manual"; // the browser would restore it before the answer is there
  addEventListener("popstate", () => listener(history.state?.scrolled));
  addEventListener("pagehide", () => history.replaceState({ scrolled: scrollY }, ""));
  document.addEventListener("click", (event) => {
    const href = event.target.closest("a")?.getAttribute("href");
    if (!href?.startsWith("./") || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    const parameters = new URL(href, location).searchParams;
    navigate(Object.fromEntries([...parameters.keys()].map((name) => [name, parameters.getAll(name)])));
  });
}
