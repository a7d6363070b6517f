// The Frequency view: how often one word, or several, occur in each work, author, genre or century.

import { currentState, link, navigate, onlyWorks, opening, pick, updateUrl, withChanges } from "./address.js";
import { comparedWordLeads } from "./advice.js";
import { fetchJson, latestOnly } from "./api.js";
import { fetchInterpretation } from "./box.js";
import { dropdown, emptyState, exportLinks, footnote, likelyOnly } from "./controls.js";
import { fill, formatNumber, h, largest, plural, sanskrit, screenReaderText, sum } from "./dom.js";
import { COUNTED, FACTS, labelOf, nounOf, pluralOf } from "./facts.js";
import { filterBox, nameElement, titleAndAuthor } from "./names.js";
import { bar, heading, numberCell, table } from "./table.js";

const MOST_WORDS = 6;
const GROUPS = COUNTED.map((fact) => [fact, nounOf(fact)]);
const RANKS = [
  ["hits", "likely hits"],
  ["rate", "rate"],
  ["name", "name"],
];
const MEASURES = { hits: (count) => count.likely, rate: (count) => count.rate, name: () => 0 };

/** Load the Frequency view. */
export async function frequencyView(state, signal) {
  const by = state.by || "work";
  const settings = { ...pick(state, ["scheme", "rules", "likely", "row", ...FACTS]), by };
  const fetchCounts = async (typed, q) => ({
    typed,
    q,
    ...(await fetchJson("counts", { ...settings, q }, signal)),
  });
  // A word that is refused gets its message, and the others are still shown.
  const countOrError = (typed) =>
    fetchInterpretation(typed, state, signal)
      .then(({ query }) => fetchCounts(typed, query))
      .catch((error) => (error.status === 400 ? { typed, q: typed, error } : Promise.reject(error)));
  const first = currentState().q;
  const others = state.with.filter((q) => q !== first).slice(0, MOST_WORDS - 1);
  const words = await Promise.all([fetchCounts(first, state.q), ...others.map(countOrError)]);
  const good = words.filter((word) => !word.error);
  const queries = [...new Set(good.map((word) => word.q))];

  const inTime = by === "century";
  const rank = inTime ? "name" : state.rank;
  const measure = MEASURES[rank] ?? MEASURES.hits;
  const rows = mergeRows(good).sort(
    (one, other) => sum(other.counts.map(measure)) - sum(one.counts.map(measure)),
  );
  const noun = nounOf(by);
  const hitsOf = ({ query, opens }) => {
    const { typed } = good.find((word) => word.q === query);
    const rest = [first, ...state.with].filter((q) => q !== typed);
    return withChanges({ ...onlyWorks(state), ...opening(state, opens), view: null, q: typed, with: rest });
  };
  const counted = { ...state, ...opening(state, words[0].totals[0].opens) };
  const chart = h("div");
  const pair = significancePanel({ ...settings, q: queries });
  // Don't redraw the table on a tick, since the user may have filtered or expanded it.
  const onTick = (only) => {
    updateUrl({ only });
    for (const box of chart.querySelectorAll("input")) box.checked = only.includes(box.value);
    pair.show(only).then(() => only.length === 2 && pair.element.scrollIntoView({ block: "nearest" }));
  };
  await pair.show(state.only);
  const show = (some) =>
    fill(
      chart,
      some.length
        ? barChart(some, by, rank, hitsOf, onTick)
        : emptyState(rows.length ? `No ${noun} has that name` : "No work fits all these choices"),
    );
  const find = filterBox(
    `Find ${/^[aeiou]/.test(noun) ? "an" : "a"} ${noun}`,
    rows,
    (row) => `${row.name} ${row.author}`,
    show,
  );
  const searched = words[0].rows.filter(wasSearched);
  const lacking = searched.filter((row) => !row.likely && !row.possible).length;
  return {
    counted,
    totals: {
      ...words[0].totals[0],
      notices: noticesOf(good, "notices"),
      table_notices: noticesOf(good, "table_notices"),
    },
    tools: [
      dropdown("By", "by", GROUPS, "work", { only: [] }),
      !inTime && [dropdown("Order", "rank", RANKS), find],
      likelyOnly(),
      exportLinks("counts", { ...settings, q: queries }),
    ],
    body: [
      comparedWords(words, good, others, hitsOf),
      queries.slice(1).map((q) => comparedWordLeads(counted, q, signal)),
      inTime && rows.length > 0 && centuryChart(rows, hitsOf),
      rows.length > 1 && pair.element,
      chart,
      footnote(
        "The rate is likely hits per 100,000 syllables; in a short work, a few hits make a high rate. ",
        sanskrit(state.q),
        ` has no ${state.likely === "1" ? "likely " : ""}hit in ${formatNumber(lacking)} of ${formatNumber(searched.length)} ${searched.length === 1 ? noun : pluralOf(by)}.`,
      ),
    ],
  };
}

/** Return whether a row was searched. One that a filter left out has no syllables, and is no true zero. */
const wasSearched = (count) => count.syllables > 0;

/** Return the words' notices of one kind. A notice that holds for only some words is prefixed with each. */
function noticesOf(words, kind) {
  const isCommon = (notice) => words.every((word) => word.notices.includes(notice));
  const own = (word) =>
    word[kind].filter((notice) => !isCommon(notice)).map((notice) => `${word.q}: ${notice}`);
  return [...new Set(words.flatMap((word) => word[kind].filter(isCommon))), ...words.flatMap(own)];
}

/** Return the rows in which any word was searched for, each with a count for every word. */
function mergeRows(words) {
  const rows = new Map();
  const none = ({ q }) => ({ query: q, syllables: 0, likely: 0, possible: 0, rate: 0 });
  words.forEach((word, n) => {
    for (const row of word.rows) {
      const key = row.value;
      if (!rows.has(key)) rows.set(key, { ...row, counts: words.map(none) });
      rows.get(key).counts[n] = row;
    }
  });
  return [...rows.values()].filter((row) => row.counts.some(wasSearched));
}

/** Return the list of compared words, which is also the chart's legend, and a box for one more. */
function comparedWords(words, good, others, hitsOf) {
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
    navigate(withChanges({ with: [...new Set([...others, box.value.trim()])] }));
  };
  const entry = (word, n) => {
    const without = withChanges({ with: others.filter((q) => q !== word.typed) });
    return h(
      "li",
      { "data-series": good.indexOf(word) },
      !word.error && h("span.solid"),
      sanskrit(word.q),
      word.error
        ? h("span.wrong", { role: "alert" }, word.error.message)
        : link(hitsOf(word.totals[0]), { class: "tally" }, `${formatNumber(word.totals[0].likely)} likely`),
      n > 0 && link(without, { class: "cross", "aria-label": `Remove ${word.q}` }, "×"),
    );
  };
  const form = h("form", { onsubmit }, box, h("button.button", {}, "Compare"));
  return h("div.comparison", {}, h("ul", {}, words.map(entry)), words.length < MOST_WORDS && form);
}

/** Return the table of counts. Its bars show what the rows are ordered by, on one scale for all words. */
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
    const number = (value, decimals) => h(value ? "span" : "span.nought", {}, formatNumber(value, decimals));
    const hits = (count) => link(hitsOf(count), {}, formatNumber(count.likely));
    const label = labelOf(by, row.name);
    return [
      h(
        "th",
        { scope: "row" },
        h(
          "label",
          {},
          compareCheckbox(row.value, labelOf(by, row.value), onTick),
          h(
            "span",
            {},
            titleAndAuthor(label, ["work", "source"].includes(by) && row.author),
            h("span.size", {}, plural(largest(row.counts.map((count) => count.syllables)), "syllable")),
          ),
        ),
      ),
      several && each("word", (count) => sanskrit(count.query)),
      each("chart", (count) => bar(length(count) / most)),
      each("number", (count) => (count.likely + count.possible ? hits(count) : number(0))),
      each("number", (count) => (currentState().likely === "1" ? "–" : number(count.possible))),
      each("number", (count) => number(count.rate, 1)),
    ];
  };
  const scale = h(
    "span.axis",
    {},
    h("span", {}, byRate ? "Rate" : "Likely hits"),
    h("span", {}, formatNumber(most, byRate ? 1 : 0)),
  );
  const headings = [
    heading(noun),
    several && heading(screenReaderText("Word"), "word"),
    heading(scale, "chart"),
    ["Likely", "Possible", "Rate"].map((title) => heading(title, "number")),
  ];
  return table(several ? "frequency.several" : "frequency", `Frequency by ${noun}`, headings, rows, draw);
}

/** Return the checkbox that picks a row for the significance test. A third tick replaces the first. */
function compareCheckbox(name, label, onTick) {
  const onchange = ({ target }) => {
    const rest = currentState().only.filter((other) => other !== name);
    onTick(target.checked ? [...rest, name].slice(-2) : rest);
  };
  return h("input", {
    type: "checkbox",
    value: name,
    checked: currentState().only.includes(name),
    "aria-label": `Compare ${label}`,
    onchange,
  });
}

const LITTLE_TEXT = 100_000;

/** Return a row's century as a number: 0 for the 1st CE, and -1 for the 1st BCE. */
const centuryIndex = (row) => Math.floor(row.years.first / 100);

/** Return a column chart of the rates by century. `hitsOf` returns the state that a column links to. */
function centuryChart(rows, hitsOf) {
  const dated = new Map(rows.filter((row) => row.years).map((row) => [centuryIndex(row), row]));
  if (!dated.size)
    return footnote("None of these works has a date. The library’s catalogue can give them one.");
  const [first, last] = [Math.min(...dated.keys()), Math.max(...dated.keys())];
  const places = Array.from({ length: last - first + 1 }, (_, n) => first + n);
  const most = largest(rows.flatMap((row) => row.counts.map((count) => count.rate))) || 1;
  const column = (row, count, n) => {
    const name = labelOf("century", row.name);
    const title = `${count.query}, ${name}: rate ${formatNumber(count.rate, 1)}, ${formatNumber(count.likely)} likely in ${plural(count.syllables, "syllable")}`;
    const kind = count.syllables < LITTLE_TEXT ? "span.solid.slight" : "span.solid";
    const content = [
      h(kind, { "--share": count.rate / most }),
      h("span.rate", { "aria-hidden": "true" }, formatNumber(count.rate, 1)),
      screenReaderText(title),
    ];
    const attributes = { title, "data-series": n };
    return count.likely ? link(hitsOf(count), attributes, content) : h("span", attributes, content);
  };
  const slot = (kind, row, label, era) =>
    h(
      `li.${kind}`,
      {},
      h(
        "div",
        {},
        row?.counts.map((count, n) => count.syllables > 0 && column(row, count, n)),
      ),
      h("span.when", { "aria-hidden": "true" }, row && labelOf("century", row.name)),
      h("span.tick", { "aria-hidden": "true" }, label, era && h("b", {}, era)),
    );
  const century = (place) =>
    slot(
      dated.has(place) ? "century" : "gap",
      dated.get(place),
      h("span", {}, String(place < 0 ? -place : place + 1)),
      (place === Math.max(first, 0) && "CE") || (place === first && "BCE"),
    );
  const undated = rows.find((row) => !row.years);
  return h(
    "figure.centuries",
    {},
    h("p.key", {}, `${formatNumber(most, 1)} likely hits per 100,000 syllables`),
    h("ol", {}, places.map(century), undated && slot("undated", undated, "No date")),
    h(
      "figcaption.key",
      {},
      `By century. A pale bar rests on fewer than ${formatNumber(LITTLE_TEXT)} syllables; where the line is dotted, there is no text.`,
    ),
  );
}

/** Return an element, and `show`, which fills it with a test of whether two ticked rows differ. */
function significancePanel(parameters) {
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
      const { rows } = await fetchJson("counts", { ...parameters, only }, signal);
      fill(element, significanceTable(rows, by, exportLinks("counts", { ...parameters, only })));
    } catch (error) {
      if (!signal.aborted) fill(element, h("p.wrong", {}, error.message));
    }
  };
  return { element, show };
}

/** Return the table of log-likelihood tests, one for each word. */
function significanceTable(rows, by, exports) {
  const nameOf = (row) => nameElement("bdi.name", labelOf(by, row.value));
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
