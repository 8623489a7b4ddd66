// The places that a search has been to, the ways between them, and what is left to try at each.
import { Experience } from "./experience.ts";
import { idOf, type Move } from "./move.ts";
import { type Fact, Scene } from "./scene.ts";
import type { Sight } from "./sight.ts";

/** Sights that are at least this alike are of one scene. */
const ALIKE = 0.5;
/** A fresh game takes about as long as this many inputs. */
const START_COST = 25;
/** A way of this many inputs halves what its goal is worth. */
const FAR = 10;
/** For a move that has been made under each of a place's facts, but not under all of them at once. */
const LEAST_NEWS = 0.08;
/** What a fact is worth. A picture also changes for little reason, and what is left over from elsewhere seldom matters. */
const SHARE = { text: 1, number: 1, value: 1, picture: 0.7, remembered: 0.4, leftOver: 0.2 };
/** What a move has achieved: something never seen, a new picture, another known state of its scene, or any change. */
const EFFECT = { news: 1, picture: 0.5, state: 0.35, change: 0.12 };
/** A move that has led somewhere new is made again, up to about this often: faults lie past the last page or item. */
const STREAK = 6;
/** Where little can be told from the picture, blind play is worth this much, and half as much after so many bursts. */
const LIVELY = { worth: 0.3, bursts: 10 };
const RECONSIDERED = 12;

/** A move, and what it is worth before anything is known of it. */
export interface Option {
  move: Move;
  worth: number;
  /** Set if it takes so long that it is made only once on a scene, and only after so many bursts there. */
  onceAfter?: number;
}

/** The last scene of a run that was not as it first was, and how. */
export type Memory = { scene: Scene; facts: Fact[] } | undefined;

/** A state of the game, as far as it can be seen. */
export interface Place {
  key: string;
  scene: Scene;
  memory: Memory;
  facts: (Fact & { id: string })[];
  options: (Option & { id: string })[];
  /** The shortest way from the start. It is pieced together, and the game may not follow it. */
  way: Move[];
  /** The way by which it was first reached. */
  trail: Move[];
  exits: Map<string, { move: Move; to: Place }>;
  /** The move that first led here, and how often in a row that has led somewhere new. */
  streak?: { id: string; move: Move; length: number };
  /** How often a way has not led here. */
  misses: number;
  /** Whether it has shown a scene, a text or a value for the first time. */
  isNews: boolean;
  /** What its best move was last worth. */
  worth: number;
}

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
    const own = scene.factsOf(sight);
    const first = this.#firstFacts.get(scene) ?? this.#firstFacts.set(scene, new Set(own.map(nameOf))).get(scene)!;
    // Values are in sight everywhere, and a picture says too little of what has changed.
    const isShown = ({ source, value }: Fact): boolean =>
      (source === "text" || source === "number") && value !== "gone";
    const changed = own.filter((it) => isShown(it) && !first.has(nameOf(it)));
    const memory = changed.length > 0 ? { scene, facts: changed } : before?.scene === scene ? undefined : before;
    const remembered = memory === undefined || memory.scene === scene ? [] : memory.facts.map((it): Fact => {
      const [source, name] = ["remembered", `${memory.scene.id} ${it.name}`] as const;
      const fact = { source, name, value: String(it.value), range: scene.rangeOf(source) };
      fact.range.add(fact);
      return fact;
    });
    const facts = [...own, ...remembered].map((fact) => ({ ...fact, id: nameOf(fact) }));
    const key = `${scene.id}\n${facts.map(({ id }) => id).sort().join("\n")}`;
    if (!this.places.has(key)) {
      const options = optionsOf(sight).map((option) => ({ ...option, id: idOf(option.move) }));
      const ways = { way: [...trail], trail: [...trail], exits: new Map(), misses: 0 };
      const known = this.#seen.size;
      [`scene ${scene.id}`, ...own.filter((it) => it.source !== "picture").map(nameOf)].forEach((it) =>
        this.#seen.add(it)
      );
      this.places.set(key, { key, scene, memory, facts, options, ...ways, isNews: this.#seen.size > known, worth: 1 });
    }
    return this.places.get(key)!;
  }

  /** Takes note of a move. Without `to`, it has ended the run, or could not be made. */
  noteMove(from: Place, move: Move, to: Place | undefined, isNew: boolean): void {
    const id = idOf(move);
    // A hold that does what its tap does, or what any tap can, is only slower.
    const isSlowTap = "hold" in move &&
      (to?.scene !== from.scene || !isNew || to === from.exits.get(idOf({ ...move, hold: undefined }))?.to);
    const changed = to?.scene !== from.scene ? [] : to.facts.filter((it) => !from.facts.some(({ id }) => id === it.id));
    const isPictureAlone = changed.length > 0 && changed.every(({ source }) => source === "picture");
    const effect = to === undefined || to === from || isSlowTap
      ? 0
      : isNew && to.isNews
      ? EFFECT.news
      : isPictureAlone
      ? isNew ? EFFECT.picture : EFFECT.change
      : changed.length > 0
      ? EFFECT.state
      : EFFECT.change;
    changed.forEach(({ name }) => from.scene.own.add(name));
    if (isNew && isPictureAlone) from.scene.flickers++;
    this.experience.note(from.scene, move, effect, to === undefined);
    from.scene.noteTried(id, ["", from.key, ...from.facts.map((fact) => fact.id)]);
    if (to === undefined) return void from.exits.delete(id);
    from.exits.set(id, { move, to });
    if (isNew && changed.length > 0 && move.kind !== "pause") {
      to.streak = { id, move, length: 1 + (from.streak?.id === id ? from.streak.length : 0) };
    }
    shortenWaysFrom(from);
  }

  /** Takes note that a way has led elsewhere. */
  noteMiss(place: Place): void {
    place.misses++;
    place.way = place.trail;
  }

  /** The move that is most worth its way. `here` is absent when no game runs. `luck` breaks ties. */
  plan(here: Place | undefined, luck: () => number): Plan | undefined {
    const ways = here === undefined ? new Map<Place, never>() : waysFrom(here);
    const costOf = (place: Place): number => Math.min(ways.get(place)?.length ?? Infinity, freshCostOf(place));
    const freshCostOf = (place: Place): number => (here === undefined ? 0 : START_COST) + place.way.length;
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
        if (!considered.has(place)) considered.set(place, bestMoveAt(place, this.experience, luck));
      }
    }
  }
}

function nameOf({ name, value }: Fact): string {
  return `${name}=${value}`;
}

/**
 * A move is worth as much as the rarest fact under which it has not been made yet. Nothing if blind play is worth more.
 * This sets the place's `worth`.
 */
function bestMoveAt(place: Place, experience: Experience, luck: () => number): Move | undefined {
  const { scene, key, facts, options, streak } = place;
  const news = [
    { id: "", weight: 1 },
    ...facts.map(({ id, source, name, range, value }) => ({
      id,
      weight: SHARE[source === "value" && !scene.own.has(name) ? "leftOver" : source] * range.weightOf(value),
    })),
    { id: key, weight: LEAST_NEWS },
  ].sort((a, b) => b.weight - a.weight);
  let best = streak && !scene.hasTried(streak.id, key) ? streak.move : undefined;
  place.worth = best ? experience.promiseOf(scene, best, streak!.id) / (1 + streak!.length / STREAK) : 0;
  for (const { move, id, worth, onceAfter } of options) {
    const weight = news.find((fact) => !scene.hasTried(id, fact.id))?.weight ?? 0;
    const hasNewWords = facts.some((fact) =>
      fact.value === "shown" && fact.source === "text" && !scene.hasTried(id, fact.id)
    );
    const promise = onceAfter !== undefined
      ? Number(scene.bursts >= onceAfter && !scene.hasTried(id, ""))
      : weight * experience.promiseOf(scene, move, id, hasNewWords);
    const value = worth * promise * (0.9 + 0.1 * luck());
    if (value > place.worth) [best, place.worth] = [move, value];
  }
  const blindly = scene.isLively ? LIVELY.worth / (1 + scene.bursts / LIVELY.bursts) : 0;
  if (blindly > place.worth) [best, place.worth] = [undefined, blindly];
  return best;
}

function shortenWaysFrom(start: Place): void {
  const shortened = [start];
  for (const { way, exits } of shortened) {
    for (const { move, to } of exits.values()) {
      if (to.misses > 0 || way.length + 1 >= to.way.length) continue;
      to.way = [...way, move];
      shortened.push(to);
    }
  }
}

/** How far each place is by known moves, and the first of those. */
function waysFrom(start: Place): Map<Place, { length: number; first?: Move }> {
  const ways = new Map<Place, { length: number; first?: Move }>([[start, { length: 0 }]]);
  for (const [place, { length, first }] of ways) {
    for (const { move, to } of place.exits.values()) {
      if (!ways.has(to)) ways.set(to, { length: length + 1, first: first ?? move });
    }
  }
  return ways;
}
