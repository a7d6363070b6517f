// How often one word, or several, occur in each work or author.

import { changed, current, go, link, note, pick, unnarrowed } from "./address.js";
import { ask } from "./api.js";
import { chooser, empty, exporter, footnote, toHits } from "./controls.js";
import { figure, fill, h, largest, plural, sanskrit, sum, unseen } from "./dom.js";
import { finder, narrowingFor, NO_AUTHOR, titled } from "./names.js";
import { bar, heading, table } from "./table.js";
import { verdict } from "./verdict.js";

const MOST_WORDS = 6;
const GROUPS = [
  ["work", "work"],
  ["author", "author"],
  ["source", "file"],
];
const RANKS = [
  ["hits", "likely hits"],
  ["rate", "rate"],
  ["name", "name"],
];
const MEASURES = { hits: (count) => count.likely, rate: (count) => count.rate, name: () => 0 };

export async function frequency(state, signal) {
  const by = state.by || "work";
  const settings = { ...pick(state, ["scheme", "rules"]), by };
  const counted = (q) => ask("counts", { ...settings, q }, signal).then((reply) => ({ q, ...reply }));
  // A word that is refused gets its message, and the others are still shown.
  const forgiving = (q) =>
    counted(q).catch((error) => (error.status === 400 ? { q, error } : Promise.reject(error)));
  const others = state.with.filter((q) => q !== state.q).slice(0, MOST_WORDS - 1);
  const words = await Promise.all([counted(state.q), ...others.map(forgiving)]);
  const good = words.filter((word) => !word.error);
  const queries = good.map((word) => word.q);

  const measure = MEASURES[state.rank] ?? MEASURES.hits;
  const rows = words[0].rows
    .map((row, n) => ({ ...row, counts: good.map((word) => word.rows[n]) }))
    .filter((row) => row.counts.some(wasSearched))
    .sort((one, other) => sum(other.counts.map(measure)) - sum(one.counts.map(measure)));
  const noun = GROUPS.find(([name]) => name === by)[1];
  const chart = h("div");
  const pair = verdict({ ...settings, q: queries }, noun);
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
        ? barChart(some, state, noun, narrowingFor(by, rows), onTick)
        : empty(`No ${noun} has that name`),
    );
  show(rows);
  const searched = words[0].rows.filter(wasSearched);
  const lacking = searched.filter((row) => !row.likely && !row.possible).length;
  return {
    totals: { ...totalsOf(words[0]), notices: [...new Set(good.flatMap((word) => word.notices))] },
    tools: [
      chooser("By", "by", GROUPS, "work", { only: [] }),
      chooser("Order", "rank", RANKS),
      finder(
        `Find ${by === "author" ? "an" : "a"} ${noun}`,
        rows,
        (row) => `${row.name} ${row.author}`,
        show,
      ),
      exporter("counts", { ...settings, q: queries }),
    ],
    body: [
      comparison(words, good, others),
      rows.length > 1 && pair.element,
      chart,
      footnote(
        "The rate is likely hits per 100,000 syllables; in a short work, a few hits make a high rate. ",
        sanskrit(state.q),
        ` has no hit in ${figure(lacking)} of ${plural(searched.length, noun)}.`,
      ),
    ],
  };
}

/** What work: or author: leaves out has no syllables, and its lack of hits is no evidence. */
const wasSearched = (count) => count.syllables > 0;

const totalsOf = ({ rows }) => ({
  likely: sum(rows.map((row) => row.likely)),
  possible: sum(rows.map((row) => row.possible)),
});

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
        : h("span.tally", {}, `${figure(totalsOf(word).likely)} likely`),
      n > 0 && link(without, { class: "cross", "aria-label": `Remove ${word.q}` }, "×"),
    );
  };
  const form = h("form", { onsubmit }, box, h("button.button", {}, "Compare"));
  return h("div.comparison", {}, h("ul", {}, words.map(entry)), words.length < MOST_WORDS && form);
}

/** The bars show what the rows are ordered by, on one scale for all the words. */
function barChart(rows, state, noun, narrowing, onTick) {
  const byRate = state.rank === "rate" || state.rank === "name";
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
    const hits = (count) =>
      toHits(
        {
          ...unnarrowed(),
          ...narrowing(row),
          q: count.query,
          with: [state.q, ...state.with].filter((q) => q !== count.query),
        },
        figure(count.likely),
      );
    return [
      h(
        "th",
        { scope: "row" },
        h(
          "label",
          {},
          ticker(row.name, onTick),
          h(
            "span",
            {},
            titled(row.name, row.author),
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
function ticker(name, onTick) {
  const onchange = ({ target }) => {
    const rest = current().only.filter((other) => other !== name);
    onTick(target.checked ? [...rest, name].slice(-2) : rest);
  };
  const label = `Compare ${name || NO_AUTHOR}`;
  return h("input", {
    type: "checkbox",
    value: name,
    checked: current().only.includes(name),
    "aria-label": label,
    onchange,
  });
}
