// The names of works and authors: showing them, finding them in a list, and narrowing to them.

import { h } from "./dom.js";

export const NO_AUTHOR = "No author named";

const bare = (text) =>
  text
    .toLowerCase()
    .normalize("NFD")
    .replace(/[\u0300-\u036f]/g, "");

export const titled = (name, author) => [
  h("bdi.name", { title: name }, name || NO_AUTHOR),
  author && author !== name && [" ", h("bdi.author", {}, author)],
];

/** A box whose text picks rows by their names, without regard to diacritics. */
export function finder(label, rows, namesOf, show) {
  const oninput = ({ target }) => {
    const part = bare(target.value.trim());
    show(rows.filter((row) => bare(namesOf(row)).includes(part)));
  };
  return h("input.field", { type: "search", placeholder: label, "aria-label": label, oninput });
}

/** Gives the narrowing for a row of counts. Works of the same title are told apart by their authors. */
export function narrowingFor(by, rows) {
  const uses = new Map();
  for (const { name } of rows) uses.set(name, (uses.get(name) ?? 0) + 1);
  return (row) => ({
    [by]: row.name,
    ...(by === "work" && uses.get(row.name) > 1 && { author: row.author }),
  });
}
