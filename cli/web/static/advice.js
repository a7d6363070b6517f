// Advice on a query: what the user may have meant, and "leads", the spellings and forms that it left out.

import { currentState, link, onlyWorks, queryString, searchParameters, withChanges } from "./address.js";
import { fetchJson } from "./api.js";
import { fill, h, sanskrit } from "./dom.js";

const LONGEST_LINK = 50;

let last = { key: null };

/** Return a piece of advice, with a link that acts on it in the same view and the same works. */
export function adviceLine({ kind, query, shown_query: shown, shown_message: message }) {
  if (kind === "parallels")
    return [message, " ", link(withChanges({ view: "parallels" }), {}, "Find its parallels")];
  if (!query) return message;
  const other = { ...onlyWorks(currentState()), q: query };
  const title =
    kind === "anywhere"
      ? "Find them anywhere in a passage"
      : ["Search for ", query.length > LONGEST_LINK ? "that" : sanskrit(shown)];
  return [message, " ", link(withChanges(other), {}, title)];
}

/** Fetch other spellings and other forms, counted in the same works, and the nearest passages. */
export const fetchLeads = (state, signal) => fetchJson("leads", searchParameters(state), signal);

/** Return an element that fills with a compared word's leads, each with a link to compare it too. */
export function comparedWordLeads(state, q, signal) {
  const lines = h("div.advice");
  const line = ({ query, shown_query: shown, shown_message: message }) =>
    h(
      "p",
      {},
      `${message} `,
      query && link(withChanges({ with: [...state.with, query] }), {}, "Compare ", sanskrit(shown)),
    );
  const isNew = ({ query }) => ![state.q, ...state.with].includes(query);
  whileBusy(lines, fetchLeads({ ...state, q }, signal)).then(
    ({ advice }) => fill(lines, advice.filter(isNew).map(line)),
    (error) => signal.aborted || lines.append(leadsFailure(error)),
  );
  return lines;
}

/** Mark an element as busy until a request ends, and return the request. */
function whileBusy(element, request) {
  element.setAttribute("aria-busy", true);
  return request.finally(() => element.setAttribute("aria-busy", false));
}

const leadsFailure = (error) => h("p.wrong", {}, `Other spellings were not checked. ${error.message}`);

/** Return the advice above the hits. The leads take further searches, and are added when they arrive. */
export function advicePanel(state, slips, expected, signal) {
  const lines = h(expected ? "div.advice.expected" : "div.advice");
  const show = (leads) =>
    fill(
      lines,
      [...slips, ...leads].map((one) => h("p", {}, adviceLine(one))),
    );
  const key = queryString(searchParameters(state));
  show(key === last.key ? last.leads : []);
  whileBusy(lines, fetchLeads(state, signal)).then(
    ({ advice }) => {
      if (key !== last.key || JSON.stringify(advice) !== JSON.stringify(last.leads)) show(advice);
      last = { key, leads: advice };
    },
    (error) => signal.aborted || lines.append(leadsFailure(error)),
  );
  return lines;
}
