// Draws the page that the address describes, at the start and after every change.

import { currentState, hrefOf, navigate, newSearch, onNavigation, updateUrl } from "./address.js";
import { latestOnly } from "./api.js";
import { setUpBox, showQuery, showQueryError } from "./box.js";
import { emptyState, narrowingChips } from "./controls.js";
import { byId, fill, focusKey, h } from "./dom.js";
import { libraryPage } from "./library.js";
import { loadNames } from "./names.js";
import { readerPage } from "./reader.js";
import { resultsPage, viewOf } from "./results.js";

const answer = byId("answer");
const examples = [...document.querySelectorAll(".example")];
const LONGEST_TITLE = 60;
const nextSignal = latestOnly();
let drawn = {};

/** Load and show the page for the current URL. `scrolled` is the scroll position to restore, if any. */
async function draw(scrolled) {
  const signal = nextSignal();
  const state = currentState();
  drawFrame(state);
  showLoading(state);
  const focused = document.activeElement;
  const lost = answer.contains(focused) || focused.matches(".example");
  let content = null;
  try {
    await loadNames(state.script, signal);
    content = await (state.q ? resultsPage : state.read ? readerPage : libraryPage)(state, signal);
  } catch (error) {
    if (signal.aborted) return;
    if (error.status === 400 && state.q && error.kind !== "narrowing") showQueryError(state.q, error);
    else content = failure(error, state);
  }
  if (signal.aborted) return;
  const before = scrollY;
  showContent(content, lost && focused);
  document.body.classList.toggle("refused", !content);
  showHelp();
  scrollFor(state, scrolled, before);
  drawn = state;
}

/** Update all that doesn't wait for the server: the title, the links and the search box. */
function drawFrame(state) {
  document.title = state.q
    ? `${state.q.slice(0, LONGEST_TITLE)} · ${viewOf(state).title} · sandhi-index`
    : "sandhi-index";
  document.body.classList.toggle("home", !state.q && !state.read && state.view !== "works");
  byId("script").value = state.script ?? "";
  byId("home").setAttribute("href", hrefOf(newSearch("")));
  byId("works").setAttribute("href", hrefOf({ ...newSearch(""), view: "works" }));
  for (const example of examples) example.setAttribute("href", hrefOf(newSearch(example.textContent)));
  if (state.q !== drawn.q) byId("more").setAttribute("aria-expanded", false);
  showQuery(state);
  showHelp();
}

/** Show the options if they were asked for, and the help then too, or at home, or after a rejected query. */
function showHelp() {
  const asked = byId("more").getAttribute("aria-expanded") === "true";
  byId("options").hidden = !asked;
  byId("help").hidden = !asked && !document.body.matches(".home, .refused");
}

/** Mark the page as loading. An old answer of the same kind stays, dimmed, until the new one comes. */
function showLoading(state) {
  if (state.read !== drawn.read || !state.q !== !drawn.q || (!state.q && state.view !== drawn.view))
    fill(answer);
  answer.dataset.doing = !state.q
    ? ""
    : viewOf(state).slow
      ? "Counting neighbours. This can take some seconds…"
      : "Searching…";
  answer.setAttribute("aria-busy", true);
}

/** Show the content, and keep the keyboard focus in it. `earlier` had the focus when loading began. */
function showContent(content, earlier) {
  const active = document.activeElement;
  const focused =
    answer.contains(active) || active.matches(".example") ? active : active === document.body && earlier;
  fill(answer, content);
  answer.setAttribute("aria-busy", false);
  byId("status").textContent = byId("totals")?.textContent ?? "";
  if (focused && !focusKey(answer, focused.dataset.key, { preventScroll: true }))
    answer.focus({ preventScroll: true });
}

/** Scroll to the saved position, the opened hit, or the top of the new content.
 * If there is only more of the same, stay at `before`. */
function scrollFor(state, scrolled, before) {
  const onlyScript = state.script !== drawn.script && state.q === drawn.q;
  const onlyMore = state.all && !drawn.all && state.q === drawn.q;
  if (scrolled !== undefined) scrollTo(0, scrolled);
  else if (onlyMore) scrollTo(0, before);
  else if (state.hit && !onlyScript) answer.querySelector(".hit[open]")?.scrollIntoView();
  else if (state.q !== drawn.q || state.read !== drawn.read) scrollTo(0, 0);
  else if (answer.getBoundingClientRect().top < 0) answer.scrollIntoView();
}

/** Return an error's message, with a button to try again, and chips to undo a narrowing that caused it. */
function failure(error, state) {
  const again = h("button.button", { type: "button", onclick: () => draw() }, "Try again");
  return [
    narrowingChips(state),
    h("div", { role: "alert" }, emptyState("That didn’t work", error.message, again)),
  ];
}

/** Attach the script menu, and use the script last chosen if the URL names none. */
function setUpScript() {
  try {
    if (!currentState().script) updateUrl({ script: localStorage.getItem("script") });
  } catch {
    // Storage may be forbidden.
  }
  byId("script").addEventListener("change", ({ target }) => {
    navigate({ ...currentState(), script: target.value });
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
onNavigation(draw);
draw(history.state?.scrolled);
if (document.body.matches(".home") && matchMedia("(pointer: fine)").matches) byId("query").focus();
