// The words that stand near the hits.

import { searchOf } from "./address.js";
import { ask } from "./api.js";
import { chooser, empty, exporter, footnote, toHits } from "./controls.js";
import { figure, h, plural, sanskrit } from "./dom.js";
import { bar, heading, numberCell, table } from "./table.js";

const ROWS = 40;
const WINDOWS = [1, 2, 3, 5, 10, 20].map((words) => [String(words), `${plural(words, "word")} on each side`]);

export async function collocates(state, signal) {
  const parameters = { ...searchOf(state), limit: ROWS };
  const reply = await ask("collocates", parameters, signal);
  const draw = (row) => [
    h("th", { scope: "row" }, toHits({ collocate: row.text }, sanskrit(row.shown))),
    h("td.number", {}, row.estimated && "≈ ", figure(row.together)),
    numberCell(row.frequency),
    numberCell(row.log_dice, 2),
    h("td.chart", {}, bar(2 ** (row.log_dice - reply.rows[0].log_dice))),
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
      "A word here is what the edition prints between spaces, with its sandhi. “Together” counts the likely hits ",
      "that it stands near. Log Dice is 14 for words that never occur apart, and one less for each halving; ",
      "so a bar of half the length means one less.",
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
