// The words that stand near the hits.

import { link, searchParameters, withChanges } from "./address.js";
import { fetchJson } from "./api.js";
import { dropdown, emptyState, exportLinks, footnote, hitsOfRow } from "./controls.js";
import { h, plural, sanskrit } from "./dom.js";
import { bar, heading, numberCell, table } from "./table.js";

const ROWS = 40;
const WINDOWS = [1, 2, 3, 5, 10, 20].map((words) => [String(words), `${plural(words, "word")} on each side`]);

const FORMS_SHOWN = 4;

/** Return the first few forms that a pooled collocate is written in, unless it has only its own. */
function writtenAs({ shown, shown_forms: forms = [] }) {
  if (forms.every((form) => form === shown)) return null;
  const some = forms.slice(0, FORMS_SHOWN).join(", ") + (forms.length > FORMS_SHOWN ? ", …" : "");
  return [" ", h("span.written", { title: forms.join(", ") }, sanskrit(some))];
}

/** Load the Collocates view. */
export async function collocatesView(state, signal) {
  // `pooled` also says how to read `collocate`, so an address with one decides the kind of table.
  const pooled = (state.collocate ? state.pooled === "1" : state.written !== "1") && "1";
  const parameters = { ...searchParameters(state), pooled, limit: ROWS };
  const reply = await fetchJson("collocates", parameters, signal);
  const strongest = Math.max(...reply.rows.map((row) => row.log_dice));
  const draw = (row) => [
    h("th", { scope: "row" }, link(hitsOfRow(row.opens), {}, sanskrit(row.shown)), writtenAs(row)),
    numberCell(row.together),
    numberCell(row.frequency),
    numberCell(row.log_dice, 2),
    h("td.chart", {}, bar(2 ** (row.log_dice - strongest))),
  ];
  const numbers = ["Together", "In the library", "Log Dice"].map((title) => heading(title, "number"));
  const found = [
    table(
      "collocates",
      "Collocates",
      [heading("Word"), numbers, heading("Strength", "chart")],
      reply.rows,
      draw,
    ),
    footnote(
      pooled
        ? "The forms of a headword count as one word where they can be told, a repeated passage counts once, and particles and pronouns come last. "
        : "A word here is what the edition prints between spaces, with its sandhi. ",
      "“Together” counts the likely hits ",
      "that it stands near. Log Dice is 14 for words that never occur apart, and one less for each halving; ",
      "so a bar of half the length means one less.",
      reply.rows[0]?.estimated &&
        " The hits are so many that an even sample chose the words. Their counts are exact.",
    ),
  ];
  const none = emptyState(
    "No word stands near two likely hits",
    "A wider window, or more hits, may bring some.",
  );
  return {
    totals: reply,
    tools: [
      dropdown("Within", "window", WINDOWS, "5"),
      link(
        withChanges({ written: pooled, collocate: null, pooled: null }),
        { "data-key": "written" },
        pooled ? "Count each written word apart" : "Pool the forms of a headword",
      ),
      exportLinks("collocates", parameters),
    ],
    body: reply.rows.length ? found : none,
  };
}
