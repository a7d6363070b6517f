// What a reader may have meant, and what a search has left out, each with a link that acts on it.

import { changed, fresh, isNarrowed, link, pick, queryString } from "./address.js";
import { ask } from "./api.js";
import { fill, h, sanskrit } from "./dom.js";

const LONGEST_LINK = 50;

let last = { key: null };

export function advised({ kind, message, instead }) {
  if (kind === "parallels")
    return [message, " ", link(changed({ view: "parallels" }), {}, "Find its parallels")];
  if (!instead) return message;
  // A headword is given in IAST, whatever scheme the query was in.
  const other = { ...fresh(instead), ...(kind === "headword" && { scheme: null }) };
  return [
    message,
    " ",
    link(other, {}, "Search for ", instead.length > LONGEST_LINK ? "that" : sanskrit(instead)),
  ];
}

/** Other spellings, other forms and the nearest passages. They are of the whole library. */
export function leadsOf(state, signal) {
  return ask("leads", pick(state, ["q", "script", "scheme", "rules", "likely"]), signal);
}

export const leadsShown = (leads, state) =>
  leads.map((lead) => [isNarrowed(state) && "In the whole library: ", advised(lead)]);

/** The leads of a word that is being compared with the query. Each can be counted too. */
export function leadsBeside(state, q, signal) {
  const lines = h("div.advice");
  const line = ({ message, instead }) =>
    h(
      "p",
      {},
      isNarrowed(state) && "In the whole library: ",
      `${message} `,
      instead && link(changed({ with: [...state.with, instead] }), {}, "Compare ", sanskrit(instead)),
    );
  const isNew = ({ instead }) => ![state.q, ...state.with].includes(instead);
  leadsOf({ ...state, q }, signal).then(
    ({ advice }) => fill(lines, advice.filter(isNew).map(line)),
    (error) => signal.aborted || lines.append(unchecked(error)),
  );
  return lines;
}

const unchecked = (error) => h("p.wrong", {}, `Other spellings were not checked. ${error.message}`);

/** The lines above the hits. The leads take further searches, and join them when they come. */
export function adviceOn(state, slips, expected, signal) {
  const lines = h(expected ? "div.advice.expected" : "div.advice");
  const show = (leads) =>
    fill(
      lines,
      [...slips.map(advised), ...leadsShown(leads, state)].map((line) => h("p", {}, line)),
    );
  const key = queryString(pick(state, ["q", "scheme", "rules", "likely"]));
  show(key === last.key ? last.leads : []);
  leadsOf(state, signal).then(
    ({ advice }) => {
      if (key !== last.key || JSON.stringify(advice) !== JSON.stringify(last.leads)) show(advice);
      last = { key, leads: advice };
    },
    (error) => signal.aborted || lines.append(unchecked(error)),
  );
  return lines;
}
