// A link's calls. Listing them is a request to the controller, so it is made only when the viewer asks.

import { byId, clock, count, draw, duration, el, plural, table, userText } from "./text.js";

const MOST_SHOWN = 100;
const PATIENCE_MILLIS = 20_000;

let link = null;
let listing = null;
let request = null;

export function resetCalls(linkName) {
  link = linkName;
  request?.abort();
  request = null;
  byId("call-filter").value = "";
  show(null, "");
}

async function list() {
  if (request) return;
  const own = (request = new AbortController());
  const timer = setTimeout(() => own.abort(), PATIENCE_MILLIS);
  draw(byId("call-note"), "Asking the controller…");
  const [found, note] = await ask(own.signal).catch(() => [null, "The calls cannot be listed: the controller does not answer."]);
  clearTimeout(timer);
  if (request === own) {
    request = null;
    show(found, note);
  }
}

async function ask(signal) {
  const response = await fetch(`v1/calls?link=${encodeURIComponent(link)}`, { signal });
  if (response.status === 403) return [null, "Only an operator may list a link's calls, and this viewer is not one."];
  const reply = parse(await response.text());
  return response.ok ? [{ calls: reply.calls, millis: Date.now() }, ""] : [null, `The calls cannot be listed: ${reply.message}`];
}

/** A JavaScript number holds only 15 digits of a 64-bit id, so long whole numbers are read as text. */
function parse(json) {
  const token = /"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g;
  return JSON.parse(json.replace(token, (found) => (/^\d{16,}$/.test(found) ? `"${found}"` : found)));
}

function show(found, note) {
  listing = found;
  byId("call-search").hidden = !listing;
  draw(byId("list-calls"), listing ? "List them again" : "List the calls");
  const word = byId("call-filter").value.trim().toLowerCase();
  const chosen = (listing?.calls ?? []).filter((call) => `${call.owner} ${call.id}`.toLowerCase().includes(word));
  const rows = chosen.slice(0, MOST_SHOWN).map((call) => [userText(call.owner), userText(String(call.id)), traffic(call)]);
  byId("call-list").replaceChildren(rows.length > 0 ? table(["Owner", "Id", "Traffic"], rows) : "");
  draw(byId("call-note"), listing ? summary(chosen.length, word) : note);
}

function summary(chosen, word) {
  return (
    `${plural(listing.calls.length, "call")} at ${clock(listing.millis)}` +
    (word ? `; ${count(chosen)} chosen` : "") +
    (chosen > MOST_SHOWN ? `; the first ${MOST_SHOWN} are shown.` : ".")
  );
}

function traffic(call) {
  const terms = [
    `priority\u00a0${call.setup_priority}/${call.holding_priority}`,
    call.hold_ms && `held for ${duration(call.hold_ms / 1000)}`,
    call.grace_ms && `in grace for ${duration(call.grace_ms / 1000)}`,
  ];
  return el("span", userText(call.classes[call.links.indexOf(link)] ?? ""), " ", el("span.dim", terms.filter(Boolean).join(", ")));
}

byId("list-calls").addEventListener("click", list);
byId("call-filter").addEventListener("input", () => show(listing, ""));
