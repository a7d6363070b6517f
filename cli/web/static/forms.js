// The forms in which the hits are written, with their sūtras.

import { link, searchParameters } from "./address.js";
import { fetchJson } from "./api.js";
import { exportLinks, footnote, hitsOfRow, likelyOnly, sutraList } from "./controls.js";
import { formatNumber, h, largest, sanskrit } from "./dom.js";
import { bar, heading, legend, numberCell, table } from "./table.js";

const MAX_FORMS = 1000;

/** Load the Forms view. */
export async function formsView(state, signal) {
  const reply = await fetchJson("forms", { ...searchParameters(state), limit: MAX_FORMS }, signal);
  const most = largest(reply.rows.map((row) => row.likely + row.possible));
  const cited = (number) => [h("abbr.sutra", { title: reply.sutras[number] }, number), " "];
  const draw = (row) => [
    h("th", { scope: "row" }, link(hitsOfRow(row.opens), {}, sanskrit(row.shown))),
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
    tools: [likelyOnly(), exportLinks("forms", searchParameters(state))],
    body: [
      table("forms", "Written forms", headings, reply.rows, draw),
      reply.rows.length === MAX_FORMS &&
        footnote(`These are the commonest ${formatNumber(MAX_FORMS)} forms. An export has all.`),
      numbers.length > 0 &&
        h("section.glossary", {}, h("h2", {}, "The sūtras"), sutraList(numbers, reply.sutras)),
    ],
  };
}
