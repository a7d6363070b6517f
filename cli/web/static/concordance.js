// The concordance: one line a hit, aligned on the match. For several words, one entry a passage.

import { currentState, link, navigate, searchParameters, updateUrl, withChanges } from "./address.js";
import { fetchJson } from "./api.js";
import {
  dropdown,
  emptyState,
  exportLinks,
  highlightedText,
  hitsOfRow,
  layerLabel,
  likelyOnly,
  pagerButton,
} from "./controls.js";
import {
  formatNumber,
  h,
  languageOf,
  largest,
  plural,
  sanskrit,
  screenReaderText,
  stepFocus,
} from "./dom.js";
import { hitDetails } from "./hit.js";
import { nameElement, shownCitation, titleAndAuthor } from "./names.js";

const HITS_PER_PAGE = 50;
const HEADWORDS_PER_PAGE = 15;
/** The fields that tell the layers of a file apart, and so its several commentators. */
const SECTION = ["source", "layer", "work", "author"];
const SORTS = [
  ["best", "best first"],
  ["grade", "likely first"],
  ["score", "surest first"],
  ["place", "place in the work"],
  ["date", "date"],
  ["left", "letters to the left"],
  ["right", "letters to the right"],
];

/** Load the Concordance view. */
export async function concordanceView(state, signal, terms) {
  const hasHeadwords = terms.length > 0 && terms.every((term) => term.by_headword);
  const byHeadword = hasHeadwords && state.sort === "headword";
  const sort = (state.sort !== "headword" && state.sort) || "best";
  const parameters = { ...searchParameters(state), sort };
  const limit = byHeadword ? HEADWORDS_PER_PAGE : HITS_PER_PAGE;
  const group = byHeadword ? "headword" : "passage";
  // An opened hit is numbered among all the hits, so a search that stops early can't show it.
  const page = { offset: state.offset, limit, group, glance: !state.hit && "1" };
  const reply = await fetchJson("search", { ...parameters, ...page }, signal);
  const offset = Number(state.offset ?? 0);
  const shown = (reply.headwords ?? reply.hits).length;
  const beyond = emptyState("There are not so many hits", link(withChanges({}), {}, "Go to the first page"));
  return {
    totals: reply,
    tools: [
      dropdown("Order", "sort", hasHeadwords ? [...SORTS, ["headword", "headword"]] : SORTS),
      likelyOnly(),
      offset > 0 && h("span", {}, `From ${reply.group} ${formatNumber(offset + 1)}`),
      exportLinks("search", parameters),
    ],
    body: shown
      ? [hitList(reply, sort, offset), !reply.estimate && pager(offset, shown, reply.group_count, limit)]
      : beyond,
  };
}

/** Return a page of hits, under headings for their grade, headword or work. */
function hitList({ hits, sutras, group, headwords, estimate }, sort, offset) {
  const byWork = !headwords && ["best", "grade", "place", "date"].includes(sort);
  const byGrade = group === "hit" && ["best", "grade", "score"].includes(sort);
  const isEdition = (hit) => hits.some((other) => other.work === hit.work && other.source !== hit.source);
  const commented = new Set(hits.filter((hit) => hit.layer === "commentary").map((hit) => hit.source));
  const items = hits.map((hit, n) => {
    const last = hits[n - 1];
    const turns = byGrade && hit.grade === "possible" && last?.grade !== hit.grade;
    const opensWork = byWork && (turns || SECTION.some((field) => last?.[field] !== hit[field]));
    const isRoot = hit.layer === "text" && commented.has(hit.source);
    return [
      turns &&
        h("h2.turn", {}, "Possible hits ", h("span", {}, "The letters fit, but may belong to other words.")),
      headwords &&
        last?.headword !== hit.headword &&
        headwordHeading(headwords.find(({ text }) => text === hit.headword)),
      opensWork &&
        h(
          "h2.work",
          {},
          sort === "date" && [h("bdi.date", {}, hit.date || "No date"), " "],
          titleAndAuthor(hit.work, hit.author),
          commented.has(hit.source) && [" ", layerLabel(hit.layer)],
          isEdition(hit) && [" ", h("bdi.file", {}, hit.source)],
        ),
      hitRow(hit, !estimate && String(offset + n + 1), !byWork, isRoot, sutras),
    ];
  });
  const longestRef = largest(hits.map((hit) => hit.ref.length));
  const kinds = [
    !byWork && ".mixed",
    group !== "passage" && hits.some((hit) => hit.grammar_brief) && ".parsed",
  ];
  return h(`div.concordance${kinds.filter(Boolean).join("")}`, { onkeydown, "--ref": longestRef }, items);
}

/** Return a headword's heading, with a link to all its hits. */
function headwordHeading({ shown, likely, possible, opens }) {
  const all = link(
    hitsOfRow(opens, { sort: null }),
    {},
    `${formatNumber(likely)} likely, ${plural(likely + possible, "hit")} in all`,
  );
  return h("h2.work", {}, h("b", {}, sanskrit(shown)), " ", h("span.file", {}, all));
}

const onOneLine = (text) => text.replace(/\s+/g, " ");

/** Return a hit's text on one line, aligned on the match, and its parse. */
function keywordInContext(hit) {
  const [before, match, after] = hit.excerpt.map(onOneLine);
  return [
    h(
      "span.line",
      { lang: languageOf(match) },
      h("span.before", {}, h("span", {}, before)),
      h("span.onward", {}, h(`mark.${hit.grade}`, {}, match), h("span.after", {}, after)),
    ),
    hit.grammar_brief && h("span.parse", { title: hit.grammar_in_words }, hit.grammar_brief),
  ];
}

/** Return one hit, which opens to show its details. `number` is what the URL records when it is open. */
function hitRow(hit, number, namesWork, isRoot, sutras) {
  const summary = h(
    isRoot ? "summary.root" : "summary",
    {},
    h(
      "span.place",
      { title: shownCitation(hit) },
      namesWork && [nameElement("bdi.name", hit.work), " "],
      h("bdi.ref", {}, hit.ref),
      isRoot && namesWork && screenReaderText(" root text"),
    ),
    h(
      "span.doubt",
      {},
      (hit.words ?? [hit]).some(({ grade }) => grade === "possible") && [
        h("span", { "aria-hidden": "true" }, "?"),
        screenReaderText("possible"),
      ],
    ),
    hit.pieces ? highlightedText(hit.pieces, "span.whole") : keywordInContext(hit),
  );
  const ontoggle = () => {
    if (!details.isConnected) return;
    if (details.open && !summary.nextSibling) details.append(hitDetails(hit, sutras));
    if (number && (details.open || currentState().hit === number)) updateUrl({ hit: details.open && number });
  };
  const details = h("details.hit", { open: currentState().hit === number ? "" : null, ontoggle }, summary);
  return details;
}

/** Move between the hits with the arrow keys, and close one with Escape. */
function onkeydown(event) {
  const way = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  const hit = event.target.closest(".hit");
  if (way && event.target.matches("summary")) {
    if (stepFocus([...event.currentTarget.querySelectorAll("summary")], way)) event.preventDefault();
  } else if (event.key === "Escape" && hit) {
    hit.open = false;
    hit.firstChild.focus();
  }
}

/** Return the controls for paging, or null if all fits on one page. */
function pager(offset, shown, total, size) {
  const range = h(
    "span.range",
    {},
    `${formatNumber(offset + 1)}–${formatNumber(offset + shown)} of ${formatNumber(total)}`,
  );
  if (shown === total) return null;
  const pages = Math.ceil(total / size);
  const box = h("input.field", {
    type: "number",
    min: 1,
    max: pages,
    required: "",
    value: Math.ceil(offset / size) + 1,
  });
  const onsubmit = (event) => {
    event.preventDefault();
    navigate(withChanges({ offset: (box.valueAsNumber - 1) * size }));
  };
  return h(
    "nav.pager",
    { "aria-label": "Pages" },
    range,
    pagerButton("‹ Previous", offset > 0 && withChanges({ offset: Math.max(offset - size, 0) })),
    h("form", { onsubmit }, h("label", {}, "Page ", box, ` of ${formatNumber(pages)}`)),
    pagerButton("Next ›", offset + shown < total && withChanges({ offset: offset + size })),
  );
}
