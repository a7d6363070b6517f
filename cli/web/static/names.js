// The names of works and authors: showing them in the chosen script, and finding them in a list.

import { fetchJson } from "./api.js";
import { h, languageOf } from "./dom.js";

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

let inScript = new Map();

/** Fetch how a script writes the library's names, for `shownName`. */
export async function loadNames(script, signal) {
  const { shown } = script ? await fetchJson("names", { script }, signal) : { shown: {} };
  inScript = new Map(Object.entries(shown));
}

/** Return a title, an author or a genre in the chosen script. */
export const shownName = (name) => inScript.get(name) ?? name;

/**
 * Return the parts of a hit's or a parallel's citation: its `name` in the chosen script, such as "Śaṅkara on
 * Brahmasūtra", the `rest`, and whether the name has the author.
 */
export function citationParts({ citation, work, author, commentary_on: root }) {
  const isOnRoot = Boolean(root) && citation.startsWith(`${author || work} on ${root}`);
  const names = isOnRoot ? [author || work, root] : [work];
  const rest = citation.slice(names.join(" on ").length);
  return { name: names.map(shownName).join(" on "), rest, hasAuthor: isOnRoot };
}

export function shownCitation(hit) {
  const { name, rest } = citationParts(hit);
  return name + rest;
}

/** Return an element, "bdi.class", that shows a name in the chosen script and its font. */
export function nameElement(tag, name) {
  const shown = shownName(name);
  return h(tag, { title: name, lang: shown === name ? null : languageOf(shown) }, shown);
}

export const titleAndAuthor = (name, author) => [
  nameElement("bdi.name", name),
  author && author !== name && [" ", nameElement("bdi.author", author)],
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
