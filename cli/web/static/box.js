// The search box: how the query is read as it is typed, what is wrong with it, and the keys for diacritics.

import { currentState, link, navigate, newSearch, pick, withChanges } from "./address.js";
import { fetchJson, latestOnly } from "./api.js";
import { byId, fill, h, sanskrit, stepFocus } from "./dom.js";

const PAUSE_MS = 160;
const MOST_TERMS_SHOWN = 4;
const QUERY_SYNTAX = /["*]|\b(AND|OR|NEAR)\b/;
const LONGEST_SUGGESTION = 50;
const SUGGESTION_LABELS = {
  loose: "Typed without diacritics? ",
  operator: "An operator? ",
};

const input = byId("query");
const nextSignal = latestOnly();
let queryError = null; // of the query that was last sent
let interpreted = {}; // what was last typed, and the query that is shown for it
let queryInUrl;
let timer;

/** Attach the search box's event handlers, and make "/" focus it. */
export function setUpBox() {
  byId("search").addEventListener("submit", (event) => {
    event.preventDefault();
    submit();
  });
  // The box is a textarea so that a pasted verse keeps its lines. An input method may need Enter itself.
  input.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
    event.preventDefault();
    submit();
  });
  addEventListener("resize", fitHeight);
  input.addEventListener("input", () => {
    fitHeight();
    clearTimeout(timer);
    timer = setTimeout(updateReading, PAUSE_MS);
  });
  for (const name of ["scheme", "rules"]) {
    byId(name).addEventListener("change", ({ target }) => navigate(withChanges({ [name]: target.value })));
  }
  setUpLetters();
  document.addEventListener("keydown", (event) => {
    if (
      event.key !== "/" ||
      event.ctrlKey ||
      event.metaKey ||
      event.target.matches("input, select, textarea")
    )
      return;
    event.preventDefault();
    input.focus();
    input.select();
  });
}

/** Make the box as tall as its text. */
function fitHeight() {
  input.style.height = "";
  if (input.value) input.style.height = `${input.scrollHeight}px`;
}

/** Return whether a text is the one whose parallels are shown, perhaps corrected or with filters added. */
function isForParallels(q) {
  const { view, q: text } = currentState();
  if (view !== "parallels" || !text) return false;
  if (QUERY_SYNTAX.test(q.replace(/\w+:"[^"]*"/g, "")) && !QUERY_SYNTAX.test(text)) return false;
  const [old, typed] = [text, q].map((one) => one.trim().split(/\s+/));
  return old.filter((word) => typed.includes(word)).length > old.length / 2;
}

/** Search for the text in the box, keeping the current view and the ticks. */
function submit() {
  const state = currentState();
  const q = input.value.trim();
  const kept = pick(state, ["sort", "by", "with", "only", "written"]);
  const view = state.q && (state.view !== "parallels" || isForParallels(q)) && state.view;
  navigate(q ? { ...newSearch(q), view, ...kept } : newSearch(""));
  if (matchMedia("(pointer: coarse)").matches) input.blur(); // puts the screen keyboard away
}

/** Make the buttons for diacritics type into the box. */
function setUpLetters() {
  const keys = [...byId("letters").children];
  for (const key of keys) {
    key.addEventListener("click", () => {
      input.setRangeText(key.textContent, input.selectionStart, input.selectionEnd, "end");
      input.focus();
      updateReading();
    });
    key.addEventListener("focus", () => keys.forEach((other) => (other.tabIndex = other === key ? 0 : -1)));
    key.addEventListener("keydown", (event) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (step) stepFocus(keys, step);
    });
  }
}

/** Show a state's query and settings. What the user is typing stays, unless the URL has another query. */
export function showQuery(state) {
  if (state.q !== queryInUrl) input.value = state.q ?? "";
  queryInUrl = state.q;
  fitHeight();
  byId("scheme").value = state.scheme ?? "";
  byId("rules").value = state.rules === "paper" ? "paper" : "";
  queryError = null;
  interpreted = {};
  updateReading();
}

/** Show under the box why the server rejected a query. */
export function showQueryError(query, error) {
  queryError = { query: query.trim(), error };
  updateReading();
}

/** Fetch the query to show for what a person typed, with `advice` that says so and the readings `tried`. */
export const fetchInterpretation = (q, { scheme, rules }, signal) =>
  fetchJson("interpret", { q, scheme, rules }, signal);

/** Describe under the box the query that is shown, in place of the one that was typed. */
export function showInterpretation(typed, query) {
  interpreted = { typed: typed.trim(), query };
  if (query !== typed) updateReading();
}

/** Fetch how a query is read, in IAST and in the user's script, or else in Devanagari. */
export function fetchReading(q, { scheme, script }, signal) {
  return fetchJson(
    "read",
    { q, scheme, script: script && script !== "iast" ? script : "devanagari" },
    signal,
  );
}

/** Update the line under the box: how the query is read, or what is wrong with it. */
async function updateReading() {
  clearTimeout(timer);
  const signal = nextSignal();
  const q = input.value.trim();
  if (!q) return setReading(false);
  if (queryError?.query === q && isForParallels(q))
    return setReading(true, errorWithLinks(queryError.error, q));
  if (isForParallels(q))
    return setReading(
      false,
      "Sought as a text, with any other readings.",
      currentState().scheme && undoSchemeLink(),
    );
  try {
    const { terms, advice } = await fetchReading(
      interpreted.typed === q ? interpreted.query : q,
      currentState(),
      signal,
    );
    // After the query is submitted, the results show the advice instead.
    const offered = q !== queryInUrl?.trim() && suggestionLinks(advice);
    if (queryError?.query === q) setReading(true, errorWithLinks(queryError.error, q));
    else setReading(false, describeTerms(terms), offered, currentState().scheme && undoSchemeLink());
  } catch (error) {
    // A query that is still being typed isn't wrong yet, so its message is quiet.
    if (!signal.aborted)
      setReading(queryError?.query === q, errorWithLinks(error, q), suggestionLinks(error.advice));
  }
}

/** Fill the line under the box, styled as an error if `wrong`. */
function setReading(wrong, ...content) {
  input.setAttribute("aria-invalid", wrong);
  byId("reading").classList.toggle("wrong", wrong);
  fill(byId("reading"), content);
}

/** Return an error's message, with links to choose a scheme or to list the works. */
function errorWithLinks({ message, kind, schemes }, q) {
  const choice = ({ name, title }, n) => [
    n > 0 && " or ",
    link({ ...newSearch(q), scheme: name }, {}, title),
  ];
  return [
    message,
    kind === "scheme" && [" Type it with diacritics, or choose ", schemes.map(choice), "."],
    kind === "filter" && [" ", link({ ...newSearch(""), view: "works" }, {}, "See the list of works")],
  ];
}

const undoSchemeLink = () =>
  h("span.offer", {}, "You chose the scheme. ", link(withChanges({ scheme: null }), {}, "Undo"));

/** Return how the first few terms of the query were read. */
function describeTerms(terms) {
  const shown = terms.slice(0, MOST_TERMS_SHOWN).map((term, n) => {
    const word = [sanskrit(term.text), term.shown !== term.text && [" ", sanskrit(term.shown)]];
    const isNew = !term.plain_letters && term.scheme !== terms[n - 1]?.scheme;
    const sought = term.kind !== "word" && `, ${term.sought}`;
    return h("span.term", {}, isNew && `Read as ${term.scheme_title}: `, word, sought, " ");
  });
  return [
    shown,
    terms.length > shown.length && h("span.offer", {}, `and ${terms.length - shown.length} more`),
    " ",
  ];
}

/** Return a link for each short query that the advice suggests. A phrase needs none, as it is tried anyway. */
function suggestionLinks(advice) {
  return advice
    .filter(({ kind, instead }) => kind !== "phrase" && instead && instead.length <= LONGEST_SUGGESTION)
    .map(({ kind, instead }) => [
      " ",
      h("span.offer", {}, SUGGESTION_LABELS[kind], link(newSearch(instead), {}, sanskrit(instead))),
    ]);
}
