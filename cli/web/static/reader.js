// A work, read from a reference on.

import { link, navigate, newSearch } from "./address.js";
import { fetchJson } from "./api.js";
import { emptyState, highlightedText, notices, pagerButton, readerState } from "./controls.js";
import { h } from "./dom.js";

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
  document.title = `${[work.work, !refusal && state.ref].filter(Boolean).join(" ")} · sandhi-index`;
  const draw = (passage, n) =>
    h(
      n === 0 && state.ref && !refusal ? "div.passage.own" : "div.passage",
      {},
      link(
        readerState({ ...passage, source }),
        { class: "ref" },
        h("bdi", {}, passage.ref || `line ${passage.line}`),
      ),
      highlightedText(passage.pieces),
    );
  const first = passages[0]?.position ?? 0;
  const from = (position) => readerState({ source, position });
  const pager = () =>
    h(
      "nav.pager",
      { "aria-label": "Pages" },
      pagerButton("‹ Earlier", first > 0 && from(Math.max(first - PASSAGES_PER_PAGE, 0))),
      pagerButton("Later ›", following && from(following.position)),
    );
  return h(
    "article.reader",
    {},
    workHeader(work),
    notices(work.notices),
    referenceForm(work, state),
    refusal && h("p.wrong", { role: "alert" }, refusal.message),
    passages.length
      ? [
          first > 0 &&
            link(from(Math.max(first - PASSAGES_PER_PAGE, 0)), { class: "link earlier" }, "Read earlier"),
          passages.map(draw),
          pager(),
        ]
      : emptyState("The work ends before this place", link(from(0), {}, "Go to its start")),
  );
}

/** Return a work's title, catalogue facts and file. */
function workHeader({ work, author, date, model_labelled, genre, edition, source }) {
  const facts = [author, date && `${date}${model_labelled ? " (model-labelled)" : ""}`, genre].filter(
    Boolean,
  );
  return h(
    "header",
    {},
    h("h2", {}, h("bdi", {}, work)),
    h(
      "p.author",
      {},
      facts.map((fact, n) => [n > 0 && " · ", h("bdi", {}, fact)]),
    ),
    h("p.file", {}, edition && [h("bdi", {}, edition), " · "], h("bdi", {}, source)),
  );
}

/** Return the form for going to a reference. */
function referenceForm({ source, passages }, state) {
  const example = passages.findLast((passage) => passage.ref)?.ref ?? "line 120";
  const box = h("input.field", {
    "data-key": "ref",
    placeholder: example,
    value: state.ref ?? "",
    autocapitalize: "none",
    spellcheck: "false",
  });
  const onsubmit = (event) => {
    event.preventDefault();
    navigate({ ...newSearch(""), read: source, ref: box.value.trim() });
  };
  return h("form.tools", { onsubmit }, h("label", {}, "Reference ", box), h("button.button", {}, "Go"));
}
