// Tables, and the bars inside them.

import { remember } from "./address.js";
import { fill, formatNumber, h, screenReaderText } from "./dom.js";

const ROWS_AT_ONCE = 40;

export const heading = (title, kind = "") => h(kind ? `th.${kind}` : "th", { scope: "col" }, title);

export const numberCell = (number, decimals = 0) =>
  h(number ? "td.number" : "td.number.nought", {}, formatNumber(number, decimals));

/** Return a bar, hidden from screen readers. Both lengths are shares of the longest bar. */
export function bar(solid, hatched = 0) {
  const part = (kind, share) => share > 0 && h(`span.${kind}`, { "--share": share });
  return h("span.bar", { "aria-hidden": "true" }, part("solid", solid), part("hatched", hatched));
}

export const legend = () => h("span.legend", {}, h("span.solid"), "likely ", h("span.hatched"), "possible");

/** Return a table that shows its first rows, and more when asked. `draw` returns a row's cells. */
export function table(name, caption, headings, rows, draw) {
  const body = h("tbody");
  const foot = h("p.rest");
  const key = `rows of ${name}`;
  const extend = (count) => {
    const first = body.children.length;
    for (const row of rows.slice(first, first + count)) body.append(h("tr", {}, draw(row)));
    if (first) {
      body.children[first].querySelector("a, input")?.focus({ preventScroll: true });
      remember({ [key]: body.children.length });
    }
    const left = rows.length - body.children.length;
    const more = (count, title) =>
      h("button.button", { type: "button", onclick: () => extend(count) }, title);
    fill(
      foot,
      left > 0 && `${formatNumber(body.children.length)} of ${formatNumber(rows.length)} rows`,
      left > ROWS_AT_ONCE && more(ROWS_AT_ONCE, `Show ${ROWS_AT_ONCE} more`),
      left > 0 && more(left, "Show all"),
    );
  };
  extend(Math.max(history.state?.[key] ?? 0, ROWS_AT_ONCE));
  const head = h("thead", {}, h("tr", {}, headings));
  return [
    h("div.scroller", {}, h(`table.${name}`, {}, h("caption", {}, screenReaderText(caption)), head, body)),
    foot,
  ];
}
