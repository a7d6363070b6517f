// Advice on a query: what the user may have meant, and "leads", the spellings and forms that it left out.

import { isNarrowed, link, newSearch, pick, queryString, withChanges } from "./address.js";
import { fetchJson } from "./api.js";
import { fill, h, sanskrit } from "./dom.js";

const LONGEST_LINK = 50;

let last = { key: null };

/** Return a piece of advice, with a link that acts on it. */
export function adviceLine({ kind, message, instead }) {
  if (kind === "parallels")
    return [message, " ", link(withChanges({ view: "parallels" }), {}, "Find its parallels")];
  if (!instead) return message;
  // A headword is given in IAST, whatever scheme the query was in.
  const other = { ...newSearch(instead), ...(kind === "headword" && { scheme: null }) };
  return [
    message,
    " ",
    link(other, {}, "Search for ", instead.length > LONGEST_LINK ? "that" : sanskrit(instead)),
  ];
}

/** Fetch other spellings, other forms and the nearest passages, from the whole library. */
export function fetchLeads(state, signal) {
  return fetchJson("leads", pick(state, ["q", "script", "scheme", "rules", "likely"]), signal);
}

/** Return a line for each lead. */
export const leadLines = (leads, state) =>
  leads.map((lead) => [isNarrowed(state) && "In the whole library: ", adviceLine(lead)]);

/** Return an element that fills with a compared word's leads, each with a link to compare it too. */
export function comparedWordLeads(state, q, signal) {
  const lines = h("div.advice");
  const line = ({ message, instead }) =>
    h(
      "p",
      {},
      isNarrowed(state) && "In the whole library: ",
      `${message} `,
      instead && link(withChanges({ with: [...state.with, instead] }), {}, "Compare ", sanskrit(instead)),
    );
  const isNew = ({ instead }) => ![state.q, ...state.with].includes(instead);
  fetchLeads({ ...state, q }, signal).then(
    ({ advice }) => fill(lines, advice.filter(isNew).map(line)),
    (error) => signal.aborted || lines.append(leadsFailure(error)),
  );
  return lines;
}

const leadsFailure = (error) => h("p.wrong", {}, `Other spellings were not checked. ${error.message}`);

/** Return the advice above the hits. The leads take further searches, and are added when they arrive. */
export function advicePanel(state, slips, expected, signal) {
  const lines = h(expected ? "div.advice.expected" : "div.advice");
  const show = (leads) =>
    fill(
      lines,
      [...slips.map(adviceLine), ...leadLines(leads, state)].map((line) => h("p", {}, line)),
    );
  const key = queryString(pick(state, ["q", "scheme", "rules", "likely"]));
  show(key === last.key ? last.leads : []);
  fetchLeads(state, signal).then(
    ({ advice }) => {
      if (key !== last.key || JSON.stringify(advice) !== JSON.stringify(last.leads)) show(advice);
      last = { key, leads: advice };
    },
    (error) => signal.aborted || lines.append(leadsFailure(error)),
  );
  return lines;
}
