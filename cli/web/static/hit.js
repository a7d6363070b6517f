// An opened hit: its place in the work, the sūtras that explain it, and its citation.

import { currentState, link, newSearch } from "./address.js";
import { fetchJson } from "./api.js";
import { highlightedText, readerState, sourceLink, sutraList } from "./controls.js";
import { fill, h, keepingPlace, sanskrit } from "./dom.js";
import { citationParts, shownCitation, shownName } from "./names.js";

const INITIAL_CONTEXT = 2;
const CONTEXT_STEP = 5;
const LONGEST_QUOTATION = 600;

/** Return what an opened hit shows: the passages around it, its explanation and its citation. */
export function hitDetails(hit, sutras) {
  const passages = h("div.passages", {
    tabindex: 0,
    role: "region",
    "aria-label": `Around ${shownCitation(hit)}`,
  });
  let quoted = hit.excerpt.join("");
  loadContext(hit, passages, (whole) => {
    if (whole.length <= LONGEST_QUOTATION) quoted = whole;
  });
  return h(
    "div.opened",
    {},
    passages,
    h(
      "div.apparatus",
      {},
      explanation(hit, sutras),
      citation(hit, () => quoted),
    ),
  );
}

/** Fill the panel with the passages around a hit, and pass its own passage's text to `onPassage`. */
async function loadContext(hit, panel, onPassage) {
  const around = (parameters) =>
    fetchJson("context", { source: hit.source, script: currentState().script, ...parameters });
  const draw = (passages) => passages.map((passage) => paragraph(passage, hit));

  /** Return a button that replaces itself with more passages. `step` is -1 or 1. */
  const moreButton = (from, step) => {
    const [side, otherSide] = step < 0 ? ["before", "after"] : ["after", "before"];
    const onclick = async () => {
      button.onclick = null;
      try {
        const reply = await around({
          position: String(from + step),
          [side]: CONTEXT_STEP - 1,
          [otherSide]: "0",
        });
        const next = reply[`more_${side}`] && moreButton(from + step * CONTEXT_STEP, step);
        const added = draw(reply.passages);
        const add = (...elements) => button.replaceWith(...elements.filter(Boolean));
        if (step < 0) keepingPlace(button.nextSibling, () => add(next, ...added), panel);
        else add(...added, next);
        (next || panel).focus({ preventScroll: true });
      } catch (error) {
        button.textContent = `${error.message} Try again.`;
        button.onclick = onclick;
      }
    };
    const button = h("button.link", { type: "button" }, step < 0 ? "Read earlier" : "Read on");
    button.onclick = onclick;
    return button;
  };

  fill(panel, h("p.waiting", {}, "Fetching the passage…"));
  try {
    const { position, start, end, grade } = hit;
    const marks = (hit.marks ?? [[start, end, grade]]).map((mark) => mark.join("-")).join(" ");
    const reply = await around({
      position: String(position),
      marks,
      before: INITIAL_CONTEXT,
      after: INITIAL_CONTEXT,
    });
    fill(
      panel,
      reply.more_before && moreButton(position - INITIAL_CONTEXT, -1),
      draw(reply.passages),
      reply.more_after && moreButton(position + INITIAL_CONTEXT, 1),
    );
    onPassage(reply.passages.find((passage) => passage.position === position).parts.join(""));
    const mark = panel.querySelector("mark");
    if (mark) panel.scrollTop = mark.offsetTop - panel.clientHeight / 2;
  } catch (error) {
    const onclick = () => {
      panel.focus({ preventScroll: true });
      loadContext(hit, panel, onPassage);
    };
    const again = h("button.button", { type: "button", onclick }, "Try again");
    fill(panel, h("p.wrong", { role: "alert" }, error.message), again);
  }
}

/** Return a passage with its reference, emphasised if it is the hit's own. */
function paragraph({ ref, pieces, position, layer }, hit) {
  return h(
    position === hit.position ? "div.passage.own" : "div.passage",
    { "data-layer": layer },
    h("bdi.ref", {}, ref),
    highlightedText(pieces),
  );
}

/** Return a hit's words and the sūtras that changed them. */
function explanation(hit, sutras) {
  const words = hit.words ?? [hit];
  const rules = [...new Set(words.flatMap((word) => word.rules))];
  const remarks = [...new Set(words.flatMap((word) => word.remarks))];
  return h(
    words.length > 1 ? "div.words" : "div",
    {},
    words.map(wordDetails),
    h("h3", {}, "Sandhi"),
    remarks.map((remark) => h("p.remark", {}, remark)),
    rules.length
      ? sutraList(rules, sutras)
      : !remarks.length &&
          h("p", {}, words.length > 1 ? "The words stand unchanged." : "The word stands unchanged."),
  );
}

/** Return a word with its headword, parse and grade. */
function wordDetails(word) {
  const grammar = word.grammar_in_words || word.note;
  const lemma = link(
    { ...newSearch(`lemma:${word.headword}`), scheme: null },
    { title: "All its forms" },
    sanskrit(word.shown_headword),
  );
  return h(
    "div",
    {},
    h("p.lemma", {}, sanskrit(word.shown), word.headword && [h("i", {}, " from "), lemma]),
    grammar && h("p.grammar", {}, grammar),
    h(
      "p.grade",
      {},
      `${word.grade === "likely" ? "Likely" : "Possible"}, with a score of ${word.score.toFixed(2)}`,
    ),
  );
}

/** Return a hit's source, with buttons to copy its citation and to find its parallels. */
function citation(hit, quotation) {
  const author = !citationParts(hit).hasAuthor && shownName(hit.author);
  const source = [author, shownCitation(hit)].filter(Boolean).join(", ");
  const cited = [source, hit.edition, `e-text: ${hit.url || hit.source}`].filter(Boolean).join("; ");
  const said = h("span.said", { role: "status" });
  const copier = (title, text) => {
    const onclick = async () => {
      said.textContent = (await copy(text())) ? "Copied." : "The browser doesn’t allow copying.";
    };
    return h("button.button", { type: "button", onclick }, title);
  };
  return h(
    "div",
    {},
    h("h3", {}, "Source"),
    h("p", {}, link(readerState(hit), { title: "Open the work here" }, h("bdi", {}, source))),
    hit.edition && h("p.edition", { title: hit.edition }, h("bdi", {}, hit.edition)),
    h("p.file", {}, sourceLink(hit), `, line ${hit.line}`),
    h(
      "p.actions",
      {},
      copier("Copy citation", () => `${quotation().trim()}\n(${cited})`),
      link(
        { ...newSearch(hit.wording), scheme: null, view: "parallels" },
        { class: "button" },
        "Find parallels",
      ),
      said,
    ),
  );
}

/** Copy a text to the clipboard, and return whether that worked. */
async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // A page served to another computer without HTTPS has no navigator.clipboard.
    const supply = (event) => {
      event.clipboardData.setData("text/plain", text);
      event.preventDefault();
    };
    document.addEventListener("copy", supply);
    const done = document.execCommand("copy");
    document.removeEventListener("copy", supply);
    return done;
  }
}
