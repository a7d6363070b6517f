// Asking the server.

import { queryString } from "./address.js";

const URL_TOO_LONG = [414, 431];

/** A message for the terminal may end in a command. Then the server gives its `cause` too, and what to offer. */
export class Refusal extends Error {
  constructor(status, { error, cause, kind, schemes = [], advice = [] }) {
    super(cause ?? error);
    Object.assign(this, { status, kind, schemes, advice });
  }
}

export const urlOf = (route, parameters) => `api/${route}${queryString(parameters)}`;

/** The route's answer. Throws a Refusal that a reader can understand, unless the signal was aborted. */
export async function ask(route, parameters, signal) {
  let response, reply;
  try {
    response = await fetch(urlOf(route, parameters), { signal });
    reply = await response.json();
  } catch (error) {
    if (signal?.aborted) throw error;
    if (URL_TOO_LONG.includes(response?.status)) {
      throw new Refusal(400, { error: "This is too long for the server. Give a part of it." });
    }
    throw new Refusal(0, { error: "The server doesn’t answer. Is sandhi-index serve still running?" });
  }
  if (!response.ok) throw new Refusal(response.status, reply);
  return reply;
}

/** Gives a function that makes a signal, and aborts the one that it made before. */
export function latestOnly() {
  let controller;
  return () => {
    controller?.abort();
    controller = new AbortController();
    return controller.signal;
  };
}
