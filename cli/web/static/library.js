// What the library holds: a line on the page without a search, and the list of works.

import { currentState, link, newSearch, toggle, updateTicks, updateUrl } from "./address.js";
import { fetchJson } from "./api.js";
import { emptyState, layerLabel, narrowingChips, notices, sourceLink } from "./controls.js";
import { fill, h, plural, sum } from "./dom.js";
import { filterBox, nameElement, titleAndAuthor } from "./names.js";
import { heading, numberCell, table } from "./table.js";

const INCOMPLETE = "A build is running or was stopped, so some texts may be missing.";

/** Load the page without a search: the library's size, or the list of works. */
export async function libraryPage(state, signal) {
  const { files, complete, notices: onDates } = await fetchJson("library", {}, signal);
  if (!files.length) return emptyState("The library is empty", "Add texts with: sandhi-index build PATH");
  const size = (name) => plural(sum(files.map((file) => file[`${name}s`])), name);
  const summary = `This library has ${plural(files.length, "text")}: ${size("passage")}, ${size("syllable")}`;
  return [
    !complete && notices([INCOMPLETE]),
    state.view === "works"
      ? h("section.works", {}, h("h2", {}, summary), workList(files, onDates))
      : [narrowingChips(state), h("p.shelf", {}, link({ ...newSearch(""), view: "works" }, {}, summary))],
  ];
}

/** Return the works that a file holds: its layers, or else itself. */
const worksIn = (file) => (file.layers.length ? file.layers : [file]);

/** Return the names of the ticked works. A bare title in the address stands for every work that has it. */
function tickedWorks(files) {
  const works = files.flatMap(worksIn);
  const namesakes = (title) => works.filter((one) => one.work === title).map((one) => one.work_name);
  const names = currentState().work.flatMap((name) => (namesakes(name).length ? namesakes(name) : name));
  return [...new Set(names)];
}

const dateOf = (work) => [
  h("bdi", {}, work.date),
  work.model_labelled && h("abbr", { title: "model-labelled" }, "*"),
];

/** Return the table of works, with a filter box and checkboxes for searching only some. */
function workList(files, onDates) {
  files.sort((one, other) => one.work.localeCompare(other.work, "en"));
  const list = h("div");
  const chosen = h("div.ticked", { "aria-live": "polite" });
  // Don't redraw the list on a tick, since the user may have filtered or expanded it.
  const showTicks = () => {
    const state = currentState();
    const ticked = tickedWorks(files);
    for (const box of list.querySelectorAll("input")) box.checked = ticked.includes(box.value);
    fill(
      chosen,
      narrowingChips(state),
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
    updateTicks({ work: toggle(tickedWorks(files), target.value) });
    showTicks();
  };
  const [hasDates, hasGenres] = ["date", "genre"].map((fact) => files.some((file) => file[fact]));
  const tick = ({ work, work_name: name }) =>
    h("input", {
      type: "checkbox",
      value: name,
      checked: [name, work].some((one) => currentState().work.includes(one)),
      "aria-label": `Search in ${name}`,
      onchange,
    });
  // A tick chooses a work by its name, so layers that have other names than their file are ticked each.
  const isOneWork = (file) => worksIn(file).every((one) => one.work_name === file.work_name);
  const layerItem = (layer, file) =>
    h(
      "li",
      {},
      !isOneWork(file) && tick(layer),
      h(
        "span",
        {},
        layerLabel(layer.layer),
        (layer.work !== file.work || layer.author !== file.author) && [
          " ",
          titleAndAuthor(layer.work, layer.author),
        ],
        layer.date !== file.date && [" ", h("span.when", {}, dateOf(layer))],
      ),
    );
  const draw = (file) => [
    h(
      "th",
      { scope: "row" },
      h(
        "div",
        {},
        isOneWork(file) ? tick(file) : h("span.no-tick"),
        h(
          "span",
          {},
          link({ ...newSearch(""), read: file.source }, {}, titleAndAuthor(file.work, file.author)),
          h(
            "span.file",
            {},
            sourceLink(file),
            file.duplicate_of && [", a duplicate of ", h("bdi", {}, file.duplicate_of)],
          ),
        ),
      ),
      file.layers.length > 0 &&
        h(
          "ul.layers",
          {},
          file.layers.map((layer) => layerItem(layer, file)),
        ),
    ),
    hasDates && h("td.fact.date", {}, dateOf(file)),
    hasGenres && h("td.fact.genre", {}, nameElement("bdi", file.genre)),
    numberCell(file.syllables),
  ];
  const headings = () => [
    heading("Work"),
    hasDates && heading("Date"),
    hasGenres && heading("Genre", "genre"),
    heading("Syllables", "number"),
  ];
  const show = (some) =>
    fill(
      list,
      some.length ? table("texts", "The texts", headings(), some, draw) : emptyState("No work has that name"),
    );
  const namesOf = (file) =>
    [file, ...file.layers]
      .flatMap((one) => [one.work, one.author, one.genre, one.tags])
      .concat(file.source, file.other_names)
      .join(" ");
  const box = filterBox("Find a work, an author or a genre", files, namesOf, show, currentState().find);
  box.addEventListener("change", () => updateUrl({ find: box.value }));
  showTicks();
  return [box, chosen, onDates.map((notice) => h("p.key", {}, `* ${notice}`)), list];
}
