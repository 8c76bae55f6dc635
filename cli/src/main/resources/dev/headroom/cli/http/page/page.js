// Asks for the controller's view again and again, and says how far the page can be trusted.

import { showDetails } from "./details.js";
import { interpret } from "./link.js";
import { isReady, showSummary } from "./summary.js";
import { showLinks } from "./table.js";
import { byId, clock, draw, duration, el } from "./text.js";

const RETRY_MILLIS = 1000;
const LATE_MILLIS = 3000;
const PATIENCE_MILLIS = 30_000;

const byName = new Intl.Collator("en", { numeric: true }).compare;

let view = null;
let failure = null;
// By this browser's clock: when the view came, and when the latest one with links did.
let viewMillis = Date.now();
let linksMillis = null;
let asking = false;
let timer = 0;

const isStalled = () => view.links.length < view.link_count;

async function poll() {
  clearTimeout(timer);
  if (asking || document.hidden) return;
  asking = true;
  const watch = setInterval(showHealth, 1000);
  try {
    const response = await fetch("page/view", { signal: AbortSignal.timeout(PATIENCE_MILLIS) });
    failure = response.ok ? null : `The controller answers with HTTP status ${response.status}.`;
    if (response.ok) take(await response.json());
  } catch (error) {
    failure = "The controller is unreachable.";
    console.warn(error);
  }
  clearInterval(watch);
  asking = false;
  timer = setTimeout(poll, failure ? RETRY_MILLIS : view.pause_ms);
  showHealth();
}

function take(latest) {
  view = latest;
  viewMillis = Date.now();
  document.querySelector("main").hidden = false;
  showSummary(view);
  // In a stall the links of the view before stay.
  if (!isStalled() || linksMillis === null) {
    const links = view.links.map(interpret).sort((a, b) => byName(a.name, b.name));
    showLinks(links);
    showDetails(links);
  }
  if (!isStalled()) linksMillis = viewMillis;
}

/** Why the figures may not be the controller's present ones, as a word and a sentence; else null. */
function doubt() {
  const figures = linksMillis === null ? "" : ` The links' figures are from ${clock(linksMillis)}.`;
  if (failure) return ["Unreachable", `${failure}${figures} This page keeps trying.`];
  if (Date.now() - viewMillis > 2 * (view?.pause_ms ?? RETRY_MILLIS) + LATE_MILLIS) {
    return [view ? "Stale" : "No answer", `Waiting for the controller to answer.${figures}`];
  }
  if (!view) return null;
  if (isStalled()) {
    const stalled = "The controller has stalled: its decision thread is silent, so no request is answered.";
    return [`Stalled for ${duration(view.silent_s)}`, stalled + figures];
  }
  const self = view.cluster?.members[view.cluster.member];
  if (self && !isReady(self)) {
    return ["Not ready", `This member is not with a majority of its cluster; its role is ${self.role}. Its figures may be behind.`];
  }
  return null;
}

function showHealth() {
  const [word, reason] = doubt() ?? [];
  const alerts = [
    reason,
    view?.disk_full && "The disk is full. New calls are refused; releases still work.",
    view && view.calls >= view.max_calls && "The call table is full. Raise --max-calls for more.",
  ].filter(Boolean);
  draw(byId("alerts"), alerts, () => alerts.map((alert) => el("p.alert", alert)));
  draw(byId("details-alert"), reason ?? "");
  byId("details-alert").hidden = !reason;
  draw(byId("freshness"), word ? `■ ${word}` : view ? `● Live, ${clock(viewMillis)}` : "Connecting…");
  document.body.classList.toggle("stale", Boolean(word));
  document.title = `${word ? `${word} – ` : ""}Headroom at ${location.host}`;
}

document.addEventListener("visibilitychange", () => {
  showHealth();
  poll();
});
draw(byId("host"), location.host);
poll();
