// The dialog about one link.

import { resetCalls } from "./calls.js";
import { badge, causes, loadBar } from "./parts.js";
import { byId, count, draw, el, percent, rate, table, userText } from "./text.js";

const dialog = byId("details");
let links = [];
let name = null;

export function openDetails(linkName) {
  name = linkName;
  byId("details-name").replaceChildren(userText(name));
  resetCalls(name);
  dialog.showModal();
  showDetails(links);
}

export function showDetails(latest) {
  links = latest;
  if (dialog.open) {
    const link = links.find((each) => each.name === name) ?? null;
    draw(byId("details-figures"), link, () => (link ? figures(link) : [el("p", "The tables in force no longer have this link.")]));
  }
}

function figures(link) {
  const rates = [
    ["Load", rate(link.load_bps) + (link.load === null ? "" : `, ${percent(link.load)}`)],
    ["Capacity", rate(link.capacity_bps)],
    link.reduced_bps > 0 && ["Configured", rate(link.configured_bps)],
    link.measured_bps > 0 && ["Measured", rate(link.measured_bps)],
    link.background_bps > 0 && ["Background", rate(link.background_bps)],
  ].filter(Boolean);
  const classes = link.classes.map((each) => [userText(each.name), count(each.calls), count(each.room)]);
  if (link.signalled > 0) classes.push(["(with a descriptor)", count(link.signalled), ""]);
  return [
    loadBar(link),
    el("dl", ...rates.map(([term, value]) => el("div", el("dt.dim", term), el("dd", value)))),
    el("ul.meanings", ...link.states.map((state) => el("li", badge(state.level, state.label), ` ${state.meaning}`))),
    table(["Class", "Calls", "Room"], classes),
    el("h3", "Refused lately"),
    link.refusals > 0 ? el("ul", ...causes(link.refused)) : el("p.dim", "None."),
  ];
}
