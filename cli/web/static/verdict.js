// Whether two works or authors differ in their use of some words.

import { ask, latestOnly } from "./api.js";
import { exporter, footnote } from "./controls.js";
import { fill, h, sanskrit } from "./dom.js";
import { labelOf, nounOf, pluralOf } from "./facts.js";
import { heading, numberCell, table } from "./table.js";

/** An element, and the function that fills it for the names that are ticked. */
export function verdict(parameters) {
  const { by } = parameters;
  const element = h("div", { "aria-live": "polite" });
  const nextSignal = latestOnly();
  const show = async (only) => {
    const signal = nextSignal();
    if (only.length !== 2) {
      const which = only.length === 1 ? `one more ${nounOf(by)}` : `two ${pluralOf(by)}`;
      return fill(element, footnote(`Tick ${which} to test whether they differ beyond chance.`));
    }
    try {
      const { rows } = await ask("counts", { ...parameters, only }, signal);
      fill(element, comparison(rows, by, exporter("counts", { ...parameters, only })));
    } catch (error) {
      if (!signal.aborted) fill(element, h("p.wrong", {}, error.message));
    }
  };
  return { element, show };
}

function comparison(rows, by, exports) {
  const nameOf = (row) => h("bdi.name", { title: row.name }, labelOf(by, row.name));
  const pairs = rows.filter((_, n) => n % 2 === 0).map((row, n) => [row, rows[2 * n + 1]]);
  const draw = ([one, other]) => {
    const tested = one.log_likelihood !== null;
    const why =
      one.likely + other.likely
        ? "Not tested, as they share a work or one was not searched"
        : "No likely hits to compare";
    const outcome = one.p
      ? ["More frequent in ", nameOf(one.rate > other.rate ? one : other), `, p < ${one.p}`]
      : "No difference beyond chance";
    return [
      h("th", { scope: "row" }, sanskrit(one.query)),
      numberCell(one.rate, 1),
      numberCell(other.rate, 1),
      [one.log_likelihood, one.log_ratio].map((value) =>
        tested ? numberCell(value, 2) : h("td.number.nought", {}, "–"),
      ),
      h("td.outcome", {}, tested ? outcome : why),
    ];
  };
  const [one, other] = pairs[0];
  const numbers = ["Rate in A", "Rate in B", "Log-likelihood", "Log ratio"].map((title) =>
    heading(title, "number"),
  );
  return h(
    "section.verdict",
    {},
    h("div.tools", {}, h("h2", {}, nameOf(one), " (A) against ", nameOf(other), " (B)"), exports),
    table("pair", "The two compared", [heading("Word"), numbers, heading("Outcome", "outcome")], pairs, draw),
  );
}
