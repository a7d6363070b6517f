// A work, read from a reference on.

import { link, newSearch, remember } from "./address.js";
import { fetchJson } from "./api.js";
import {
  checkedForm,
  emptyState,
  highlightedText,
  layerLabel,
  narrowingChips,
  notices,
  pagerButton,
  readerState,
  sourceLink,
} from "./controls.js";
import { fill, h, keepingPlace } from "./dom.js";
import { nameElement, shownName } from "./names.js";

const PASSAGES_PER_PAGE = 40;

/** Load a page of a work. If the reference is not found, show the work's start and say why. */
export async function readerPage(state, signal) {
  const source = state.read;
  const open = (place) =>
    fetchJson("work", { source, script: state.script, limit: PASSAGES_PER_PAGE, ...place }, signal);
  let work, refusal;
  try {
    work = await open({ ref: state.ref, position: state.at });
  } catch (error) {
    if (error.status !== 400) throw error;
    [work, refusal] = [await open({}), error];
  }
  const { passages, following } = work;
  document.title = `${[shownName(work.work), !refusal && state.ref].filter(Boolean).join(" ")} · sandhi-index`;
  const draw = (passage) =>
    h(
      passage === passages[0] && state.ref && !refusal ? "div.passage.own" : "div.passage",
      { "data-layer": passage.layer },
      link(
        readerState({ ...passage, source }),
        { class: "ref" },
        h("bdi", {}, passage.ref || `line ${passage.line}`),
      ),
      highlightedText(passage.pieces),
    );
  const from = (position) => readerState({ source, position });
  const text = h(work.layers.length > 1 ? "div.layered" : "div", {}, passages.map(draw));
  const pager = h("nav.pager", { "aria-label": "Pages" });
  const earlier = h("button.link.earlier", { type: "button" });
  let first = passages[0]?.position ?? 0;
  const showFirst = () => {
    earlier.hidden = !first;
    earlier.textContent = "Read earlier";
    fill(
      pager,
      pagerButton("‹ Earlier", first > 0 && from(Math.max(first - PASSAGES_PER_PAGE, 0))),
      pagerButton("Later ›", following && from(following.position)),
    );
  };
  /** Fetch the page before the first passage, and return the function that puts it above the text. */
  const fetchEarlier = async () => {
    const position = Math.max(first - PASSAGES_PER_PAGE, 0);
    const reply = await open({ position, limit: first - position });
    return () => {
      text.prepend(...reply.passages.map(draw));
      first = position;
      showFirst();
    };
  };
  const readEarlier = async () => {
    earlier.onclick = null;
    try {
      const [top, add] = [text.firstChild, await fetchEarlier()];
      if (signal.aborted) return;
      keepingPlace(top, add);
      top.previousSibling?.firstChild.focus({ preventScroll: true });
      remember({ first });
    } catch (error) {
      earlier.textContent = `${error.message} Try again.`;
    }
    earlier.onclick = readEarlier;
  };
  earlier.onclick = readEarlier;
  showFirst();
  // Back restores the scroll position, which needs all that was read.
  while (first > (history.state?.first ?? first)) (await fetchEarlier())();
  return h(
    "article.reader",
    {},
    workHeader(work),
    notices(work.notices),
    narrowingChips(state),
    referenceForm(work, state, refusal),
    passages.length
      ? [earlier, text, pager]
      : emptyState("The work ends before this place", link(from(0), {}, "Go to its start")),
  );
}

/** Return a file's title, its catalogue facts or those of each layer, and its source. */
function workHeader(file) {
  const { work, edition, layers } = file;
  const facts = ({ author, date, model_labelled, genre }, title) =>
    [title, author, date && `${date}${model_labelled ? " (model-labelled)" : ""}`, genre]
      .filter(Boolean)
      .map((fact, n) => [n > 0 && " · ", nameElement("bdi", fact)]);
  const ofLayer = (one) =>
    h("p.author", {}, layerLabel(one.layer), " ", facts(one, one.work !== work && one.work));
  return h(
    "header",
    {},
    h("h2", {}, nameElement("bdi", work)),
    layers.length ? layers.map(ofLayer) : h("p.author", {}, facts(file)),
    h("p.file", {}, edition && [h("bdi", {}, edition), " · "], sourceLink(file)),
  );
}

/** Return the form for going to a reference. */
function referenceForm({ source, passages }, state, refusal) {
  const example = passages.findLast((passage) => passage.ref)?.ref ?? "line 120";
  const box = h("input.field", {
    "data-key": "ref",
    placeholder: example,
    value: state.ref ?? "",
    autocapitalize: "none",
    spellcheck: "false",
  });
  return checkedForm(
    "form.tools",
    box,
    [h("label", {}, "Reference ", box), h("button.button", {}, "Go")],
    (ref) => fetchJson("work", { source, ref, limit: 1 }),
    (ref) => ({ ...newSearch(""), read: source, ref }),
    refusal,
  );
}
