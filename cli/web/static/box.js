// The search box: how the query is read as it is typed, what is wrong with it, and the keys for diacritics.

import { changed, current, fresh, go, link, pick } from "./address.js";
import { ask, latestOnly } from "./api.js";
import { byId, fill, h, sanskrit, stepFocus } from "./dom.js";
import { FACTS } from "./facts.js";

const PAUSE_MS = 160;
const MOST_TERMS_SHOWN = 4;
const SHORTEST_TEXT = 20;
const LONGEST_OFFER = 50;
const QUESTIONS = {
  loose: "Typed without diacritics? ",
  phrase: "Side by side? ",
  operator: "An operator? ",
};

const input = byId("query");
const nextSignal = latestOnly();
let refusal = null; // of the query that was last sent
let addressed;
let timer;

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
  addEventListener("resize", fit);
  input.addEventListener("input", () => {
    fit();
    clearTimeout(timer);
    timer = setTimeout(explain, PAUSE_MS);
  });
  for (const name of ["scheme", "rules"]) {
    byId(name).addEventListener("change", ({ target }) => go(changed({ [name]: target.value })));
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

function fit() {
  input.style.height = "";
  if (input.value) input.style.height = `${input.scrollHeight}px`;
}

const isForParallels = (q) =>
  current().view === "parallels" && (q === current().q || q.length >= SHORTEST_TEXT);

/** A new word is looked at in the same way as the last: in the same view and the same ticked works. */
function submit() {
  const state = current();
  const q = input.value.trim();
  const kept = pick(state, [
    "sort",
    "by",
    "with",
    "only",
    "written",
    ...(state.keep ? ["keep", ...FACTS] : []),
  ]);
  const view = state.q && (state.view !== "parallels" || isForParallels(q)) && state.view;
  go(q ? { ...fresh(q), view, ...kept } : fresh(""));
  if (matchMedia("(pointer: coarse)").matches) input.blur(); // puts the screen keyboard away
}

function setUpLetters() {
  const keys = [...byId("letters").children];
  for (const key of keys) {
    key.addEventListener("click", () => {
      input.setRangeText(key.textContent, input.selectionStart, input.selectionEnd, "end");
      input.focus();
      explain();
    });
    key.addEventListener("focus", () => keys.forEach((other) => (other.tabIndex = other === key ? 0 : -1)));
    key.addEventListener("keydown", (event) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (step) stepFocus(keys, step);
    });
  }
}

/** What the reader is typing stays, unless the address has another query. */
export function showQuery(state) {
  if (state.q !== addressed) input.value = state.q ?? "";
  addressed = state.q;
  fit();
  byId("scheme").value = state.scheme ?? "";
  byId("rules").value = state.rules === "paper" ? "paper" : "";
  refusal = null;
  explain();
}

export function showRefusal(query, error) {
  refusal = { query: query.trim(), error };
  explain();
}

/** The reading is shown in IAST and in the reader's script, or else in Devanagari. */
export function readingOf(q, { scheme, script }, signal) {
  return ask("read", { q, scheme, script: script && script !== "iast" ? script : "devanagari" }, signal);
}

async function explain() {
  clearTimeout(timer);
  const signal = nextSignal();
  const q = input.value.trim();
  if (!q) return show(false);
  if (refusal?.query === q && isForParallels(q)) return show(true, explained(refusal.error, q));
  if (isForParallels(q))
    return show(false, "Sought as a text, with any other readings.", current().scheme && unforce());
  try {
    const { terms, advice } = await readingOf(q, current(), signal);
    // Once the query is sent, its answer has the advice.
    const offered = q !== addressed?.trim() && offers(advice);
    if (refusal?.query === q) show(true, explained(refusal.error, q));
    else show(false, termsShown(terms), offered, current().scheme && unforce());
  } catch (error) {
    // A query that is still being typed isn't wrong yet, so its message is quiet.
    if (!signal.aborted) show(refusal?.query === q, explained(error, q), offers(error.advice));
  }
}

function show(wrong, ...content) {
  input.setAttribute("aria-invalid", wrong);
  byId("reading").classList.toggle("wrong", wrong);
  fill(byId("reading"), content);
}

function explained({ message, kind, schemes }, q) {
  const choice = ({ name, title }, n) => [n > 0 && " or ", link({ ...fresh(q), scheme: name }, {}, title)];
  return [
    message,
    kind === "scheme" && [" Type it with diacritics, or choose ", schemes.map(choice), "."],
    kind === "filter" && [" ", link({ ...fresh(""), view: "works" }, {}, "See the list of works")],
  ];
}

const unforce = () =>
  h("span.offer", {}, "You chose the scheme. ", link(changed({ scheme: null }), {}, "Undo"));

function termsShown(terms) {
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

function offers(advice) {
  return advice
    .filter(({ instead }) => instead && instead.length <= LONGEST_OFFER)
    .map(({ kind, instead }) => [
      " ",
      h("span.offer", {}, QUESTIONS[kind], link(fresh(instead), {}, sanskrit(instead))),
    ]);
}
