// The places that a search has been to, and which of them to go to next.
import { Curiosity } from "./curiosity.ts";
import { Experience } from "./experience.ts";
import type { Fact } from "./fact.ts";
import { leadsAfter } from "./leads.ts";
import { idOf, labelOf, type Move } from "./move.ts";
import type { Option } from "./options.ts";
import { differences, outcomeOf } from "./outcome.ts";
import { type Memory, type Place, shortenWaysFrom, waysFrom } from "./place.ts";
import { Scene } from "./scene.ts";
import type { Sight } from "./sight.ts";

/** Sights that are at least this alike are of one scene. */
const ALIKE = 0.5;
/** A fresh game costs this many inputs, with the run that it gives up. After so many that show nothing new, it is half. */
const START = { cost: 80, patience: 8 };
/** A way of this many inputs halves what its goal is worth. */
const FAR = 4;
const RECONSIDERED = 12;

/** Where to go next. */
export interface Plan {
  goal: Place;
  /** The first move on the way, or at the goal the one to try. */
  next: Move | "burst" | "fresh game";
  worth: number;
}

export class Atlas {
  readonly places: Map<string, Place> = new Map();
  readonly scenes: Scene[] = [];
  readonly experience: Experience = new Experience();
  readonly curiosity: Curiosity = new Curiosity(this.experience);
  readonly #seen = new Set<string>();
  readonly #firstFacts = new Map<Scene, Set<string>>();

  sceneOf(sight: Sight): Scene {
    const likenesses = this.scenes.map((scene) => scene.likeness(sight));
    const best = Math.max(0, ...likenesses);
    if (best < ALIKE) this.scenes.push(new Scene(this.scenes.length, sight));
    return this.scenes.at(best < ALIKE ? -1 : likenesses.indexOf(best))!;
  }

  /** The place that a sight shows, which is added if it is new. */
  placeOf(sight: Sight, before: Memory, trail: Move[], optionsOf: (sight: Sight) => Option[]): Place {
    const scene = this.sceneOf(sight);
    const { facts: own, highlight, picture } = scene.stateOf(sight);
    const { memory, remembered } = this.#recall(scene, own, before);
    const facts = [...own, ...remembered];
    const situation = facts.map(({ id }) => id).sort().join("\n");
    const key = `${situation}\n${highlight.id}\n${picture}`;
    if (!this.places.has(key)) {
      const isFirst = ({ id }: Fact): boolean => this.#seen.size < this.#seen.add(id).size;
      const news = { firsts: own.filter(isFirst), isFirstHighlight: isFirst(highlight), leads: [], worth: 1 };
      const ways = { way: [...trail], trail: [...trail], exits: new Map(), misses: 0 };
      const options = optionsOf(sight).map((option) => ({ ...option, id: idOf(option.move) }));
      this.places.set(key, { key, scene, memory, facts, highlight, picture, situation, options, ...news, ...ways });
    }
    return this.places.get(key)!;
  }

  /** What is remembered after a sight with these facts, and the facts that this adds to it. */
  #recall(scene: Scene, own: Fact[], before: Memory): { memory: Memory; remembered: Fact[] } {
    if (!this.#firstFacts.has(scene)) this.#firstFacts.set(scene, new Set(own.map(({ id }) => id)));
    const changed = own.filter(({ id }) => !this.#firstFacts.get(scene)!.has(id));
    const [start] = this.#firstFacts.keys();
    if (before === "fresh" && scene === start && changed.length === 0) {
      return { memory: before, remembered: [scene.rangeOf("scene").fact("fresh", "")] };
    }
    // Values are in sight everywhere, and a picture says too little of what has changed.
    const shown = changed.filter(({ source, value }) => (source === "text" || source === "number") && value !== "gone");
    if (shown.length > 0) return { memory: { scene, facts: shown }, remembered: [] };
    if (before === undefined || before === "fresh" || before.scene === scene) {
      return { memory: undefined, remembered: [] };
    }
    const range = scene.rangeOf("remembered");
    return {
      memory: before,
      remembered: before.facts.map(({ name, value }) => range.fact(`${before.scene.id} ${name}`, `${value}`)),
    };
  }

  /** Takes note of a move. Without `to`, it has ended the run, or could not be made. */
  noteMove(from: Place, move: Move, to: Place | undefined, isNew: boolean): void {
    const [id, outcome, { scene, cameBy }] = [idOf(move), outcomeOf(from, to), from];
    this.curiosity.note(from, move, to === undefined);
    this.experience.note(from, move, to, outcome, isNew);
    if (to === undefined) return void from.exits.delete(id);
    scene.noteMove(move, outcome, outcome === "state" ? differences(from, to) : [], isNew);
    from.exits.set(id, { move, to });
    // A key that does nothing comes between no other moves, unless it is the one that is being repeated.
    const [isRepeat, isLabel] = [cameBy?.id === id, labelOf(move) !== undefined];
    if (outcome !== "none" || isLabel || isRepeat) to.cameBy = { id, times: isRepeat ? cameBy!.times + 1 : 1 };
    if (isNew) to.parent = { place: from, move };
    shortenWaysFrom(from);
    if (isNew) to.leads = leadsAfter(from, move, to, outcome);
  }

  /** Takes note that a way has led elsewhere. */
  noteMiss(place: Place): void {
    place.misses++;
    place.way = place.trail;
  }

  /**
   * The move that is most worth its way. `here` is absent when no game runs. `luck` breaks ties.
   * `dull` counts the inputs since its run has last come to a new place.
   */
  plan(here: Place | undefined, luck: () => number, dull = 0): Plan | undefined {
    const ways = here === undefined ? new Map<Place, never>() : waysFrom(here);
    const costOf = (place: Place): number => Math.min(ways.get(place)?.length ?? Infinity, freshCostOf(place));
    const startCost = here === undefined ? 0 : START.cost / (1 + dull / START.patience);
    const freshCostOf = (place: Place): number => startCost + place.way.length;
    const valueOf = (place: Place): number => place.worth / (1 + costOf(place) / FAR) / (1 + place.misses) ** 2;
    // What a place is worth mostly falls, so only those that were worth most are looked at again.
    const considered = new Map<Place, Move | undefined>();
    for (let ranked = [...this.places.values()];;) {
      ranked = ranked.map((place) => ({ place, value: valueOf(place) })).sort((a, b) => b.value - a.value)
        .map(({ place }) => place);
      const [goal] = ranked;
      if (goal === undefined || (considered.has(goal) && goal.worth === 0)) return undefined;
      if (considered.has(goal)) {
        const move = goal === here ? considered.get(goal) ?? "burst" : ways.get(goal)?.first;
        return { goal, next: costOf(goal) < freshCostOf(goal) ? move! : "fresh game", worth: valueOf(goal) };
      }
      for (const place of [...ranked.slice(0, RECONSIDERED), ...here ? [here] : []]) {
        if (considered.has(place)) continue;
        const { move, worth } = this.curiosity.bestAt(place, place === here, luck);
        place.worth = worth;
        considered.set(place, move);
      }
    }
  }
}
