// What the hits have been narrowed by, each as a link that undoes it.

import { changed, isSet, link, NARROWING, unnarrowed } from "./address.js";
import { h, sanskrit, unseen } from "./dom.js";
import { FACTS, labelOf, titleOf } from "./facts.js";

const TITLES = { form: "Written", collocate: "Near" };

/** `shown` has the words among them in the reader's script. */
export function chips(state, shown = {}, among = NARROWING) {
  const names = among.filter((name) => isSet(state, name));
  if (!names.length) return null;
  const chip = (name) => {
    const values = FACTS.includes(name) && state[name].map((value) => labelOf(name, value));
    return link(
      changed({ [name]: null }),
      { class: "chip", title: values.length > 1 ? `Undo: ${values.join("; ")}` : "Undo this narrowing" },
      unseen("Undo: "),
      h("span.kind", {}, TITLES[name] ?? titleOf(name), values.length > 1 && ` (${values.length})`),
      " ",
      values ? h("bdi.name", {}, values.join("; ")) : sanskrit(shown[name] ?? state[name]),
      h("span.cross", { "aria-hidden": "true" }, "×"),
    );
  };
  return h("p.chips", {}, names.map(chip), names.length > 1 && link(changed(unnarrowed()), {}, "Undo all"));
}
