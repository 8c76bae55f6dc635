// The table of links. It holds one page of rows, which are kept from one view to the next.

import { openDetails } from "./details.js";
import { badge, causes, loadBar } from "./parts.js";
import { byId, count, draw, el, percent, plural, rate, userText } from "./text.js";

const PAGE_ROWS = 50;
const ROW_CLASSES = 6;

// Links come sorted by name, and sorting is stable. Trouble has few levels, so that rows seldom move.
const ORDERS = {
  trouble: (a, b) => b.trouble - a.trouble,
  name: () => 0,
  load: (a, b) => (b.load ?? 0) - (a.load ?? 0),
  calls: (a, b) => b.calls - a.calls,
  refused: (a, b) => b.refusals - a.refusals,
};

const body = byId("rows");
let links = [];
let rows = new Map();
let page = 0;

export function showLinks(latest) {
  links = latest;
  const words = byId("filter").value.toLowerCase().split(/\s+/).filter(Boolean);
  const chosen = links.filter((link) => words.every((word) => matches(link, word))).sort(ORDERS[byId("order").value]);
  const lastPage = Math.max(0, Math.ceil(chosen.length / PAGE_ROWS) - 1);
  page = Math.max(0, Math.min(page, lastPage));
  const shown = chosen.slice(page * PAGE_ROWS, (page + 1) * PAGE_ROWS);

  const troubled = links.filter((link) => link.trouble > 0).length;
  const counts = `${troubled === 0 ? "none" : count(troubled)} of ${count(links.length)} in trouble`;
  draw(byId("link-count"), links.length === 0 ? "" : counts + (words.length > 0 ? `; ${count(chosen.length)} chosen` : ""));
  draw(byId("no-rows"), chosen.length > 0 ? "" : links.length > 0 ? "No link matches the filter." : "There are no figures of links yet.");
  draw(byId("range"), `${count(page * PAGE_ROWS + 1)}–${count(page * PAGE_ROWS + shown.length)} of ${count(chosen.length)}`);
  byId("pager").hidden = lastPage === 0;
  // A button that is really disabled would lose the focus.
  byId("previous").setAttribute("aria-disabled", page === 0);
  byId("next").setAttribute("aria-disabled", page === lastPage);
  place(shown);
}

function matches(link, word) {
  const has = (text) => text.toLowerCase().includes(word);
  return has(link.name) || link.states.some((state) => has(state.label)) || link.refused.some((each) => has(each.reason));
}

/** Moving a row would take the focus from it. So the others move around that row, and it stays even if it leaves the page. */
function place(shown) {
  const held = links.find((link) => rows.get(link.name)?.contains(document.activeElement));
  const wanted = held && !shown.includes(held) ? [...shown, held] : shown;
  const before = rows;
  rows = new Map(wanted.map((link) => [link.name, before.get(link.name) ?? newRow(link.name)]));
  before.forEach((row, name) => rows.has(name) || row.remove());
  let next = body.firstChild;
  for (const link of wanted) {
    const row = rows.get(link.name);
    fill(row, link);
    if (row === next || link === held) {
      next = row.nextSibling;
    } else {
      body.insertBefore(row, next);
    }
  }
}

function newRow(name) {
  const button = el("button.name", userText(name));
  button.setAttribute("aria-haspopup", "dialog");
  button.addEventListener("click", () => openDetails(name));
  const heading = el("th", button);
  heading.scope = "row";
  return el("tr", heading, el("td.load"), el("td.number"), el("td.room"), el("td.refused"), el("td.states"));
}

function fill(row, link) {
  const [, load, calls, room, refused, states] = row.cells;
  draw(load, [link.load_bps, link.configured_bps, link.reduced_bps, link.background_bps], () => [
    el("div", loadBar(link), el("b", link.load === null ? "–" : percent(link.load)), " ", el("span.dim", `of ${rate(link.capacity_bps)}`)),
  ]);
  draw(calls, count(link.calls));
  draw(room, link.classes, () => [el("ul.pairs", ...rooms(link.classes))]);
  draw(refused, link.refused, () => (link.refusals > 0 ? [el("ul", ...causes(link.refused, ""))] : []));
  draw(states, link.states, () => link.states.flatMap((state) => [badge(state.level, state.label), " "]));
}

/** Of many classes, those with the most calls. */
function rooms(classes) {
  const busiest = new Set([...classes].sort((a, b) => b.calls - a.calls).slice(0, ROW_CLASSES));
  const items = classes
    .filter((each) => busiest.has(each))
    .map((each) => el("li", userText(each.name), " ", el(each.room === 0 ? "b.none" : "b", count(each.room))));
  return classes.length > ROW_CLASSES ? [...items, el("li.dim", `and ${plural(classes.length - ROW_CLASSES, "other")}`)] : items;
}

function turnTo(wanted) {
  page = wanted;
  showLinks(links);
}

byId("filter").addEventListener("input", () => turnTo(0));
byId("order").addEventListener("change", () => turnTo(0));
byId("previous").addEventListener("click", () => turnTo(page - 1));
byId("next").addEventListener("click", () => turnTo(page + 1));
