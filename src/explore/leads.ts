// What has led somewhere new is done again, since faults lie past the last page, item or level.
import type { Fact } from "./fact.ts";
import { idOf, type Move } from "./move.ts";
import { newsOf, type Outcome } from "./outcome.ts";
import type { Lead, Place } from "./place.ts";

/** What is left of a lead's worth at each repeat, what a hold has of its tap's, and what a lap has of its news. */
const LEFT = { repeat: 0.9, hold: 0.8, lap: 1 };
const LONGEST_LAP = 24;

/** The leads of a new place, to which a move has led. */
export function leadsAfter(from: Place, move: Move, to: Place, outcome: Outcome): Lead[] {
  const followed = from.leads.filter(({ moves }) => idOf(moves[0]) === idOf(move));
  const leads = followed.filter(({ moves }) => moves.length > 1).map((it) => ({ ...it, moves: it.moves.slice(1) }));
  const isNewItem = outcome === "highlight" && move.kind === "key" && to.isFirstHighlight;
  if (move.kind !== "pause" && (isNewItem || (outcome === "state" && to.firsts.length > 0))) {
    const repeated = followed.find(({ moves }) => moves.length === 1);
    const worth = Math.min(isNewItem ? 1 : newsOf(to) ** 0.5, (repeated?.worth ?? 1) * LEFT.repeat);
    leads.push({ moves: [move], worth });
    if (
      repeated && !isNewItem && (move.kind === "key" || move.kind === "action") && !move.hold &&
      /Left|Right|Up|Down/.test(idOf(move))
    ) {
      leads.push({ moves: [{ ...move, hold: 1 }], worth: worth * LEFT.hold / LEFT.repeat ** 2 });
    }
  }
  const counters = to.firsts.filter(({ value }) => typeof value === "number");
  const lap = counters.map((fact) => lapBefore(to, fact)).find((moves) => moves.length > 1);
  return lap ? [...leads, { moves: lap, worth: LEFT.lap * newsOf(to) }] : leads;
}

/** The moves that have taken a number from its value before to this one, such as those through a level. */
function lapBefore(end: Place, { name }: Fact): Move[] {
  const moves: Move[] = [];
  let [lap, before] = [[] as Move[], undefined as Fact["value"] | undefined];
  for (let step = end.parent; step !== undefined && moves.length < LONGEST_LAP; step = step.place.parent) {
    moves.unshift(step.move);
    if (step.place.scene !== end.scene) continue;
    const value = step.place.facts.find((it) => it.name === name)?.value;
    if (value !== (before ??= value)) break;
    lap = [...moves];
  }
  return lap;
}
