// What a link's figures mean.

import { plural, rate, sum } from "./text.js";

// A link that is only full or refusing does its job, so it ranks below one that has lost something.
const LEVELS = { note: 0, busy: 1, warn: 2, bad: 3 };

/** Adds what the table and the details need to a link of the server's view, which leaves out what is 0 or false. */
export function interpret(sent) {
  const link = { load_bps: 0, reduced_bps: 0, background_bps: 0, signalled: 0, would_refuse: 0, ...sent };
  link.classes = sent.classes.map(([name, calls, room]) => ({ name, calls, room }));
  link.capacity_bps = link.configured_bps - link.reduced_bps;
  link.load = link.capacity_bps > 0 ? link.load_bps / link.capacity_bps : null;
  link.calls = link.signalled + sum(link.classes.map((each) => each.calls));
  link.refusals = sum(link.refused.map((each) => each.count));
  link.states = states(link);
  link.trouble = Math.max(link.refusals > 0 ? LEVELS.busy : 0, ...link.states.map((state) => LEVELS[state.level]));
  return link;
}

function states(link) {
  const found = [];
  const add = (level, label, meaning) => found.push({ level, label, meaning });
  if (link.over_limit) {
    add("bad", "over its limit", "It has more calls than it would admit, so its target is not promised.");
  }
  if (link.capacity_bps === 0) {
    add("bad", "no capacity", "An operator has set its capacity to 0.");
  } else if (link.reduced_bps > 0) {
    add("warn", `reduced by ${rate(link.reduced_bps)}`, "An operator has set its capacity below the configured one.");
  }
  if (link.background_bps > 0) {
    add("warn", `background ${rate(Number(link.background_bps.toPrecision(2)))}`, "Measured traffic that no call accounts for is taken off its capacity.");
  }
  if (link.in_grace) {
    add("warn", `${plural(link.in_grace, "call")} in grace`, "Pre-empted calls still send, so its target is not promised.");
  }
  if (link.draining) {
    add("warn", "draining", "It keeps its calls and takes no new ones.");
  } else if (!link.over_limit && link.capacity_bps > 0 && link.classes.length > 0 && link.classes.every((each) => each.room === 0)) {
    add("busy", "full", "No class has room for another call.");
  }
  if (link.not_enforced) {
    add("note", "not enforced", `It admits every call, and would have refused ${plural(link.would_refuse, "call")} since the start.`);
  }
  if (link.overbooked) {
    add("note", "overbooked", "Its target rests on the belief that calls send less than they declare.");
  }
  return found;
}
