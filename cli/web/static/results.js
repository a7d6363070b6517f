// What surrounds every view of a search: the totals, the tabs, and what to try when there are no hits.

import {
  currentState,
  isNarrowed,
  isSet,
  link,
  NARROWING,
  noNarrowing,
  onlyWorks,
  searchParameters,
  withChanges,
} from "./address.js";
import { adviceLine, advicePanel, fetchLeads } from "./advice.js";
import { fetchJson } from "./api.js";
import { fetchInterpretation, fetchReading, showInterpretation } from "./box.js";
import { collocatesView } from "./collocates.js";
import { concordanceView } from "./concordance.js";
import { emptyState, narrowingChips, notices } from "./controls.js";
import { dispersionView } from "./dispersion.js";
import { byId, fill, formatNumber, h, sanskrit } from "./dom.js";
import { facetPanel, spellings } from "./facets.js";
import { FACTS } from "./facts.js";
import { formsView } from "./forms.js";
import { frequencyView } from "./frequency.js";
import { collations, parallelsView } from "./parallels.js";

const LONGEST_HEADING = 60;

// Each `load` returns the totals, the tools above the view, and its body. A view that can't heed all of the
// narrowing has `heeds`, which returns the changes that leave what it can.
const VIEWS = [
  { name: null, title: "Concordance", load: concordanceView },
  { name: "forms", title: "Forms", load: formsView },
  { name: "frequency", title: "Frequency", load: frequencyView, heeds: onlyWorks },
  { name: "dispersion", title: "Dispersion", load: dispersionView },
  { name: "collocates", title: "Collocates", load: collocatesView, slow: true },
  { name: "parallels", title: "Parallels", load: parallelsView, heeds: noNarrowing, forQuotations: true },
];

export const viewOf = (state) => VIEWS.find((view) => view.name === state.view) ?? VIEWS[0];

/** Load the chosen view of a search, and return it with its tabs, totals, advice and sidebar. */
export async function resultsPage(typed, signal) {
  const view = viewOf(typed);
  const meant = view.forQuotations
    ? { query: typed.q, advice: [], tried: [] }
    : await fetchInterpretation(typed.q, typed, signal);
  showInterpretation(typed.q, meant.query);
  const state = { ...typed, ...view.heeds?.(typed), q: meant.query };
  // If the query can't be read, the view says why.
  const reading = await fetchReading(state.q, state, signal).catch(() => ({ terms: [], advice: [] }));
  // `counted` is the state whose hits the totals count, if the view leaves out duplicates.
  const { totals, tools, body, counted = state } = await view.load(state, signal, reading.terms);
  const found = view.heeds || totals.likely + totals.possible > 0;
  const method = totals.table_notices ?? [];
  const untried = (advice) => advice.filter(({ kind }) => !meant.tried.includes(kind));
  const content = found
    ? [h("div.tools", {}, tools), method.length > 0 && h("p.method", {}, method.join(" ")), body]
    : await noHitsMessage(state, { ...reading, advice: untried(reading.advice) }, signal);
  // The sidebar stays when ticks leave no hit, so that they can be changed.
  const hasSidebar = !view.forQuotations && (found || FACTS.some((fact) => isSet(state, fact)));
  const sidebar = hasSidebar && facetPanel(state, view.heeds || !found ? [] : reading.terms, totals, signal);
  // That the words were sought apart is worth saying, though their phrase is not worth offering.
  const hints = (totals.advice ?? []).flatMap((hint) =>
    hint.kind === "phrase" ? { ...hint, query: null } : untried([hint]),
  );
  const line = h("p", { id: "totals" }, describeTotals(totals, state, view));
  const main = h(
    "div.view",
    {},
    meant.advice.map((note) => h("p.notice.meant", {}, adviceLine(note))),
    notices(totals.notices.filter((notice) => !method.includes(notice))),
    state.rules === "paper" && h("p.notice", {}, "Only the rules of the 2014 paper are used. ", allRules()),
    totals.estimate && estimateNotice(state, view, line, signal),
    found && !view.forQuotations && advicePanel(counted, hints, isOneWord(reading), signal),
    sidebar && found && !view.heeds && spellings,
    narrowingChips(state, totals),
    content,
  );
  return [
    h("div.tabbar", {}, tabs(view, reading), line),
    h(sidebar ? "div.spread" : "div", {}, main, sidebar),
  ];
}

const allRules = () => link(withChanges({ rules: null }), {}, "Use all of sandhi");

const isOneWord = ({ terms }) =>
  terms.length === 1 && terms[0].kind === "word" && !/[\s*?]/.test(terms[0].text);

/** Return the tabs of the views. Parallels is offered only if the query looks like a quotation. */
function tabs(chosen, { quotation }) {
  const tab = (view) =>
    link(
      withChanges({ view: view.name }),
      { "aria-current": view === chosen ? "page" : null, "data-key": view.title },
      view.title,
    );
  const offered = VIEWS.filter((view) => !view.forQuotations || quotation || view === chosen);
  return h("nav.tabs", { "aria-label": "Views" }, offered.map(tab));
}

/** Return the line that gives the totals. */
function describeTotals(totals, state, view) {
  const { likely, possible } = totals.estimate ?? totals;
  const left = !totals.estimate && totals.left_out;
  const isWider = NARROWING.some((name) => String(state[name] ?? "") !== String(currentState()[name] ?? ""));
  const copies = !totals.estimate && totals.in_duplicates;
  return [
    totals.estimate && "About ",
    totals.has_more && "The closest: ",
    h("mark.likely", {}, `${formatNumber(likely)} likely`),
    state.likely === "1" && !view.forQuotations
      ? `, leaving out ${left ? `${formatNumber(left)} less sure` : "any less sure ones"}`
      : [" and ", h("mark.possible", {}, `${formatNumber(possible)} possible`)],
    totals.group === "passage" &&
      !totals.estimate &&
      ` in ${formatNumber(totals.group_count)} passage${totals.group_count === 1 ? "" : "s"}`,
    totals.estimate && ", by an estimate",
    isWider && (isNarrowed(state) ? " in these works" : " in the whole library"),
    copies?.likely + copies?.possible > 0 &&
      h(
        "span.copies",
        {},
        ` Of these, ${formatNumber(copies.likely)} likely`,
        copies.possible > 0 && ` and ${formatNumber(copies.possible)} possible`,
        ` ${copies.likely === 1 && !copies.possible ? "is" : "are"} in duplicates, which tables leave out.`,
      ),
  ];
}

/** Return a notice that the totals are estimated, and fetch the exact ones. The hits shown stay. */
function estimateNotice(state, view, line, signal) {
  const some = "These hits are from only some of the works. ";
  const notice = h("p.notice", {}, some, "The rest are being counted…");
  fetchJson("search", { ...searchParameters(state), group: "passage", limit: 1 }, signal).then(
    (exact) => {
      fill(line, describeTotals(exact, state, view));
      fill(notice, some, link(withChanges({}), {}, "Show all the hits"));
      byId("status").textContent = line.textContent;
    },
    (error) => signal.aborted || fill(notice, some, `The rest could not be counted. ${error.message}`),
  );
  return notice;
}

/** Return what to show when there are no hits: advice, and the nearest passages if there are any. */
async function noHitsMessage(state, reading, signal) {
  const { advice: leads, nearest } = await fetchLeads(state, signal);
  const title = state.q.length > LONGEST_HEADING ? "No hits" : ["No hits for ", sanskrit(state.q)];
  const lemma = `lemma:${state.q}`;
  const advice = [
    isNarrowed(state) && link(withChanges(noNarrowing()), {}, "Look in the whole library"),
    state.likely === "1" && link(withChanges({ likely: null }), {}, "Include the possible hits"),
    ...[...leads, ...reading.advice].map(adviceLine),
  ].filter(Boolean);
  if (nearest.length) {
    const more = link(withChanges({ view: "parallels" }), {}, "All its parallels");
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
  // A lead is known to have hits, so don't add guesses to it.
  if (leads.length) return emptyState(title, ...advice);
  const mayInflect = isOneWord(reading) && reading.terms[0].typed === state.q;
  return emptyState(
    title,
    ...advice,
    mayInflect && [
      "Is it a stem or a root? For all its forms, try ",
      link(withChanges({ q: lemma }), {}, sanskrit(lemma)),
    ],
    "Check how the query was read, under the box. Long and short vowels count as different letters.",
  );
}
