// What has come of one move.
import type { Fact } from "./fact.ts";
import type { Outcome } from "./move.ts";
import type { Place } from "./place.ts";

export function outcomeOf(from: Place, to: Place | undefined): Outcome {
  if (to === undefined || to === from) return to ? "none" : "end";
  if (to.scene !== from.scene) return "scene";
  if (to.situation !== from.situation) return "state";
  return to.highlight.value !== from.highlight.value ? "highlight" : "picture";
}

/** The facts that only one of two places has. */
export function differences(one: Place, other: Place): Fact[] {
  const only = (place: Place, not: Place): Fact[] =>
    place.facts.filter(({ id }) => !not.facts.some((it) => it.id === id));
  return [...only(one, other), ...only(other, one)];
}

/** From 0 to 1: what the rarest fact is worth that a place was the first to show. */
export function newsOf({ firsts }: Place): number {
  return Math.max(0, ...firsts.map((fact) => fact.range.weightOf(fact.value)));
}
