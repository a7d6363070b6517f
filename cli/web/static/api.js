// Requests to the server's JSON API.

import { queryString } from "./address.js";

const URL_TOO_LONG = [414, 431];

/** An error from the server. Its `cause`, if given, is the message without advice for the command line. */
class ApiError extends Error {
  constructor(status, { error, cause, kind, schemes = [], advice = [] }) {
    super(cause ?? error);
    Object.assign(this, { status, kind, schemes, advice });
  }
}

export const urlOf = (route, parameters) => `api/${route}${queryString(parameters)}`;

/** Return a route's reply. Throw an ApiError with a readable message, unless the signal was aborted. */
export async function fetchJson(route, parameters, signal) {
  let response, reply;
  try {
    response = await fetch(urlOf(route, parameters), { signal });
    reply = await response.json();
  } catch (error) {
    if (signal?.aborted) throw error;
    if (URL_TOO_LONG.includes(response?.status)) {
      throw new ApiError(400, { error: "This is too long for the server. Give a part of it." });
    }
    throw new ApiError(0, { error: "The server doesn’t answer. Is sandhi-index serve still running?" });
  }
  if (!response.ok) throw new ApiError(response.status, reply);
  return reply;
}

/** Return a function that makes an AbortSignal, and aborts the one that it made before. */
export function latestOnly() {
  let controller;
  return () => {
    controller?.abort();
    controller = new AbortController();
    return controller.signal;
  };
}
