// The passages that hold nearly a text, each collated with it.

import { link, pick, withChanges } from "./address.js";
import { fetchJson } from "./api.js";
import { emptyState, exportLinks, footnote, highlightedText, layerLabel, readerState } from "./controls.js";
import { h, languageOf, screenReaderText } from "./dom.js";
import { citationParts, nameElement } from "./names.js";

const INITIAL_PARALLELS = 20;
const MAX_PARALLELS = 200;

/** Load the Parallels view. */
export async function parallelsView(state, signal) {
  const parameters = pick(state, ["q", "script", "scheme"]);
  const limit = state.all === "1" ? MAX_PARALLELS : INITIAL_PARALLELS;
  const reply = await fetchJson("parallels", { ...parameters, limit }, signal);
  const none = emptyState(
    "No passage is close to this text",
    "A search for a few of its rarer words may find it.",
  );
  const more =
    limit < MAX_PARALLELS
      ? h(
          "p.rest",
          {},
          link(withChanges({ all: "1" }), { class: "button", "data-key": `parallel ${limit}` }, "Show more"),
        )
      : footnote(`These are the closest ${MAX_PARALLELS}. An export has all.`);
  const key = h(
    "span",
    {},
    h("mark.differs", {}, "Words that differ"),
    " are marked. Sandhi, spacing and script are no difference.",
  );
  return {
    totals: reply,
    tools: reply.parallels.length > 0 && [key, exportLinks("parallels", parameters)],
    body: reply.parallels.length ? [collations(reply.parallels), reply.has_more && more] : none,
  };
}

/** Return the parallels, with a heading before the first one that is only possible. */
export function collations(found) {
  const isEdition = (one) =>
    found.some((other) => other.citation === one.citation && other.source !== one.source);
  const items = found.map((parallel, n) => [
    parallel.grade === "possible" &&
      found[n - 1]?.grade !== "possible" &&
      h("h2.turn", {}, "Possible parallels ", h("span", {}, "Only partly the same, or alike by chance.")),
    collation(parallel, n, isEdition(parallel)),
  ]);
  return h("div.parallels", {}, items);
}

/** Return a citation with its reference in other type, since a title may end in a number. */
const formatCitation = ({ name, rest }) =>
  rest.startsWith(" ")
    ? [h("bdi.name", { lang: languageOf(name) }, name), " ", h("bdi.ref", {}, rest.slice(1))]
    : h("bdi.name", {}, name + rest);

/** Return one parallel: its similarity, its citation, and both texts with their differences marked. */
function collation(parallel, n, namesFile) {
  const { similarity, author, layer, swapped, apparatus, source } = parallel;
  const cited = citationParts(parallel);
  const text = (label, pieces) => [h("dt", {}, label), h("dd", {}, highlightedText(pieces))];
  return h(
    "article.parallel",
    {},
    h(
      "h3",
      {},
      h(
        "span.similarity",
        { title: "Similarity, from 0 to 1" },
        screenReaderText("Similarity "),
        similarity.toFixed(2),
      ),
      h(
        "span",
        {},
        link(
          readerState(parallel),
          { title: `Read on in ${source}`, "data-key": `parallel ${n}` },
          formatCitation(cited),
        ),
        author && !cited.hasAuthor && [" ", nameElement("bdi.author", author)],
        layer === "commentary" && !cited.hasAuthor && [" ", layerLabel(layer)],
        namesFile && [" ", h("bdi.file", {}, source)],
        swapped && [" ", h("span.file", {}, "halves swapped")],
      ),
    ),
    h(
      "dl",
      {},
      apparatus
        ? [text("Yours", parallel.sought_pieces), text("There", parallel.pieces)]
        : text("Same", parallel.pieces),
    ),
  );
}
