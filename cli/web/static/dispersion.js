// Where in each work the hits fall.

import { hrefOf, link, opening, searchParameters } from "./address.js";
import { fetchJson } from "./api.js";
import { checkbox, dropdown, exportLinks, footnote, hitsOfRow, likelyOnly } from "./controls.js";
import { fill, formatNumber, h, largest, stepFocus } from "./dom.js";
import { titleAndAuthor } from "./names.js";
import { heading, legend, numberCell, table } from "./table.js";

const PARTS = ["10", "20", "50", "100"].map((parts) => [parts, `${parts} parts`]);
// On a phone, fifty columns would be too thin to tap.
const USUAL_PARTS = matchMedia("(max-width: 46rem)").matches ? "10" : "50";
const LEAST_HEIGHT = 0.1;

/** Load the Dispersion view. */
export async function dispersionView(state, signal) {
  const parameters = { ...searchParameters(state), parts: state.parts || USUAL_PARTS };
  const reply = await fetchJson("dispersion", parameters, signal);
  const fetchReferences = async (row) => {
    const { rows } = await fetchJson(
      "dispersion",
      { ...parameters, ...opening(state, row.opens), refs: 1 },
      signal,
    );
    return rows[0].part_refs;
  };
  const draw = (row) => [
    h(
      "th",
      { scope: "row" },
      link(hitsOfRow(row.opens, { sort: "place" }), {}, titleAndAuthor(row.work, row.author)),
    ),
    partsCell(row, state.figures === "1" ? countsByPart : plot, fetchReferences),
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
        "Each work is drawn to its own scale, and a column leads to its hits; ← and → move between them. ",
        "Evenness is Juilland’s D of the likely hits: 1 for an even spread, 0 for hits all in one part.",
      ),
    ],
  };
}

/**
 * Return the cell with a work's hits in each part. `chart` draws them, and calls `linkFor(n)` for the
 * attributes of a part's link. The links share one Tab stop, and a line names the one that is pointed at.
 */
function partsCell(row, chart, fetchReferences) {
  let references = [];
  const describe = (n) =>
    `${references[n]?.join(" – ") || `Part ${n + 1}`}: ` +
    `${formatNumber(row.likely_parts[n])} likely, ${formatNumber(row.possible_parts[n])} possible`;
  const linkFor = (n) => ({
    href: hrefOf(hitsOfRow([...row.opens, row.parts_open[n]], { sort: "place" })),
    "aria-label": describe(n),
    "data-part": n,
    tabindex: -1,
  });
  const caption = h("span.pointed", { "aria-hidden": "true" });
  const cell = h("td.chart", {}, chart(row, linkFor), caption);
  const links = [...cell.querySelectorAll("a")];
  const showCaption = () => {
    const pointed = cell.querySelector("a:hover") ?? cell.querySelector("a:focus");
    fill(caption, pointed?.getAttribute("aria-label"));
  };
  links[0].tabIndex = 0;
  for (const type of ["pointerover", "pointerleave", "focusin", "focusout"])
    cell.addEventListener(type, showCaption);
  cell.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step && !event.altKey && stepFocus(links, step)) event.preventDefault();
  });
  // References take a look-up of two hits for each part, so they are only fetched for rows in sight.
  const watcher = new IntersectionObserver(async (entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    watcher.disconnect();
    references = await fetchReferences(row).catch(() => []); // the parts then keep their numbers
    for (const one of links) one.setAttribute("aria-label", describe(Number(one.dataset.part)));
    showCaption();
  });
  watcher.observe(cell);
  return cell;
}

/** Return a work's hits in each part as numbers. */
function countsByPart(row, linkFor) {
  const parts = row.likely_parts.map((likely, n) => {
    const possible = row.possible_parts[n];
    const figures = [h(likely ? "b" : "span", {}, String(likely)), possible > 0 && `+${possible}`];
    return [likely + possible ? h("a", linkFor(n), figures) : h("span", {}, figures), " "];
  });
  return h("span.figures", {}, parts);
}

/** Return a work's hits in each part as a column chart. */
function plot(row, linkFor) {
  const totals = row.likely_parts.map((likely, n) => likely + row.possible_parts[n]);
  const most = largest(totals);
  const column = (total, n) => {
    const height = Math.max(total / most, LEAST_HEIGHT);
    const solid = height * (row.likely_parts[n] / total);
    return h(
      "a",
      linkFor(n),
      h("span.hatched", { "--share": height - solid }),
      h("span.solid", { "--share": solid }),
    );
  };
  return h(
    "span.plot",
    {},
    totals.map((total, n) => (total ? column(total, n) : h("span"))),
  );
}
