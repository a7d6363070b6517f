// Building elements. A string only ever becomes a text node, so no text can turn into markup.

const PROPERTIES = new Set(["checked", "selected", "value"]);

/** Set an element's attributes, event handlers and children, and return it. */
function populate(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name.startsWith("--")) element.style.setProperty(name, value);
    else if (PROPERTIES.has(name)) element[name] = value;
    else if (value !== undefined && value !== null) element.setAttribute(name, value);
  }
  fill(element, children);
  return element;
}

/** Create an element from "tag.class.class", its attributes and its children. */
export function h(name, attributes = {}, ...children) {
  const [tag, ...classes] = name.split(".");
  const element = document.createElement(tag);
  if (classes.length) element.classList.add(...classes);
  return populate(element, attributes, children);
}

/** Replace an element's children. Lists are flattened, and what is false or empty is left out. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(Boolean));
}

export const byId = (id) => document.getElementById(id);

/** Return the language tag by which a text gets its font and size. */
export function languageOf(text) {
  if (/[\u0904-\u0939]/.test(text)) return "sa-Deva";
  return /[\u0980-\u0dff\u{11180}-\u{1137f}]/u.test(text) ? "sa" : "sa-Latn";
}

/** Return an element that shows Sanskrit in the font for its script. */
export const sanskrit = (text) => h("bdi.sanskrit", { lang: languageOf(text) }, text);

export const screenReaderText = (text) => h("span.unseen", {}, text);

export const formatNumber = (number, decimals = 0) =>
  number.toLocaleString("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });

export const plural = (count, noun) => `${formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;

export const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

export const largest = (numbers) => numbers.reduce((most, number) => Math.max(most, number), 0);

/** Focus the control with this data-key, as after a redraw. Return it, if there is one. */
export function focusKey(within, key, options) {
  const same = [...within.querySelectorAll("[data-key]")].find((one) => one.dataset.key === key);
  same?.focus(options);
  return same;
}

/** Move the focus to the item before or after the one that has it. Return that item, if there is one. */
export function stepFocus(items, step) {
  const next = items[items.indexOf(document.activeElement) + step];
  next?.focus();
  return next;
}

/** Run `add`, which puts something above an element, and scroll so that the element stays where it was. */
export function keepingPlace(element, add, panel) {
  const top = () => element.getBoundingClientRect().top;
  const before = top();
  add();
  panel?.scrollBy(0, top() - before);
  scrollBy(0, top() - before);
}
