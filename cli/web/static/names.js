// The names of works and authors: showing them, finding them in a list, and narrowing to them.

import { fetchJson } from "./api.js";
import { h } from "./dom.js";

// A name and what is typed both pass through these, so Shankara, Śaṃkara and Śaṅkara become one.
const SPELLINGS = [
  [/[^\p{L}\p{N}\p{M}]/gu, ""],
  [/sh|z/g, "s"],
  [/c+h*/g, "c"],
  [/w/g, "v"],
  [/ee/g, "i"],
  [/oo/g, "u"],
  [/([aiu])\1+/g, "$1"],
  [/ri/g, "r"],
  [/m/g, "n"],
];
const INDIAN = /[\u0900-\u0dff]/;

const stripDiacritics = (text) =>
  text
    .toLowerCase()
    .normalize("NFD")
    .replace(/[\u0300-\u036f]/g, "");

/** Return the key that a name's popular spellings share. */
const spellingKey = (text) =>
  SPELLINGS.reduce((key, [some, one]) => key.replace(some, one), stripDiacritics(text));

export const titleAndAuthor = (name, author) => [
  h("bdi.name", { title: name }, name),
  author && author !== name && [" ", h("bdi.author", {}, author)],
];

/** Return a box that filters rows by name, in any script or popular spelling. It calls `show` at once. */
export function filterBox(label, rows, namesOf, show, value = "") {
  const having = (text) => {
    const keys = [stripDiacritics, spellingKey].map((keyOf) => [keyOf, keyOf(text.trim())]);
    return rows.filter((row) =>
      keys.some(([keyOf, key], n) => (key || !n) && keyOf(namesOf(row)).includes(key)),
    );
  };
  const oninput = async () => {
    const typed = box.value;
    const found = having(typed);
    show(found);
    if (found.length || !INDIAN.test(typed)) return;
    // If the server can't read it either, the list stays empty.
    const { terms } = await fetchJson("read", { q: typed }).catch(() => ({ terms: [] }));
    if (terms.length && box.value === typed) show(having(terms.map((term) => term.text).join(" ")));
  };
  const box = h("input.field", { type: "search", placeholder: label, "aria-label": label, value, oninput });
  oninput();
  return box;
}

/** Return a function from a row of counts to its narrowing. Works of one title are told apart by author. */
export function narrowingFor(by, rows) {
  const uses = new Map();
  for (const { name } of rows) uses.set(name, (uses.get(name) ?? 0) + 1);
  return (row) => ({
    [by]: row.name,
    ...(by === "work" && uses.get(row.name) > 1 && { author: row.author }),
  });
}
