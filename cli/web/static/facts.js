// The facts about a work, such as its author and its genre, as the server lists them.

const FACT_DEFINITIONS = JSON.parse(document.body.dataset.facts);

export const FACTS = FACT_DEFINITIONS.map((fact) => fact.name);
export const COUNTED = FACT_DEFINITIONS.filter((fact) => fact.counted).map((fact) => fact.name);

export const nounOf = (fact) => (fact === "source" ? "file" : fact);

export const pluralOf = (fact) => `${nounOf(fact).replace(/y$/, "ie")}s`;

export const titleOf = (name) => nounOf(name).replace(/^./, (letter) => letter.toUpperCase());

/** Return a fact's value for display. The empty value stands for the works that lack the fact. */
export function labelOf(fact, value) {
  if (fact === "layer" && value === "text") return "root text";
  return value || FACT_DEFINITIONS.find(({ name }) => name === fact).unknown;
}
