// The controls, notes and passages that several views share.

import {
  currentState,
  isSet,
  link,
  NARROWING,
  navigate,
  newSearch,
  noNarrowing,
  withChanges,
} from "./address.js";
import { urlOf } from "./api.js";
import { h, languageOf, sanskrit, screenReaderText } from "./dom.js";
import { FACTS, labelOf, titleOf } from "./facts.js";

const FORMATS = { csv: "CSV", tsv: "TSV", jsonl: "JSON Lines" };

/** Return a select for one URL parameter. `options` are [value, title]; `usual` is left out of the URL. */
export function dropdown(label, name, options, usual = options[0][0], changes = {}) {
  const chosen = currentState()[name] || usual;
  const onchange = ({ target }) =>
    navigate(withChanges({ [name]: target.value !== usual && target.value, ...changes }));
  const items = options.map(([value, title]) => h("option", { value, selected: value === chosen }, title));
  return h("label", {}, `${label} `, h("select", { "data-key": name, onchange }, items));
}

/** Return a checkbox for one URL parameter. */
export function checkbox(label, name) {
  const onchange = ({ target }) => navigate(withChanges({ [name]: target.checked && "1" }));
  const box = h("input", {
    type: "checkbox",
    checked: currentState()[name] === "1",
    "data-key": name,
    onchange,
  });
  return h("label", {}, box, ` ${label}`);
}

export const likelyOnly = () => checkbox("Likely only", "likely");

/** Return the links that download a route's table in each format. */
export function exportLinks(route, parameters) {
  const links = Object.entries(FORMATS).map(([format, title]) =>
    h("a", { href: urlOf(route, { ...parameters, format }), download: "" }, title),
  );
  return h("span.export", { role: "group", "aria-label": "Export" }, "Export ", links);
}

/** Return a link from a row of a table to the hits behind it. */
export const linkToHits = (changes, ...children) =>
  link(withChanges({ view: null, ...changes }), {}, children);

export const notices = (texts) => texts.map((text) => h("p.notice", {}, text));

/** Return a button of a pager, which is disabled if there is no state to go to. */
export const pagerButton = (title, to) =>
  to ? link(to, { class: "button" }, title) : h("span.button.off", { "aria-disabled": true }, title);

export const footnote = (...text) => h("p.footnote", {}, text);

/** Return a heading and some paragraphs, to show in place of results. */
export const emptyState = (title, ...text) =>
  h(
    "div.empty",
    {},
    h("h2", {}, title),
    text.filter(Boolean).map((one) => h("p", {}, one)),
  );

/** Return a list of sūtra numbers with their texts. */
export function sutraList(numbers, sutras) {
  const items = numbers.map((number) =>
    h("li", {}, h("span.sutra", {}, number), " ", sanskrit(sutras[number])),
  );
  return h("ul.sutras", {}, items);
}

const CHIP_TITLES = { form: "Written", collocate: "Near" };

/** Return a chip for each narrowing, which undoes it. `shown` has their words in the user's script. */
export function narrowingChips(state, shown = {}, among = NARROWING) {
  const names = among.filter((name) => isSet(state, name));
  if (!names.length) return null;
  const chip = (name) => {
    const values = FACTS.includes(name) && state[name].map((value) => labelOf(name, value));
    return link(
      withChanges({ [name]: null }),
      { class: "chip", title: values.length > 1 ? `Undo: ${values.join("; ")}` : "Undo this narrowing" },
      screenReaderText("Undo: "),
      h("span.kind", {}, CHIP_TITLES[name] ?? titleOf(name), values.length > 1 && ` (${values.length})`),
      " ",
      values ? h("bdi.name", {}, values.join("; ")) : sanskrit(shown[name] ?? state[name]),
      h("span.cross", { "aria-hidden": "true" }, "×"),
    );
  };
  return h(
    "p.chips",
    {},
    names.map(chip),
    names.length > 1 && link(withChanges(noNarrowing()), {}, "Undo all"),
  );
}

/** Return a text from the server's [text, kind of mark] pairs, with the marked parts highlighted. */
export function highlightedText(pieces, tag = "p") {
  const parts = pieces.map(([text, kind]) =>
    kind ? h(`${kind === "around" ? "span" : "mark"}.${kind}`, {}, text) : text,
  );
  return h(tag, { lang: languageOf(pieces.map(([text]) => text).join("")) }, parts);
}

/** Return the state that opens a work at a hit, a parallel or a passage. */
export const readerState = ({ source, ref, position }) => ({
  ...newSearch(""),
  scheme: null,
  read: source,
  ref,
  at: String(position),
});
