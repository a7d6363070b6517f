// The rate of some words over the centuries, as columns on a line of time. The table below has the figures.

import { link } from "./address.js";
import { footnote } from "./controls.js";
import { figure, h, largest, plural, unseen } from "./dom.js";
import { labelOf } from "./facts.js";

const LITTLE_TEXT = 100_000;
const MOST_LABELS = 12;

/** 0 for the 1st century CE, and -1 for the 1st BCE. */
const placeOf = (row) => Math.floor(row.years.first / 100);

/** `hitsOf` gives the address of the hits that a row has of one word. */
export function centuries(rows, hitsOf) {
  const dated = new Map(rows.filter((row) => row.years).map((row) => [placeOf(row), row]));
  if (!dated.size)
    return footnote("None of these works has a date. The library’s catalogue can give them one.");
  const [first, last] = [Math.min(...dated.keys()), Math.max(...dated.keys())];
  const places = Array.from({ length: last - first + 1 }, (_, n) => first + n);
  const most = largest(rows.flatMap((row) => row.counts.map((count) => count.rate))) || 1;
  const column = (row, count, n) => {
    const name = labelOf("century", row.name);
    const title = `${count.query}, ${name}: rate ${figure(count.rate, 1)}, ${figure(count.likely)} likely in ${plural(count.syllables, "syllable")}`;
    const kind = count.syllables < LITTLE_TEXT ? "span.solid.slight" : "span.solid";
    const content = [h(kind, { "--share": count.rate / most }), unseen(title)];
    const attributes = { title, "data-series": n };
    return count.likely ? link(hitsOf(row, count), attributes, content) : h("span", attributes, content);
  };
  const slot = (kind, row, label, era) =>
    h(
      `li.${kind}`,
      {},
      h(
        "div",
        {},
        row?.counts.map((count, n) => count.syllables > 0 && column(row, count, n)),
      ),
      h("span.tick", { "aria-hidden": "true" }, label, era && h("b", {}, era)),
    );
  const every = Math.ceil(places.length / MOST_LABELS);
  const century = (place) =>
    slot(
      `${dated.has(place) ? "century" : "gap"}${place % every ? ".minor" : ""}`,
      dated.get(place),
      h("span", {}, String(place < 0 ? -place : place + 1)),
      (place === Math.max(first, 0) && "CE") || (place === first && "BCE"),
    );
  const undated = rows.find((row) => !row.years);
  return h(
    "figure.centuries",
    {},
    h("p.key", {}, `${figure(most, 1)} likely hits per 100,000 syllables`),
    h("ol", {}, places.map(century), undated && slot("undated", undated, "No date")),
    h(
      "figcaption.key",
      {},
      `By century. A pale column rests on fewer than ${figure(LITTLE_TEXT)} syllables; where the line is dotted, there is no text.`,
    ),
  );
}
