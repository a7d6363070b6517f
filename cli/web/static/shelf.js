// What the library holds: a line on the page without a search, and the list of works.

import { current, fresh, link, note, toggled } from "./address.js";
import { ask } from "./api.js";
import { chips } from "./chips.js";
import { empty, notices } from "./controls.js";
import { fill, h, plural, sum } from "./dom.js";
import { finder, titled } from "./names.js";
import { heading, numberCell, table } from "./table.js";

const INCOMPLETE = "A build is running or was stopped, so some texts may be missing.";

export async function shelf(state, signal) {
  const { files, complete, notices: onDates } = await ask("library", {}, signal);
  if (!files.length) return empty("The library is empty", "Add texts with: sandhi-index build PATH");
  const size = (name) => plural(sum(files.map((file) => file[`${name}s`])), name);
  const summary = `This library has ${plural(files.length, "text")}: ${size("passage")}, ${size("syllable")}`;
  return [
    !complete && notices([INCOMPLETE]),
    state.view === "works"
      ? h("section.works", {}, h("h2", {}, summary), works(files, onDates))
      : h("p.shelf", {}, link({ ...fresh(""), view: "works" }, {}, summary)),
  ];
}

function works(files, onDates) {
  files.sort((one, other) => one.work.localeCompare(other.work, "en"));
  const list = h("div");
  const chosen = h("div.ticked", { "aria-live": "polite" });
  // A tick leaves the list as it is, since the reader may have searched or lengthened it.
  const showTicks = () => {
    const state = current();
    for (const box of list.querySelectorAll("input")) box.checked = state.work.includes(box.value);
    fill(
      chosen,
      chips(state),
      h(
        "p.chips.key",
        {},
        state.work.length
          ? "Now search in the box above."
          : "Open a work to read it, or tick some to search only those.",
      ),
    );
  };
  const onchange = ({ target }) => {
    note({ work: toggled(current().work, target.value), keep: "1" });
    showTicks();
  };
  const [dated, sorted] = ["date", "genre"].map((fact) => files.some((file) => file[fact]));
  const draw = (file) => [
    h(
      "th",
      { scope: "row" },
      h(
        "div",
        {},
        h("input", {
          type: "checkbox",
          value: file.work,
          checked: current().work.includes(file.work),
          "aria-label": `Search in ${file.work}`,
          onchange,
        }),
        h(
          "span",
          {},
          link({ ...fresh(""), read: file.source }, {}, titled(file.work, file.author)),
          h(
            "span.file",
            {},
            h("bdi", {}, file.source),
            file.duplicate_of && [", a duplicate of ", h("bdi", {}, file.duplicate_of)],
          ),
        ),
      ),
    ),
    dated &&
      h(
        "td.fact.date",
        {},
        h("bdi", {}, file.date),
        file.model_labelled && h("abbr", { title: "model-labelled" }, "*"),
      ),
    sorted && h("td.fact.genre", {}, h("bdi", {}, file.genre)),
    numberCell(file.syllables),
  ];
  const headings = () => [
    heading("Work"),
    dated && heading("Date"),
    sorted && heading("Genre", "genre"),
    heading("Syllables", "number"),
  ];
  const show = (some) =>
    fill(
      list,
      some.length ? table("texts", "The texts", headings(), some, draw) : empty("No work has that name"),
    );
  const namesOf = (file) => [file.work, file.author, file.source, file.genre, file.tags].join(" ");
  const box = finder("Find a work, an author or a genre", files, namesOf, show, current().find);
  box.addEventListener("change", () => note({ find: box.value }));
  showTicks();
  return [box, chosen, onDates.map((notice) => h("p.key", {}, `* ${notice}`)), list];
}
