// Asking the server.

import { queryString } from "./address.js";

export class Refusal extends Error {
  constructor(status, reply) {
    super(reply.error);
    this.status = status;
    this.instead = reply.instead ?? [];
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
