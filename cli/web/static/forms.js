// The forms in which the hits are written, with their sūtras.

import { searchOf } from "./address.js";
import { ask } from "./api.js";
import { exporter, footnote, likelyOnly, sutraList, toHits } from "./controls.js";
import { figure, h, largest, sanskrit } from "./dom.js";
import { bar, heading, legend, numberCell, table } from "./table.js";

const MOST = 1000;

export async function forms(state, signal) {
  const reply = await ask("forms", { ...searchOf(state), limit: MOST }, signal);
  const most = largest(reply.rows.map((row) => row.likely + row.possible));
  const cited = (number) => [h("abbr.sutra", { title: reply.sutras[number] }, number), " "];
  const draw = (row) => [
    h("th", { scope: "row" }, toHits({ form: row.text }, sanskrit(row.shown))),
    numberCell(row.likely),
    numberCell(row.possible),
    h("td.chart", {}, bar(row.likely / most, row.possible / most)),
    h("td.rules", {}, row.rules.length ? row.rules.map(cited) : "unchanged"),
  ];
  const headings = [
    heading("Written"),
    heading("Likely", "number"),
    heading("Possible", "number"),
    heading(legend(), "chart"),
    heading("Sūtras", "rules"),
  ];
  const numbers = Object.keys(reply.sutras);
  return {
    totals: reply,
    tools: [likelyOnly(), exporter("forms", searchOf(state))],
    body: [
      table("forms", "Written forms", headings, reply.rows, draw),
      reply.rows.length === MOST &&
        footnote(`These are the commonest ${figure(MOST)} forms. An export has all.`),
      numbers.length > 0 &&
        h("section.glossary", {}, h("h2", {}, "The sūtras"), sutraList(numbers, reply.sutras)),
    ],
  };
}
