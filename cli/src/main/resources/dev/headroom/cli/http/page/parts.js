// Pieces that the summary, the table and the details share.

import { count, el } from "./text.js";

const SIGNS = { note: "", busy: "△\u00a0", warn: "▲\u00a0", bad: "■\u00a0" };

/** The sign tells the level without the colour. */
export function badge(level, label) {
  const sign = el("span.sign", SIGNS[level]);
  sign.setAttribute("aria-hidden", "true");
  return el(`span.badge.${level}`, sign, label);
}

/** List items, the commonest cause first. `prefix` goes before its Q.2931 number. */
export function causes(refused, prefix = "cause\u00a0") {
  return [...refused]
    .sort((a, b) => b.count - a.count)
    .map((each) => el("li", el("b", count(each.count)), ` ${each.reason}\u00a0`, el("span.dim", `(${prefix}${each.cause})`)));
}

/** The whole bar is the configured capacity. */
export function loadBar(link) {
  const part = (kind, bps) => {
    const element = el(`i.part.${kind}`);
    element.style.width = `${(100 * bps) / link.configured_bps}%`;
    return element;
  };
  const calls = Math.min(link.load_bps, link.capacity_bps);
  const background = Math.min(link.background_bps, link.capacity_bps - calls);
  return el("span.bar", part("calls", calls), part("background", background), part("reduced", link.reduced_bps));
}
