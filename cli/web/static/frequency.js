// How often one word, or several, occur in each work, author, genre or century.

import { changed, current, go, link, note, pick, unnarrowed } from "./address.js";
import { leadsBeside } from "./advice.js";
import { ask } from "./api.js";
import { centuries } from "./centuries.js";
import { chooser, empty, exporter, footnote } from "./controls.js";
import { figure, fill, h, largest, plural, sanskrit, sum, unseen } from "./dom.js";
import { COUNTED, FACTS, labelOf, nounOf, pluralOf } from "./facts.js";
import { finder, narrowingFor, titled } from "./names.js";
import { bar, heading, table } from "./table.js";
import { verdict } from "./verdict.js";

const MOST_WORDS = 6;
const GROUPS = COUNTED.map((fact) => [fact, nounOf(fact)]);
const RANKS = [
  ["hits", "likely hits"],
  ["rate", "rate"],
  ["name", "name"],
];
const MEASURES = { hits: (count) => count.likely, rate: (count) => count.rate, name: () => 0 };

export async function frequency(state, signal) {
  const by = state.by || "work";
  const settings = { ...pick(state, ["scheme", "rules", ...FACTS]), by };
  const counted = (q) => ask("counts", { ...settings, q }, signal).then((reply) => ({ q, ...reply }));
  // A word that is refused gets its message, and the others are still shown.
  const forgiving = (q) =>
    counted(q).catch((error) => (error.status === 400 ? { q, error } : Promise.reject(error)));
  const others = state.with.filter((q) => q !== state.q).slice(0, MOST_WORDS - 1);
  const words = await Promise.all([counted(state.q), ...others.map(forgiving)]);
  const good = words.filter((word) => !word.error);
  const queries = good.map((word) => word.q);

  const inTime = by === "century";
  const rank = inTime ? "name" : state.rank;
  const measure = MEASURES[rank] ?? MEASURES.hits;
  const rows = sideBySide(good).sort(
    (one, other) => sum(other.counts.map(measure)) - sum(one.counts.map(measure)),
  );
  const noun = nounOf(by);
  const narrowing = narrowingFor(by, rows);
  const hitsOf = (row, count) =>
    changed({
      ...unnarrowed(),
      ...pick(state, FACTS),
      ...narrowing(row),
      view: null,
      q: count.query,
      with: [state.q, ...state.with].filter((q) => q !== count.query),
    });
  const chart = h("div");
  const pair = verdict({ ...settings, q: queries });
  // A tick leaves the table as it is, since the reader may have searched or lengthened it.
  const onTick = (only) => {
    note({ only });
    for (const box of chart.querySelectorAll("input")) box.checked = only.includes(box.value);
    pair.show(only).then(() => only.length === 2 && pair.element.scrollIntoView({ block: "nearest" }));
  };
  await pair.show(state.only);
  const show = (some) =>
    fill(
      chart,
      some.length
        ? barChart(some, by, rank, hitsOf, onTick)
        : empty(rows.length ? `No ${noun} has that name` : "No work fits all these choices"),
    );
  const find = finder(
    `Find ${/^[aeiou]/.test(noun) ? "an" : "a"} ${noun}`,
    rows,
    (row) => `${row.name} ${row.author}`,
    show,
  );
  const searched = words[0].rows.filter(wasSearched);
  const lacking = searched.filter((row) => !row.likely && !row.possible).length;
  return {
    totals: {
      ...words[0].totals[0],
      notices: noticesOf(good, "notices"),
      table_notices: noticesOf(good, "table_notices"),
    },
    tools: [
      chooser("By", "by", GROUPS, "work", { only: [] }),
      !inTime && [chooser("Order", "rank", RANKS), find],
      exporter("counts", { ...settings, q: queries }),
    ],
    body: [
      comparison(words, good, others),
      queries.slice(1).map((q) => leadsBeside(state, q, signal)),
      inTime && rows.length > 0 && centuries(rows, hitsOf),
      rows.length > 1 && pair.element,
      chart,
      footnote(
        "The rate is likely hits per 100,000 syllables; in a short work, a few hits make a high rate. ",
        sanskrit(state.q),
        ` has no hit in ${figure(lacking)} of ${figure(searched.length)} ${searched.length === 1 ? noun : pluralOf(by)}.`,
      ),
    ],
  };
}

/** What work: or author: leaves out has no syllables, and its lack of hits is no evidence. */
const wasSearched = (count) => count.syllables > 0;

/** What holds for only some of the words names them. */
function noticesOf(words, kind) {
  const isCommon = (notice) => words.every((word) => word.notices.includes(notice));
  const own = (word) =>
    word[kind].filter((notice) => !isCommon(notice)).map((notice) => `${word.q}: ${notice}`);
  return [...new Set(words.flatMap((word) => word[kind].filter(isCommon))), ...words.flatMap(own)];
}

/** The rows in which any word was sought, each with a count for every word. A word may lack another's row. */
function sideBySide(words) {
  const rows = new Map();
  const none = ({ q }) => ({ query: q, syllables: 0, likely: 0, possible: 0, rate: 0 });
  words.forEach((word, n) => {
    for (const row of word.rows) {
      const key = JSON.stringify([row.name, row.author]);
      if (!rows.has(key)) rows.set(key, { ...row, counts: words.map(none) });
      rows.get(key).counts[n] = row;
    }
  });
  return [...rows.values()].filter((row) => row.counts.some(wasSearched));
}

/** The words compared, which are also the chart's legend, and a box for one more. */
function comparison(words, good, others) {
  const box = h("input.field", {
    "aria-label": "Another word to compare",
    placeholder: "Another word",
    "data-key": "with",
    required: "",
    autocapitalize: "none",
    spellcheck: "false",
  });
  const onsubmit = (event) => {
    event.preventDefault();
    go(changed({ with: [...new Set([...others, box.value.trim()])] }));
  };
  const entry = (word, n) => {
    const without = changed({ with: others.filter((q) => q !== word.q) });
    return h(
      "li",
      { "data-series": good.indexOf(word) },
      !word.error && h("span.solid"),
      sanskrit(word.q),
      word.error
        ? h("span.wrong", { role: "alert" }, word.error.message)
        : h("span.tally", {}, `${figure(word.totals[0].likely)} likely`),
      n > 0 && link(without, { class: "cross", "aria-label": `Remove ${word.q}` }, "×"),
    );
  };
  const form = h("form", { onsubmit }, box, h("button.button", {}, "Compare"));
  return h("div.comparison", {}, h("ul", {}, words.map(entry)), words.length < MOST_WORDS && form);
}

/** The bars show what the rows are ordered by, on one scale for all the words. */
function barChart(rows, by, rank, hitsOf, onTick) {
  const noun = nounOf(by);
  const byRate = rank === "rate" || rank === "name";
  const length = byRate ? MEASURES.rate : MEASURES.hits;
  const most = largest(rows.flatMap((row) => row.counts.map(length))) || 1;
  const several = rows[0].counts.length > 1;
  const draw = (row) => {
    const each = (kind, content) =>
      h(
        `td.${kind}`,
        {},
        row.counts.map((count, n) =>
          h("div", { "data-series": n }, wasSearched(count) || kind !== "number" ? content(count) : "–"),
        ),
      );
    const number = (value, decimals) => h(value ? "span" : "span.nought", {}, figure(value, decimals));
    const hits = (count) => link(hitsOf(row, count), {}, figure(count.likely));
    const label = labelOf(by, row.name);
    return [
      h(
        "th",
        { scope: "row" },
        h(
          "label",
          {},
          ticker(row.name, label, onTick),
          h(
            "span",
            {},
            titled(label, ["work", "source"].includes(by) && row.author),
            h("span.size", {}, plural(largest(row.counts.map((count) => count.syllables)), "syllable")),
          ),
        ),
      ),
      several && each("word", (count) => sanskrit(count.query)),
      each("chart", (count) => bar(length(count) / most)),
      each("number", (count) => (count.likely + count.possible ? hits(count) : number(0))),
      each("number", (count) => number(count.possible)),
      each("number", (count) => number(count.rate, 1)),
    ];
  };
  const scale = h(
    "span.axis",
    {},
    h("span", {}, byRate ? "Rate" : "Likely hits"),
    h("span", {}, figure(most, byRate ? 1 : 0)),
  );
  const headings = [
    heading(noun),
    several && heading(unseen("Word"), "word"),
    heading(scale, "chart"),
    ["Likely", "Possible", "Rate"].map((title) => heading(title, "number")),
  ];
  return table(several ? "frequency.several" : "frequency", `Frequency by ${noun}`, headings, rows, draw);
}

/** A third tick takes the place of the first. */
function ticker(name, label, onTick) {
  const onchange = ({ target }) => {
    const rest = current().only.filter((other) => other !== name);
    onTick(target.checked ? [...rest, name].slice(-2) : rest);
  };
  return h("input", {
    type: "checkbox",
    value: name,
    checked: current().only.includes(name),
    "aria-label": `Compare ${label}`,
    onchange,
  });
}
