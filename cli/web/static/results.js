// What surrounds every view of a search: the totals, the tabs, and what to try when there are no hits.

import { changed, isNarrowed, isSet, link, NARROWING, searchOf, unnarrowed } from "./address.js";
import { advised, adviceOn, leadsOf, leadsShown } from "./advice.js";
import { ask } from "./api.js";
import { readingOf } from "./box.js";
import { chips } from "./chips.js";
import { collocates } from "./collocates.js";
import { concordance } from "./concordance.js";
import { empty, notices } from "./controls.js";
import { dispersion } from "./dispersion.js";
import { byId, figure, fill, h, sanskrit } from "./dom.js";
import { narrower, spellings } from "./facets.js";
import { FACTS } from "./facts.js";
import { forms } from "./forms.js";
import { frequency } from "./frequency.js";
import { collations, parallels } from "./parallels.js";

const LONGEST_HEADING = 60;

// Each `load` gives the totals, the tools above the view, and its body. A view that doesn't rest on single
// hits names the only narrowing that it `heeds`.
const VIEWS = [
  { name: null, title: "Concordance", load: concordance },
  { name: "forms", title: "Forms", load: forms },
  { name: "frequency", title: "Frequency", load: frequency, heeds: FACTS },
  { name: "dispersion", title: "Dispersion", load: dispersion },
  { name: "collocates", title: "Collocates", load: collocates, slow: true },
  { name: "parallels", title: "Parallels", load: parallels, heeds: [], ofQuotations: true },
];

export const viewOf = (state) => VIEWS.find((view) => view.name === state.view) ?? VIEWS[0];

export async function results(state, signal) {
  const view = viewOf(state);
  // If the query can't be read, the view says why.
  const reading = await readingOf(state.q, state, signal).catch(() => ({ terms: [], advice: [] }));
  const { totals, tools, body } = await view.load(state, signal, reading.terms);
  const heeded = view.heeds ?? NARROWING;
  const found = view.heeds || totals.likely + totals.possible > 0;
  const method = totals.table_notices ?? [];
  const content = found
    ? [h("div.tools", {}, tools), method.length > 0 && h("p.method", {}, method.join(" ")), body]
    : await nothing(state, reading, signal);
  // The margin stays when ticks leave no hit, so that they can be changed.
  const hasMargin = heeded.length > 0 && (found || FACTS.some((fact) => isSet(state, fact)));
  const margin = hasMargin && narrower(state, view.heeds || !found ? [] : reading.terms, totals, signal);
  const line = h("p", { id: "totals" }, summary(totals, state, view));
  const main = h(
    "div.view",
    {},
    notices(totals.notices.filter((notice) => !method.includes(notice))),
    state.rules === "paper" && h("p.notice", {}, "Only the rules of the 2014 paper are used. ", allRules()),
    totals.estimate && untilExact(state, view, line, signal),
    found && !view.ofQuotations && adviceOn(state, totals.advice ?? [], isOneWord(reading), signal),
    margin && found && !view.heeds && spellings,
    chips(state, totals.narrowed, heeded),
    content,
  );
  return [h("div.tabbar", {}, tabs(view, reading), line), h(margin ? "div.spread" : "div", {}, main, margin)];
}

const allRules = () => link(changed({ rules: null }), {}, "Use all of sandhi");

const isOneWord = ({ terms }) =>
  terms.length === 1 && terms[0].kind === "word" && !/[\s*?]/.test(terms[0].text);

function tabs(chosen, { quotation }) {
  const tab = (view) =>
    link(
      changed({ view: view.name }),
      { "aria-current": view === chosen ? "page" : null, "data-key": view.title },
      view.title,
    );
  const offered = VIEWS.filter((view) => !view.ofQuotations || quotation || view === chosen);
  return h("nav.tabs", { "aria-label": "Views" }, offered.map(tab));
}

function summary(totals, state, view) {
  const { likely, possible } = totals.estimate ?? totals;
  const left = !totals.estimate && totals.left_out;
  const isWider = view.heeds && NARROWING.some((name) => isSet(state, name) && !view.heeds.includes(name));
  return [
    totals.estimate && "About ",
    totals.has_more && "The closest: ",
    h("mark.likely", {}, `${figure(likely)} likely`),
    state.likely === "1" && !view.heeds
      ? `, leaving out ${left ? `${figure(left)} less sure` : "any less sure ones"}`
      : [" and ", h("mark.possible", {}, `${figure(possible)} possible`)],
    totals.group === "passage" &&
      !totals.estimate &&
      ` in ${figure(totals.group_count)} passage${totals.group_count === 1 ? "" : "s"}`,
    totals.estimate && ", by an estimate",
    isWider && (view.heeds.some((name) => isSet(state, name)) ? " in these works" : " in the whole library"),
  ];
}

/** The exact totals take the place of the estimate. The hits stay, as the reader may be deep in one. */
function untilExact(state, view, line, signal) {
  const some = "These hits are from only some of the works. ";
  const notice = h("p.notice", {}, some, "The rest are being counted…");
  ask("search", { ...searchOf(state), group: "passage", limit: 1 }, signal).then(
    (exact) => {
      fill(line, summary(exact, state, view));
      fill(notice, some, link(changed({}), {}, "Show all the hits"));
      byId("status").textContent = line.textContent;
    },
    (error) => signal.aborted || fill(notice, some, `The rest could not be counted. ${error.message}`),
  );
  return notice;
}

async function nothing(state, reading, signal) {
  const { advice: leads, nearest } = await leadsOf(state, signal);
  const title = state.q.length > LONGEST_HEADING ? "No hits" : ["No hits for ", sanskrit(state.q)];
  const lemma = `lemma:${state.q}`;
  const advice = [
    isNarrowed(state) && link(changed(unnarrowed()), {}, "Look in the whole library"),
    state.likely === "1" && link(changed({ likely: null }), {}, "Include the possible hits"),
    ...leadsShown(leads, state),
    // Words that share no passage don't stand side by side either.
    ...reading.advice.filter(({ kind }) => kind !== "phrase").map(advised),
  ].filter(Boolean);
  if (nearest.length) {
    const more = link(changed({ view: "parallels" }), {}, "All its parallels");
    return [
      h("p.notice", {}, "No passage has these words. These are the nearest ones. ", more),
      h(
        "div.advice",
        {},
        advice.map((line) => h("p", {}, line)),
      ),
      collations(nearest),
    ];
  }
  // A lead has hits, so it needs no guesses beside it.
  if (leads.length) return empty(title, ...advice);
  const mayInflect = isOneWord(reading) && reading.terms[0].typed === state.q;
  return empty(
    title,
    ...advice,
    mayInflect && [
      "Is it a stem or a root? For all its forms, try ",
      link(changed({ q: lemma }), {}, sanskrit(lemma)),
    ],
    "Check how the query was read, under the box. Long and short vowels count as different letters.",
  );
}
