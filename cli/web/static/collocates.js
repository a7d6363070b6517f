// The words that stand near the hits.

import { searchOf } from "./address.js";
import { ask } from "./api.js";
import { bar, chooser, empty, exporter, footnote, heading, numberCell, table, toHits } from "./controls.js";
import { figure, h, plural, sanskrit } from "./dom.js";

const ROWS = 40;
const WINDOWS = [1, 2, 3, 5, 10, 20].map((words) => [String(words), `${plural(words, "word")} on each side`]);
const HIGHEST_LOG_DICE = 14;

export async function collocates(state, signal) {
  const parameters = { ...searchOf(state), limit: ROWS };
  const reply = await ask("collocates", parameters, signal);
  const draw = (row) => [
    h("th", { scope: "row" }, toHits({ collocate: row.text }, sanskrit(row.shown))),
    h("td.number", {}, row.estimated && "≈ ", figure(row.together)),
    numberCell(row.frequency),
    numberCell(row.log_dice, 2),
    h("td.chart", {}, bar(Math.min(row.log_dice / HIGHEST_LOG_DICE, 1))),
  ];
  const numbers = ["Together", "In the library", "Log Dice"].map((title) => heading(title, "number"));
  const scale = h("span.axis", {}, h("span", {}, "0"), h("span", {}, String(HIGHEST_LOG_DICE)));
  const found = [
    table("collocates", "Collocates", [heading("Word"), numbers, heading(scale, "chart")], reply.rows, draw),
    footnote(
      "A word here is what the edition prints between spaces, with its sandhi. “Together” counts the likely hits ",
      "that it stands near. Log Dice is 14 for words that never occur apart, and one less for each halving.",
      reply.rows[0]?.estimated && " The hits are so many that “together” is estimated from an even sample.",
    ),
  ];
  const none = empty("No word stands near two likely hits", "A wider window, or more hits, may bring some.");
  return {
    totals: reply,
    tools: [chooser("Within", "window", WINDOWS, "5"), exporter("collocates", parameters)],
    body: reply.rows.length ? found : none,
  };
}
