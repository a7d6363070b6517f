// A work, read from a reference on.

import { fresh, go, link } from "./address.js";
import { ask } from "./api.js";
import { empty, notices, step } from "./controls.js";
import { h } from "./dom.js";
import { marked, toReader } from "./passages.js";

const PAGE = 40;

export async function reader(state, signal) {
  const source = state.read;
  const open = (place) => ask("work", { source, script: state.script, limit: PAGE, ...place }, signal);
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
        toReader({ ...passage, source }),
        { class: "ref" },
        h("bdi", {}, passage.ref || `line ${passage.line}`),
      ),
      marked(passage.pieces),
    );
  const first = passages[0]?.position ?? 0;
  const from = (position) => toReader({ source, position });
  const pager = () =>
    h(
      "nav.pager",
      { "aria-label": "Pages" },
      step("‹ Earlier", first > 0 && from(Math.max(first - PAGE, 0))),
      step("Later ›", following && from(following.position)),
    );
  return h(
    "article.reader",
    {},
    titlePage(work),
    notices(work.notices),
    goTo(work, state),
    refusal && h("p.wrong", { role: "alert" }, refusal.message),
    passages.length
      ? [
          first > 0 && link(from(Math.max(first - PAGE, 0)), { class: "link earlier" }, "Read earlier"),
          passages.map(draw),
          pager(),
        ]
      : empty("The work ends before this place", link(from(0), {}, "Go to its start")),
  );
}

function titlePage({ work, author, date, model_labelled, genre, edition, source }) {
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

function goTo({ source, passages }, state) {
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
    go({ ...fresh(""), read: source, ref: box.value.trim() });
  };
  return h("form.tools", { onsubmit }, h("label", {}, "Reference ", box), h("button.button", {}, "Go"));
}
