// The controls, notes and passages that several views share.

import {
  currentState,
  isSet,
  link,
  NAMED_ROWS,
  navigate,
  newSearch,
  noNarrowing,
  opening,
  parseRow,
  withChanges,
} from "./address.js";
import { urlOf } from "./api.js";
import { h, languageOf, sanskrit, screenReaderText } from "./dom.js";
import { FACTS, labelOf, titleOf } from "./facts.js";
import { shownName } from "./names.js";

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

/** Return the state that shows the hits of a table's row. `opens` is the server's name for them. */
export const hitsOfRow = (opens, changes) =>
  withChanges({ view: null, ...opening(currentState(), opens), ...changes });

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

const CHIP_TITLES = { form: "Written", collocate: "Near", pooled: "Near" };

/** Return the title and the text of a row's chip. `shown` is its word in the user's script. */
function describeRow(row, shown) {
  const { by, size, value } = parseRow(row);
  if (by === "all") return ["Without", "duplicates"];
  if (by === "part") return ["Part", `${Number(value) + 1} of ${size}`];
  if (FACTS.includes(by)) return [titleOf(by), h("bdi.name", {}, shownName(labelOf(by, value)))];
  return [CHIP_TITLES[by] ?? titleOf(by), [sanskrit(shown ?? value), size && ` within ${size}`]];
}

/** Return a chip for each narrowing of a state, which undoes it. `totals` name the rows in the script. */
export function narrowingChips(state, { narrowed = {}, shown_rows: shownRows = {} } = {}) {
  const chip = (kind, changes, title, text, hint = "Undo this narrowing") =>
    link(
      withChanges(changes),
      { class: kind, title: hint },
      screenReaderText("Undo: "),
      h("span.kind", {}, title),
      " ",
      text,
      h("span.cross", { "aria-hidden": "true" }, "×"),
    );
  const ticks = (fact) => {
    const values = state[fact].map((value) => shownName(labelOf(fact, value)));
    const title = `${titleOf(fact)}${values.length > 1 ? ` (${values.length})` : ""}`;
    const names = values.join("; ");
    return chip(
      "chip held",
      { [fact]: null },
      title,
      h("bdi.name", {}, names),
      `Holds until cleared: ${names}`,
    );
  };
  const without = (row) => ({ row: currentState().row.filter((other) => other !== row) });
  const chips = [
    ...FACTS.filter((fact) => isSet(state, fact)).map(ticks),
    ...NAMED_ROWS.filter((name) => isSet(state, name)).map((name) =>
      chip("chip", { [name]: null }, ...describeRow(`${name}:${state[name]}`, narrowed[name])),
    ),
    ...(state.row ?? []).map((row) => chip("chip", without(row), ...describeRow(row, shownRows[row]))),
  ];
  if (!chips.length) return null;
  return h("p.chips", {}, chips, chips.length > 1 && link(withChanges(noNarrowing()), {}, "Undo all"));
}

/**
 * Return a form of one field that only leaves the page if the server accepts what was typed. `check` asks
 * the server, and `stateFor` gives the state to go to. A refusal is shown under the field.
 */
export function checkedForm(tag, box, content, check, stateFor, refusal) {
  const said = h("p.wrong");
  const refuse = (error) => {
    box.setAttribute("aria-invalid", true);
    said.replaceChildren(h("span", { role: "alert" }, error.message));
  };
  const onsubmit = async (event) => {
    event.preventDefault();
    const typed = box.value.trim();
    try {
      if (typed) await check(typed);
    } catch (error) {
      return refuse(error);
    }
    if (box.isConnected) navigate(stateFor(typed));
  };
  if (refusal) refuse(refusal);
  return [h(tag, { onsubmit }, content), said];
}

/** Return a text from the server's [text, kind of mark] pairs, with the marked parts highlighted. */
export function highlightedText(pieces, tag = "p") {
  const parts = pieces.map(([text, kind]) =>
    kind ? h(`${kind === "around" ? "span" : "mark"}.${kind}`, {}, text) : text,
  );
  return h(tag, { lang: languageOf(pieces.map(([text]) => text).join("")) }, parts);
}

export const layerLabel = (layer) => h("span.layer", {}, labelOf("layer", layer));

/** Return a file's name, as a link to where its e-text is published if that is a web address. */
export function sourceLink({ source, url }) {
  const name = h("bdi", {}, source);
  return /^https?:\/\//i.test(url) ? h("a", { href: url, rel: "noreferrer", title: url }, name) : name;
}

/** Return the state that opens a work at a hit, a parallel or a passage. */
export const readerState = ({ source, ref, position }) => ({
  ...newSearch(""),
  scheme: null,
  read: source,
  ref,
  at: String(position),
});
