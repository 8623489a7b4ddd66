// Which move is most worth making at a place, by what has been tried under its facts.
import type { Experience } from "./experience.ts";
import type { Fact } from "./fact.ts";
import { idOf, type Move } from "./move.ts";
import type { Place } from "./place.ts";

/** A value that no move changes on a scene is only left over from elsewhere, and seldom matters. */
const LEFT_OVER = 0.4;
/**
 * What a move is worth that has been made under each of a place's facts, but not under all at once, not with this item
 * of a menu chosen, not after the last move, not so often in a row, or not with this very picture.
 */
const NOT_YET = { together: 0.7, chosen: 0.4, after: 0.3, again: 0.5, picture: 0.025 };
/** A fact under which so many moves have been made is half as much worth combining with others. */
const FAMILIAR = 70;
/** A scene on which so many moves have been made is worth half as much, so that an endless one starves no other. */
const TIRING = 150;
/** A label that has never been clicked, or not in a fresh game, is worth a long way. */
const NEVER_CLICKED = 4;
const LONGEST_ROW = 8;
/** What is left of a move that has always ended the run under one of a place's facts. */
const DEADLY = 0.15;
/** Where little can be told from the picture, blind play is worth this much, and half as much after so many bursts. */
const LIVELY = { worth: 0.25, bursts: 10 };

export class Curiosity {
  readonly #experience: Experience;
  /** For each scene and move, all that it has been made under. */
  readonly #tried = new Map<string, Set<string>>();
  /** For each scene and fact, how many moves have been made under it. */
  readonly #tries = new Map<string, number>();

  constructor(experience: Experience) {
    this.#experience = experience;
  }

  /** Takes note that a move has been made at a place. */
  note(place: Place, move: Move, hasEnded: boolean): void {
    const [id, { scene, key, facts, situation, highlight, cameBy }] = [idOf(move), place];
    const under = [situation, ...facts.map((fact) => fact.id)];
    const add = (id: string, all: string[]): void => all.forEach((it) => this.#triedOf(place, id).add(it));
    add(id, [...under, key, `after ${cameBy?.id}`, `again ${cameBy?.id === id && cameBy.times}`]);
    add(`${id} ${highlight.id}`, under);
    add(`label ${labelOf(move)}`, under);
    add(`${id} ${hasEnded ? "ends" : "goes on"}`, under);
    for (const fact of facts) this.#tries.set(`${scene.id} ${fact.id}`, this.#triesUnder(place, fact) + 1);
  }

  /** The best move, and its worth. It has no move where blind play is worth more. `luck` breaks ties. */
  bestAt(place: Place, isHere: boolean, luck: () => number): { move?: Move; worth: number } {
    const { scene, key, facts, situation, highlight, options, leads } = place;
    const cameBy = isHere ? place.cameBy : undefined;
    const weighed = facts.map((fact) => ({
      ...fact,
      weight: (fact.source === "value" && !scene.own.has(fact.name) ? LEFT_OVER : 1) * fact.range.weightOf(fact.value),
    }));
    const rarity = Math.max(...weighed.map((it) => it.weight ** 2 / (1 + this.#triesUnder(place, it) / FAMILIAR)));
    const news = [...weighed, { id: situation, weight: NOT_YET.together * rarity }].sort((a, b) => b.weight - a.weight);
    const newsFor = (tried: Set<string>): number => news.find(({ id }) => !tried.has(id))?.weight ?? 0;
    const words = facts.filter(({ source, value }) => source === "text" && value === "shown");

    const vigour = 1 / (1 + this.#triesUnder(place, facts[0]) / TIRING);
    const stages = facts.filter(({ source }) => source === "scene");

    let best: { move?: Move; worth: number } = {
      worth: scene.isLively ? LIVELY.worth / (1 + scene.bursts / LIVELY.bursts) : 0,
    };
    const consider = (move: Move, id: string, worth: number): void => {
      if (worth <= best.worth) return;
      const [ends, goesOn] = ["ends", "goes on"].map((it) => this.#triedOf(place, `${id} ${it}`));
      const isDeadly = facts.some((fact) => ends.has(fact.id) && !goesOn.has(fact.id));
      if (!isDeadly || (worth *= DEADLY) > best.worth) best = { move, worth };
    };
    for (const { moves: [move], worth } of leads) {
      if (!this.#triedOf(place, idOf(move)).has(key)) {
        consider(move, idOf(move), worth * vigour * this.#experience.trustIn(scene, move));
      }
    }
    for (const option of options) {
      const { move, id, worth, onceAfter } = option;
      const tried = this.#triedOf(place, id);
      if (onceAfter !== undefined) {
        consider(move, id, scene.bursts >= onceAfter && tried.size === 0 ? worth : 0);
        continue;
      }
      const isTap = (move.kind === "key" || move.kind === "action") && !move.hold && highlight.range.size > 1;
      const chosen = isTap ? this.#triedOf(place, `${id} ${highlight.id}`) : undefined;
      const asChosen = chosen && (scene.isClickable ? NOT_YET.chosen * Number(chosen.size === 0) : newsFor(chosen));
      const clicked = labelOf(move) === undefined ? undefined : this.#triedOf(place, `label ${labelOf(move)}`);
      const isUnclicked = clicked !== undefined && stages.some((it) => !clicked.has(it.id));
      const weight = isUnclicked
        ? NEVER_CLICKED * scene.rangeOf("text").weightOf("")
        : tried.size === 0
        ? 1
        : vigour * Math.max(
          newsFor(tried),
          (asChosen ?? 0) * highlight.range.weightOf(highlight.value),
          cameBy && !tried.has(`after ${cameBy.id}`) ? NOT_YET.after : 0,
          cameBy?.id === id && cameBy.times < LONGEST_ROW && !tried.has(`again ${cameBy.times}`) ? NOT_YET.again : 0,
          tried.has(key) ? 0 : NOT_YET.picture,
        );
      const promise = this.#experience.promiseOf(
        scene,
        option,
        isUnclicked || words.some((fact) => !tried.has(fact.id)),
      );
      consider(move, id, worth * weight * promise * (0.9 + 0.1 * luck()));
    }
    return best;
  }

  #triedOf({ scene }: Place, id: string): Set<string> {
    const key = `${scene.id} ${id}`;
    return this.#tried.get(key) ?? this.#tried.set(key, new Set()).get(key)!;
  }

  #triesUnder({ scene }: Place, { id }: Fact): number {
    return this.#tries.get(`${scene.id} ${id}`) ?? 0;
  }
}

/** A label may move, and its numbers may change. */
function labelOf(move: Move): string | undefined {
  return move.kind === "click" ? move.label?.replace(/\d+/g, "") : undefined;
}
