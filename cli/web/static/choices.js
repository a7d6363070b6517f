// A list of works, authors or words with their hits, from which to narrow the search.

import { changed, current, go, link, toggled } from "./address.js";
import { figure, fill, h, unseen } from "./dom.js";
import { finder } from "./names.js";

const FEW = 6;

/** By its title, what was typed to find a row in each list that was opened in full. It outlasts a tick. */
export const lengthened = new Map();

/**
 * A row has a `label`, the `names` to find it by, its totals and the `narrowing` that leads to it alone.
 * With a `fact` and a `name`, it can be ticked beside others.
 */
export function choices(title, rows, state, { isCut, extra } = {}) {
  const list = h("ul");
  const show = (some) =>
    fill(list, some.length ? some.map((row) => item(row, state)) : h("li.waiting", {}, "None."));
  const inFull = () => {
    const box = finder("Find", rows, (row) => row.names, show, lengthened.get(title));
    box.addEventListener("input", () => lengthened.set(title, box.value));
    list.classList.add("long");
    return box;
  };
  if (lengthened.has(title)) return [inFull(), list, extra];
  const onclick = () => {
    lengthened.set(title, "");
    list.before(inFull());
    all.replaceWith(extra ?? "");
    list.previousSibling.focus();
  };
  const all = h(
    "button.link",
    { type: "button", onclick },
    `${isCut ? "The commonest" : "All"} ${figure(rows.length)}`,
  );
  const isLong = rows.length > FEW + 1;
  show(rows.filter((row, n) => !isLong || n < FEW || isTicked(row, state)));
  return [list, isLong && all];
}

const isTicked = ({ fact, name }, state) => Boolean(fact) && state[fact].includes(name);

function item(row, state) {
  const { label, likely, possible, narrowing, fact, name } = row;
  const chosen = Object.entries(narrowing).every(([key, value]) => [state[key]].flat().includes(value));
  const changes = chosen
    ? Object.keys(narrowing).map((key) => [key, key === fact ? toggled(state[fact], name) : null])
    : Object.entries(narrowing);
  const tick = () =>
    h("input", {
      type: "checkbox",
      checked: isTicked(row, state),
      "aria-label": `Search in ${row.title}`,
      "data-key": `${fact} ${row.names}`,
      onchange: () => go(changed({ [fact]: toggled(current()[fact], name), keep: "1" })),
    });
  return h(
    "li",
    {},
    fact && tick(),
    link(
      changed(Object.fromEntries(changes)),
      { "aria-current": chosen ? "true" : null },
      h("span.label", {}, label),
      " ",
      h(
        "span.tally",
        {},
        h("b", {}, figure(likely)),
        unseen(" likely"),
        possible > 0 && [` + ${figure(possible)}`, unseen(" possible")],
      ),
    ),
  );
}
