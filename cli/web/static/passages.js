// A passage with its marks, and the way to it in its work.

import { fresh } from "./address.js";
import { h, languageOf } from "./dom.js";

/** The server cuts a text into pieces, each with the kind of its mark or none. */
export function marked(pieces, tag = "p") {
  const parts = pieces.map(([text, kind]) =>
    kind ? h(`${kind === "around" ? "span" : "mark"}.${kind}`, {}, text) : text,
  );
  return h(tag, { lang: languageOf(pieces.map(([text]) => text).join("")) }, parts);
}

/** The address at which a work is read from a hit, a parallel or a passage on. */
export const toReader = ({ source, ref, position }) => ({
  ...fresh(""),
  scheme: null,
  read: source,
  ref,
  at: String(position),
});
