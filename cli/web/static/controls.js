// The controls and notes that several views share.

import { changed, current, go, link } from "./address.js";
import { urlOf } from "./api.js";
import { h, sanskrit } from "./dom.js";

const FORMATS = { csv: "CSV", tsv: "TSV", jsonl: "JSON Lines" };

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

export const notices = (texts) => texts.map((text) => h("p.notice", {}, text));

/** A button of a pager, which is dead if there is no address to go to. */
export const step = (title, to) =>
  to ? link(to, { class: "button" }, title) : h("span.button.off", { "aria-disabled": true }, title);

export const footnote = (...text) => h("p.footnote", {}, text);

export const empty = (title, ...text) =>
  h(
    "div.empty",
    {},
    h("h2", {}, title),
    text.filter(Boolean).map((one) => h("p", {}, one)),
  );

export function sutraList(numbers, sutras) {
  const items = numbers.map((number) =>
    h("li", {}, h("span.sutra", {}, number), " ", sanskrit(sutras[number])),
  );
  return h("ul.sutras", {}, items);
}
