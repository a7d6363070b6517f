// The search box: how the query is read as it is typed, what is wrong with it, and the keys for diacritics.

import { changed, current, fresh, go, link } from "./address.js";
import { ask, latestOnly } from "./api.js";
import { byId, fill, h, sanskrit, stepFocus } from "./dom.js";

const PAUSE_MS = 160;
const MOST_TERMS_SHOWN = 6;
const SOUGHT = { word: "", exact: ", these letters only", stem: ", in every case", loose: "" };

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
  input.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(explain, PAUSE_MS);
  });
  for (const name of ["scheme", "rules"]) {
    byId(name).addEventListener("change", ({ target }) => go(changed({ [name]: target.value })));
  }
  setUpLetters();
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.ctrlKey || event.metaKey || event.target.matches("input, select")) return;
    event.preventDefault();
    input.focus();
    input.select();
  });
}

/** A new word is looked at in the same way as the last: in the same view, and beside the same others. */
function submit() {
  const { view, sort, by, with: others, only } = current();
  const q = input.value.trim();
  go(q ? { ...fresh(q), view, sort, by, with: others, only } : fresh(""));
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
  byId("scheme").value = state.scheme ?? "";
  byId("rules").value = state.rules === "paper" ? "paper" : "";
  refusal = null;
  explain();
}

export function showRefusal(query, message) {
  refusal = { query: query.trim(), message };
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
  try {
    const { terms, instead } = await readingOf(q, current(), signal);
    if (refusal?.query === q) show(true, refusal.message);
    else show(false, termsShown(terms), offers(instead), current().scheme && unforce());
  } catch (error) {
    // A query that is still being typed isn't wrong yet, so its message is quiet.
    if (!signal.aborted) show(refusal?.query === q, withChoices(error.message, q), offers(error.instead));
  }
}

function show(wrong, ...content) {
  input.setAttribute("aria-invalid", wrong);
  byId("reading").classList.toggle("wrong", wrong);
  fill(byId("reading"), content);
}

/** A message that tells a terminal's user to add "--scheme hk" gets a link there instead. */
function withChoices(message, q) {
  const choice = (scheme) => {
    const option = [...byId("scheme").options].find(({ value }) => value === scheme);
    return link({ ...fresh(q), scheme }, {}, option?.textContent ?? scheme);
  };
  return message.split(/(?:with )?--scheme (\w+)/).map((part, n) => (n % 2 ? choice(part) : part));
}

const unforce = () =>
  h("span.offer", {}, "You chose the scheme. ", link(changed({ scheme: null }), {}, "Undo"));

function termsShown(terms) {
  const shown = terms.slice(0, MOST_TERMS_SHOWN).map((term, n) => {
    const word = [sanskrit(term.text), term.shown !== term.text && [" ", sanskrit(term.shown)]];
    if (term.kind === "loose") return h("span.term", {}, word, ", with any diacritics ");
    const scheme = term.scheme !== terms[n - 1]?.scheme && `Read as ${term.scheme_title}: `;
    return h("span.term", {}, scheme, word, SOUGHT[term.kind], " ");
  });
  return [shown, terms.length > shown.length && `and ${terms.length - shown.length} more `];
}

export function offers(queries = []) {
  return queries.map((query) => {
    const why = query.includes("loose:") ? "Typed without diacritics? " : "Side by side? ";
    return [" ", h("span.offer", {}, why, link(fresh(query), {}, sanskrit(query)))];
  });
}
