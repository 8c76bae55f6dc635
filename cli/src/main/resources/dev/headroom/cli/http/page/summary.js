// The controller as a whole: its calls, its refusals and its cluster.

import { badge, causes } from "./parts.js";
import { byId, count, draw, duration, el, quantity, sum, userText } from "./text.js";

export const isReady = (member) => member.role === "leader" || member.role === "follower";

export function showSummary(view) {
  draw(byId("calls"), count(view.calls));
  draw(byId("calls-note"), `of at most ${count(view.max_calls)}${view.held_calls > 0 ? `; ${count(view.held_calls)} held` : ""}`);
  draw(byId("tables"), [view.tables, view.tables_file], () => [
    "Tables ",
    view.tables_file !== "" && el("span", userText(view.tables_file.split("/").pop()), ", "),
    view.tables,
  ]);
  showRefusals(view.refusals);
  byId("cluster").hidden = !view.cluster;
  if (view.cluster) {
    draw(byId("members"), view.cluster, () => view.cluster.members.map((each, number) => member(each, number, view.cluster)));
  }
}

function showRefusals({ span_s, step_s, steps, refused }) {
  document.querySelectorAll(".span").forEach((element) => draw(element, duration(span_s)));
  draw(byId("refused"), count(sum(steps)));
  draw(byId("causes"), refused, () => causes(refused));
  const most = Math.max(...steps);
  const chart = byId("steps");
  chart.title = `Refusals in steps of ${step_s} s, the latest on the right; at most ${count(most)} in one`;
  draw(chart, steps, () =>
    steps.map((step) => {
      const bar = el("i");
      bar.style.height = step === 0 ? "0" : `max(2px, ${(100 * step) / most}%)`;
      return bar;
    }),
  );
}

function member(each, number, cluster) {
  const heard = each.role !== "unreachable";
  return el(
    "li",
    el("span", `Member ${number}`, number === cluster.member && el("span.dim", " (this one)")),
    el("span", isReady(each) ? el(each.role === "leader" ? "b" : "span", each.role) : badge(heard ? "warn" : "bad", each.role)),
    el("span.dim", heard ? `lag ${quantity(each.lag_bytes, "B")}` : ""),
  );
}
