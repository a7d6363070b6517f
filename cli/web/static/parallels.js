// The passages that hold nearly a text, each collated with it.

import { changed, link, pick } from "./address.js";
import { ask } from "./api.js";
import { empty, exporter, footnote } from "./controls.js";
import { h, unseen } from "./dom.js";
import { marked, toReader } from "./passages.js";

const AT_FIRST = 20;
const MOST = 200;

export async function parallels(state, signal) {
  const parameters = pick(state, ["q", "script", "scheme"]);
  const limit = state.all === "1" ? MOST : AT_FIRST;
  const reply = await ask("parallels", { ...parameters, limit }, signal);
  const none = empty(
    "No passage is close to this text",
    "A search for a few of its rarer words may find it.",
  );
  const more =
    limit < MOST
      ? h("p.rest", {}, link(changed({ all: "1" }), { class: "button" }, "Show more"))
      : footnote(`These are the closest ${MOST}. An export has all.`);
  const key = h(
    "span",
    {},
    h("mark.differs", {}, "Words that differ"),
    " are marked. Sandhi, spacing and script are no difference.",
  );
  return {
    totals: reply,
    tools: reply.parallels.length > 0 && [key, exporter("parallels", parameters)],
    body: reply.parallels.length ? [collations(reply.parallels), reply.has_more && more] : none,
  };
}

export function collations(found) {
  const items = found.map((parallel, n) => [
    parallel.grade === "possible" &&
      found[n - 1]?.grade !== "possible" &&
      h("h2.turn", {}, "Possible parallels ", h("span", {}, "Only partly the same, or alike by chance.")),
    collation(parallel),
  ]);
  return h("div.parallels", {}, items);
}

/** A title may end in a number, so the reference is set in other type. */
const cited = (citation, work) =>
  citation.startsWith(`${work} `)
    ? [h("bdi.name", {}, work), " ", h("bdi.ref", {}, citation.slice(work.length + 1))]
    : h("bdi.name", {}, citation);

function collation(parallel) {
  const { similarity, citation, work, author, swapped, apparatus, source } = parallel;
  const text = (label, pieces) => [h("dt", {}, label), h("dd", {}, marked(pieces))];
  return h(
    "article.parallel",
    {},
    h(
      "h3",
      {},
      h(
        "span.similarity",
        { title: "Similarity, from 0 to 1" },
        unseen("Similarity "),
        similarity.toFixed(2),
      ),
      h(
        "span",
        {},
        link(toReader(parallel), { title: `Read on in ${source}` }, cited(citation, work)),
        author && [" ", h("bdi.author", {}, author)],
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
