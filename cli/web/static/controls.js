// The controls and tables that several views share.

import { changed, current, go, link } from "./address.js";
import { urlOf } from "./api.js";
import { figure, fill, h, sanskrit, unseen } from "./dom.js";

const FORMATS = { csv: "CSV", tsv: "TSV", jsonl: "JSON Lines" };
const ROWS_AT_ONCE = 40;

/** A list that sets one parameter of the address. `options` are [value, title]; `usual` is left out of it. */
export function chooser(label, name, options, usual = options[0][0], changes = {}) {
  const chosen = current()[name] || usual;
  const onchange = ({ target }) =>
    go(changed({ [name]: target.value !== usual && target.value, ...changes }));
  const items = options.map(([value, title]) => h("option", { value, selected: value === chosen }, title));
  return h("label", {}, `${label} `, h("select", { "data-key": name, onchange }, items));
}

export function tick(label, name) {
  const onchange = ({ target }) => go(changed({ [name]: target.checked && "1" }));
  const box = h("input", { type: "checkbox", checked: current()[name] === "1", "data-key": name, onchange });
  return h("label", {}, box, ` ${label}`);
}

export const likelyOnly = () => tick("Likely only", "likely");

export function exporter(route, parameters) {
  const links = Object.entries(FORMATS).map(([format, title]) =>
    h("a", { href: urlOf(route, { ...parameters, format }), download: "" }, title),
  );
  return h("span.export", { role: "group", "aria-label": "Export" }, "Export ", links);
}

/** A link from a row of a table to the hits behind it. */
export const toHits = (changes, ...children) => link(changed({ view: null, ...changes }), {}, children);

export const footnote = (...text) => h("p.footnote", {}, text);

export const empty = (title, ...text) =>
  h(
    "div.empty",
    {},
    h("h2", {}, title),
    text.map((one) => h("p", {}, one)),
  );

export const heading = (title, kind = "") => h(kind ? `th.${kind}` : "th", { scope: "col" }, title);

export const numberCell = (number, decimals = 0) =>
  h(number ? "td.number" : "td.number.nought", {}, figure(number, decimals));

/** A bar that only repeats the figures beside it. Both lengths are shares of the longest bar. */
export function bar(solid, hatched = 0) {
  const part = (kind, share) => share > 0 && h(`span.${kind}`, { "--share": share });
  return h("span.bar", { "aria-hidden": "true" }, part("solid", solid), part("hatched", hatched));
}

export const legend = () => h("span.legend", {}, h("span.solid"), "likely ", h("span.hatched"), "possible");

export function sutraList(numbers, sutras) {
  const items = numbers.map((number) =>
    h("li", {}, h("span.sutra", {}, number), " ", sanskrit(sutras[number])),
  );
  return h("ul.sutras", {}, items);
}

/** A table that shows its first rows, and more when asked. `draw` makes a row's cells. */
export function table(name, caption, headings, rows, draw) {
  const body = h("tbody");
  const foot = h("p.rest");
  const extend = (count) => {
    const first = body.children.length;
    for (const row of rows.slice(first, first + count)) body.append(h("tr", {}, draw(row)));
    if (first) body.children[first].querySelector("a, input")?.focus();
    const left = rows.length - body.children.length;
    const more = (count, title) =>
      h("button.button", { type: "button", onclick: () => extend(count) }, title);
    fill(
      foot,
      left > 0 && `${figure(body.children.length)} of ${figure(rows.length)} rows`,
      left > ROWS_AT_ONCE && more(ROWS_AT_ONCE, `Show ${ROWS_AT_ONCE} more`),
      left > 0 && more(left, "Show all"),
    );
  };
  extend(ROWS_AT_ONCE);
  const head = h("thead", {}, h("tr", {}, headings));
  return [h("div.scroller", {}, h(`table.${name}`, {}, h("caption", {}, unseen(caption)), head, body)), foot];
}
