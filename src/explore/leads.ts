// What has led somewhere new is done again, since faults lie past the last page, item or level.
import type { Fact } from "./fact.ts";
import { idOf, isTap, type Move, type Outcome, secondsOf } from "./move.ts";
import { differences, newsOf } from "./outcome.ts";
import type { Lead, Place } from "./place.ts";

/** What is left of a lead's worth at each repeat. */
const REPEATED = 0.9;
const LONGEST_LAP = { moves: 24, seconds: 10 };
const STEERING = /left|right|up|down/i;

/** The leads of a new place, to which a move has led. */
export function leadsAfter(from: Place, move: Move, to: Place, outcome: Outcome): Lead[] {
  const followed = from.leads.filter(({ moves }) => idOf(moves[0]) === idOf(move));
  const leads = followed.filter(({ moves }) => moves.length > 1).map((it) => ({ ...it, moves: it.moves.slice(1) }));
  const repeated = followed.find(({ moves }) => moves.length === 1);
  const most = (repeated?.worth ?? 1) * REPEATED;
  if (outcome === "highlight" && move.kind === "key" && to.isFirstHighlight) leads.push({ moves: [move], worth: most });
  if (outcome === "state" && move.kind !== "pause" && to.firsts.length > 0) {
    const worth = Math.min(Math.sqrt(newsOf(to)), most);
    // Who walks by taps gets there sooner by a hold.
    const walks = STEERING.test(idOf(move)) && differences(from, to).every(({ source }) => source !== "text");
    leads.push({ moves: [move], worth });
    if (repeated && isTap(move) && walks) leads.push({ moves: [{ ...move, hold: 1 }], worth });
  }
  const counters = to.firsts.filter(({ value }) => typeof value === "number");
  const lap = counters.map((fact) => lapBefore(to, fact)).find((moves) => moves.length > 1);
  return lap ? [...leads, { moves: lap, worth: newsOf(to) }] : leads;
}

/** The moves that have taken a number from its value before to this one, such as those through a level. */
function lapBefore(end: Place, { name }: Fact): Move[] {
  const moves: Move[] = [];
  let [lap, before] = [[] as Move[], undefined as Fact["value"] | undefined];
  for (let step = end.parent; step !== undefined && moves.length < LONGEST_LAP.moves; step = step.place.parent) {
    moves.unshift(step.move);
    if (moves.reduce((sum, move) => sum + secondsOf(move), 0) > LONGEST_LAP.seconds) break;
    if (step.place.scene !== end.scene) continue;
    const value = step.place.facts.find((it) => it.name === name)?.value;
    if (value !== (before ??= value)) break;
    lap = [...moves];
  }
  return lap;
}
