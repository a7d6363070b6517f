// The page's whole state is its address, so every search can be linked to and Back works.

import { h } from "./dom.js";
import { FACTS } from "./facts.js";

export const NARROWING = [...FACTS, "headword", "word", "form", "collocate"];
const SETTINGS = ["script", "scheme", "rules", "likely"];
const LISTS = [...FACTS, "with", "only"];
// An empty author, say, stands for the works that name none.
const MAY_BE_EMPTY = [...FACTS, "only"];

let onChange = () => {};

export function current() {
  const parameters = new URLSearchParams(location.search);
  const lists = LISTS.map((name) => [name, [...new Set(parameters.getAll(name))]]);
  return { ...Object.fromEntries(parameters), ...Object.fromEntries(lists) };
}

export function queryString(state) {
  const pairs = Object.entries(state)
    .flatMap(([name, value]) => [value].flat().map((one) => [name, one]))
    .filter(([name, value]) => value || (value === "" && MAY_BE_EMPTY.includes(name)));
  return pairs.length ? `?${new URLSearchParams(pairs)}` : "";
}

export const pick = (state, names) => Object.fromEntries(names.map((name) => [name, state[name]]));

/** The same search with some changes, from its first page. */
export const changed = (changes) => ({ ...current(), offset: null, hit: null, all: null, ...changes });

/** Another search, with the reader's settings. */
export const fresh = (q) => ({ q, ...pick(current(), SETTINGS) });

/** What says which hits are meant, and in which script. */
export const searchOf = (state) => pick(state, ["q", ...SETTINGS, ...NARROWING, "window", "pooled"]);

export const unnarrowed = () => Object.fromEntries(NARROWING.map((name) => [name, null]));

export const isSet = (state, name) => state[name]?.length > 0;

export const isNarrowed = (state) => NARROWING.some((name) => isSet(state, name));

export const toggled = (list, value) =>
  list.includes(value) ? list.filter((other) => other !== value) : [...list, value];

export const hrefOf = (state) => `./${queryString(state)}`;

export const link = (state, attributes, ...children) =>
  h("a", { href: hrefOf(state), ...attributes }, children);

export function go(state) {
  // `keep` says that the works were ticked, and so hold for the next search too.
  if (!FACTS.some((fact) => queryString({ [fact]: state[fact] }))) state = { ...state, keep: null };
  const address = new URL(hrefOf(state), location);
  history.replaceState({ scrolled: scrollY }, "");
  if (address.href !== location.href) history.pushState(null, "", address);
  onChange();
}

/** Change the address without a step for Back, and without drawing the page again. */
export const note = (changes) =>
  history.replaceState(history.state, "", hrefOf({ ...current(), ...changes }));

export function watch(listener) {
  onChange = listener;
  history.scrollRestoration = "manual"; // the browser would restore it before the answer is there
  addEventListener("popstate", () => listener(history.state?.scrolled));
  addEventListener("pagehide", () => history.replaceState({ scrolled: scrollY }, ""));
  document.addEventListener("click", (event) => {
    const href = event.target.closest("a")?.getAttribute("href");
    if (!href?.startsWith("./") || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    const parameters = new URL(href, location).searchParams;
    go(Object.fromEntries([...parameters.keys()].map((name) => [name, parameters.getAll(name)])));
  });
}
