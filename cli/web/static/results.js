// What surrounds every view of a search: the totals, the tabs, and what to try when there are no hits.

import { changed, isNarrowed, link, unnarrowed } from "./address.js";
import { offers, readingOf } from "./box.js";
import { collocates } from "./collocates.js";
import { concordance } from "./concordance.js";
import { empty } from "./controls.js";
import { dispersion } from "./dispersion.js";
import { figure, h, sanskrit } from "./dom.js";
import { chips, narrower, spellings } from "./facets.js";
import { forms } from "./forms.js";
import { frequency } from "./frequency.js";

// Each `load` gives the totals, the tools above the view, and its body. A `whole` view ignores narrowing.
const VIEWS = [
  { name: null, title: "Concordance", load: concordance },
  { name: "forms", title: "Forms", load: forms },
  { name: "frequency", title: "Frequency", load: frequency, whole: true },
  { name: "dispersion", title: "Dispersion", load: dispersion },
  { name: "collocates", title: "Collocates", load: collocates, slow: true },
];

export const viewOf = (state) => VIEWS.find((view) => view.name === state.view) ?? VIEWS[0];

export async function results(state, signal) {
  const view = viewOf(state);
  const { totals, tools, body } = await view.load(state, signal);
  const found = view.whole || totals.likely + totals.possible > 0;
  const margin = found && !view.whole && narrower(state, totals, signal);
  const main = h(
    "div.view",
    {},
    totals.notices.map((notice) => h("p.notice", {}, notice)),
    state.rules === "paper" && h("p.notice", {}, "Only the rules of the 2014 paper are used. ", allRules()),
    margin && spellings,
    !view.whole && chips(state, totals.narrowed),
    found ? [h("div.tools", {}, tools), body] : await nothing(state, signal),
  );
  return [
    h("div.tabbar", {}, tabs(view), summary(totals, state, view)),
    h(margin ? "div.spread" : "div", {}, main, margin),
  ];
}

const allRules = () => link(changed({ rules: null }), {}, "Use all of sandhi");

function tabs(chosen) {
  const tab = (view) =>
    link(
      changed({ view: view.name }),
      { "aria-current": view === chosen ? "page" : null, "data-key": view.title },
      view.title,
    );
  return h("nav.tabs", { "aria-label": "Views" }, VIEWS.map(tab));
}

function summary({ likely, possible, left_out }, state, view) {
  const hidden = state.likely === "1" && !view.whole;
  return h(
    "p",
    { id: "totals" },
    h("mark.likely", {}, `${figure(likely)} likely`),
    hidden
      ? `, leaving out ${left_out ? `${figure(left_out)} less sure` : "any less sure ones"}`
      : [" and ", h("mark.possible", {}, `${figure(possible)} possible`)],
    view.whole && isNarrowed(state) && " in the whole library",
  );
}

async function nothing(state, signal) {
  const { instead, terms } = await readingOf(state.q, state, signal);
  const word =
    terms.length === 1 && terms[0].kind === "word" && terms[0].typed === state.q && !/[\s*?"]/.test(state.q);
  const advice = [
    isNarrowed(state) && link(changed(unnarrowed()), {}, "Look in the whole library"),
    state.likely === "1" && link(changed({ likely: null }), {}, "Include the possible hits"),
    ...offers(instead),
    word && [
      "Is it a stem? For all its cases, try ",
      link(changed({ q: `stem:${state.q}` }), {}, sanskrit(`stem:${state.q}`)),
    ],
    "Check how the query was read, under the box. Long and short vowels count as different letters.",
  ];
  return empty(["No hits for ", sanskrit(state.q)], ...advice.filter(Boolean));
}
