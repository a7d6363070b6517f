// Where in each work the hits fall.

import { navigate, searchParameters, withChanges } from "./address.js";
import { fetchJson } from "./api.js";
import { checkbox, dropdown, exportLinks, footnote, likelyOnly, linkToHits } from "./controls.js";
import { h, largest, sum, svg } from "./dom.js";
import { titleAndAuthor } from "./names.js";
import { heading, legend, numberCell, table } from "./table.js";

const PARTS = ["10", "20", "50", "100"].map((parts) => [parts, `${parts} parts`]);
const USUAL_PARTS = "50";
const HEIGHT = 30;
const LEAST_HEIGHT = 3;

/** Load the Dispersion view. */
export async function dispersionView(state, signal) {
  const parameters = { ...searchParameters(state), parts: state.parts || USUAL_PARTS };
  const reply = await fetchJson("dispersion", parameters, signal);
  const draw = (row) => [
    h(
      "th",
      { scope: "row" },
      linkToHits({ source: row.source, sort: "place" }, titleAndAuthor(row.work, row.author)),
    ),
    h("td.chart", {}, state.figures === "1" ? countsByPart(row) : plot(row)),
    numberCell(row.likely),
    numberCell(row.possible),
    row.evenness === null ? h("td.number.nought", {}, "–") : numberCell(row.evenness, 2),
  ];
  const ends = h("span.axis", {}, h("span", {}, "Start"), legend(), h("span", {}, "End"));
  const numbers = ["Likely", "Possible", "Evenness"].map((title) => heading(title, "number"));
  return {
    totals: reply,
    tools: [
      dropdown("Cut each work into", "parts", PARTS, USUAL_PARTS),
      checkbox("As figures", "figures"),
      likelyOnly(),
      exportLinks("dispersion", parameters),
    ],
    body: [
      table("dispersion", "Dispersion", [heading("Work"), heading(ends, "chart"), numbers], reply.rows, draw),
      footnote(
        "Each work is drawn to its own scale, and a column leads to its hits. ",
        "Evenness is Juilland’s D of the likely hits: 1 for an even spread, 0 for hits all in one part.",
      ),
    ],
  };
}

/** Return a work's hits in each part as numbers. */
function countsByPart(row) {
  const parts = row.likely_parts.map((likely, n) => {
    const possible = row.possible_parts[n];
    return [
      h(
        "span",
        { title: `Part ${n + 1}` },
        h(likely ? "b" : "span", {}, String(likely)),
        possible > 0 && `+${possible}`,
      ),
      " ",
    ];
  });
  return h("span.figures", {}, parts);
}

/** Return a work's hits in each part as an SVG chart, whose columns lead to their hits. */
function plot(row) {
  const totals = row.likely_parts.map((likely, n) => likely + row.possible_parts[n]);
  const most = largest(totals);
  const column = (total, n) => {
    const height = Math.max((total / most) * HEIGHT, LEAST_HEIGHT);
    const solid = height * (row.likely_parts[n] / total);
    const block = (kind, y, height) => svg("rect", { class: kind, x: n + 0.1, width: 0.8, y, height });
    const offset = sum(totals.slice(0, n));
    return svg(
      "g",
      { onclick: () => navigate(withChanges({ view: null, source: row.source, sort: "place", offset })) },
      svg("title", {}, `Part ${n + 1}: ${row.likely_parts[n]} likely, ${row.possible_parts[n]} possible`),
      block("target", 0, HEIGHT),
      block("likely", HEIGHT - solid, solid),
      block("possible", HEIGHT - height, height - solid),
    );
  };
  const label = `The fullest of ${totals.length} parts is part ${totals.indexOf(most) + 1}, with ${most}.`;
  return svg(
    "svg",
    {
      class: "plot",
      viewBox: `0 0 ${totals.length} ${HEIGHT}`,
      preserveAspectRatio: "none",
      role: "img",
      "aria-label": label,
    },
    totals.map((total, n) => total > 0 && column(total, n)),
  );
}
