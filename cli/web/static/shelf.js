// What the library holds, for the page without a search.

import { ask } from "./api.js";
import { empty } from "./controls.js";
import { fill, h, plural, sum } from "./dom.js";
import { finder, titled } from "./names.js";
import { heading, numberCell, table } from "./table.js";

export async function shelf(signal) {
  const { files, complete } = await ask("library", {}, signal);
  if (!files.length) return empty("The library is empty", "Add texts with: sandhi-index build PATH");
  files.sort((one, other) => one.work.localeCompare(other.work, "en"));
  const list = h("div");
  const draw = (file) => [
    h("th", { scope: "row" }, titled(file.work, file.author)),
    h("td.file", {}, h("bdi", {}, file.source)),
    numberCell(file.passages),
    numberCell(file.syllables),
  ];
  const headings = () => [
    heading("Work"),
    heading("File", "file"),
    heading("Passages", "number"),
    heading("Syllables", "number"),
  ];
  const show = (some) => fill(list, table("texts", "The texts", headings(), some, draw));
  show(files);
  const size = (name) => plural(sum(files.map((file) => file[`${name}s`])), name);
  return [
    !complete && h("p.notice", {}, "A build is running or was stopped, so some texts may be missing."),
    h(
      "details.shelf",
      {},
      h(
        "summary",
        {},
        `This library has ${plural(files.length, "text")}: ${size("passage")}, ${size("syllable")}`,
      ),
      finder("Find a work or an author", files, (file) => `${file.work} ${file.author} ${file.source}`, show),
      list,
    ),
  ];
}
