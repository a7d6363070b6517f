// Draws the page that the address describes, at the start and after every change.

import { current, fresh, go, hrefOf, isNarrowed, isSet, link, note, watch } from "./address.js";
import { latestOnly } from "./api.js";
import { setUpBox, showQuery, showRefusal } from "./box.js";
import { empty } from "./controls.js";
import { byId, fill, focusKey, h } from "./dom.js";
import { reader } from "./reader.js";
import { results, viewOf } from "./results.js";
import { shelf } from "./shelf.js";

const answer = byId("answer");
const examples = [...document.querySelectorAll(".example")];
const LONGEST_TITLE = 60;
const nextSignal = latestOnly();
let drawn = {};

async function draw(scrolled) {
  const signal = nextSignal();
  const state = current();
  frame(state);
  wait(state);
  const focused = document.activeElement;
  const lost = answer.contains(focused) || focused.matches(".example");
  let content = null;
  try {
    content = await (state.q ? results : state.read ? reader : shelf)(state, signal);
  } catch (error) {
    if (signal.aborted) return;
    // A narrowing that can't be read, such as a date, is no fault of the query.
    if (error.status === 400 && state.q && !isSet(state, "date")) showRefusal(state.q, error);
    else content = failure(error, state);
  }
  if (signal.aborted) return;
  put(content, lost && focused);
  document.body.classList.toggle("refused", !content);
  showHelp();
  scrollFor(state, scrolled);
  drawn = state;
}

/** All that doesn't wait for the server. */
function frame(state) {
  document.title = state.q
    ? `${state.q.slice(0, LONGEST_TITLE)} · ${viewOf(state).title} · sandhi-index`
    : "sandhi-index";
  document.body.classList.toggle("home", !state.q && !state.read && state.view !== "works");
  byId("script").value = state.script ?? "";
  byId("home").setAttribute("href", hrefOf(fresh("")));
  byId("works").setAttribute("href", hrefOf({ ...fresh(""), view: "works" }));
  for (const example of examples) example.setAttribute("href", hrefOf(fresh(example.textContent)));
  if (state.q !== drawn.q) byId("more").setAttribute("aria-expanded", false);
  showQuery(state);
  showHelp();
}

function showHelp() {
  const asked = byId("more").getAttribute("aria-expanded") === "true";
  byId("options").hidden = !asked;
  byId("help").hidden = !asked && !document.body.matches(".home, .refused");
}

/** The old answer stays, dimmed, until the new one comes. */
function wait(state) {
  if (state.read !== drawn.read || !state.q !== !drawn.q || (!state.q && state.view !== drawn.view))
    fill(answer);
  answer.dataset.doing = !state.q
    ? ""
    : viewOf(state).slow
      ? "Counting neighbours. This can take some seconds…"
      : "Searching…";
  answer.setAttribute("aria-busy", true);
}

/** Show the content, and keep the keyboard's place in it. `earlier` had the focus when it was asked for. */
function put(content, earlier) {
  const active = document.activeElement;
  const focused =
    answer.contains(active) || active.matches(".example") ? active : active === document.body && earlier;
  fill(answer, content);
  answer.setAttribute("aria-busy", false);
  byId("status").textContent = byId("totals")?.textContent ?? "";
  if (focused && !focusKey(answer, focused.dataset.key, { preventScroll: true }))
    answer.focus({ preventScroll: true });
}

function scrollFor(state, scrolled) {
  const onlyScript = state.script !== drawn.script && state.q === drawn.q;
  if (scrolled !== undefined) scrollTo(0, scrolled);
  else if (state.hit && !onlyScript) answer.querySelector(".hit[open]")?.scrollIntoView();
  else if (state.q !== drawn.q || state.read !== drawn.read) scrollTo(0, 0);
  else if (answer.getBoundingClientRect().top < 0) answer.scrollIntoView();
}

function failure(error, state) {
  const again = h("button.button", { type: "button", onclick: () => draw() }, "Try again");
  const wider = isNarrowed(state) && [
    " ",
    link(fresh(state.q), { class: "button" }, "Search the whole library"),
  ];
  return h("div", { role: "alert" }, empty("That didn’t work", error.message, [again, wider]));
}

/** The script last chosen is used where the address names none. */
function setUpScript() {
  try {
    if (!current().script) note({ script: localStorage.getItem("script") });
  } catch {
    // Storage may be forbidden.
  }
  byId("script").addEventListener("change", ({ target }) => {
    go({ ...current(), script: target.value });
    try {
      localStorage.setItem("script", target.value);
    } catch {
      // Then the choice lasts as long as the address.
    }
  });
}

byId("more").addEventListener("click", ({ target }) => {
  target.setAttribute("aria-expanded", target.getAttribute("aria-expanded") !== "true");
  showHelp();
});
byId("skip").addEventListener("click", () =>
  (answer.querySelector(".hit summary, tbody a") ?? answer).focus(),
);
setUpBox();
setUpScript();
watch(draw);
draw(history.state?.scrolled);
if (document.body.matches(".home") && matchMedia("(pointer: fine)").matches) byId("query").focus();
