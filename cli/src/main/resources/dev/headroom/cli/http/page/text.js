// Puts text and figures on the page. Nothing is ever parsed as markup.

const whole = new Intl.NumberFormat("en");
const rounded = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });
const drawn = new WeakMap();

export const byId = (id) => document.getElementById(id);
export const count = (number) => whole.format(number);
export const plural = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
export const percent = (share) => `${(100 * share).toFixed(1)}%`;
export const clock = (millis) => new Date(millis).toLocaleTimeString("en-GB");
export const rate = (bps) => quantity(bps, "bit/s");
export const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

/** With a decimal prefix, as in "149.8 Mbit/s". */
export function quantity(value, unit) {
  const thousands = Math.max(0, Math.min(4, Math.floor(Math.log10(value) / 3)));
  return `${rounded.format(value / 1000 ** thousands)}\u00a0${["", "k", "M", "G", "T"][thousands]}${unit}`;
}

export function duration(seconds) {
  if (seconds < 100) return `${Math.round(seconds)}\u00a0s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)}\u00a0min` : `${Math.round(seconds / 3600)}\u00a0h`;
}

/** An element, as in el("span.dim", "text", child). Children that are false are left out. */
export function el(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  if (classes.length > 0) element.className = classes.join(" ");
  element.append(...children.filter((child) => child !== false));
  return element;
}

/** A user's text. Its direction stays its own, and characters that would be invisible are spelt out. */
export function userText(text) {
  const spelt = (character) => `\\u{${character.codePointAt(0).toString(16)}}`;
  return el("bdi", text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, spelt));
}

export function table(headings, rows) {
  const head = el("thead", el("tr", ...headings.map((heading) => el("th", heading))));
  return el("table", head, el("tbody", ...rows.map((cells) => el("tr", ...cells.map((cell) => el("td", cell))))));
}

/** Fills an element anew only if `shown` has changed, so that selected text stays and a screen reader is not told twice. */
export function draw(element, shown, children = () => [shown]) {
  const key = JSON.stringify(shown);
  if (drawn.get(element) !== key) {
    drawn.set(element, key);
    element.replaceChildren(...children().filter((child) => child !== false));
  }
}
