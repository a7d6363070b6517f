// The names of works and authors: showing them, finding them in a list, and narrowing to them.

import { h } from "./dom.js";

const bare = (text) =>
  text
    .toLowerCase()
    .normalize("NFD")
    .replace(/[\u0300-\u036f]/g, "");

export const titled = (name, author) => [
  h("bdi.name", { title: name }, name),
  author && author !== name && [" ", h("bdi.author", {}, author)],
];

/** A box whose text picks rows by their names, without regard to diacritics. It shows them at once. */
export function finder(label, rows, namesOf, show, value = "") {
  const oninput = () => {
    const part = bare(box.value.trim());
    show(rows.filter((row) => bare(namesOf(row)).includes(part)));
  };
  const box = h("input.field", { type: "search", placeholder: label, "aria-label": label, value, oninput });
  oninput();
  return box;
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
