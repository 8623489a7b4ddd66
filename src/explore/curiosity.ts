// Which move is most worth making at a place, by what has been tried under its facts.
import type { Experience } from "./experience.ts";
import type { Fact } from "./fact.ts";
import { idOf, isTap, labelOf, type Move } from "./move.ts";
import type { Place } from "./place.ts";

/** A value that no move changes on a scene is only left over from elsewhere, and seldom matters. */
const LEFT_OVER = 0.4;
/**
 * What a move is worth that has been made under each of a place's facts, but not under all at once, not with this item
 * of a menu chosen, not after the last move, not so often in a row, or not with this very picture.
 */
const NOT_YET = { together: 0.7, chosen: 0.4, after: 0.3, again: 0.15, picture: 0.025 };
/** A fact under which so many moves have been made is half as much worth combining with others. */
const FAMILIAR = 70;
/** A scene on which so many moves have been made is worth half as much, so that an endless one starves no other. */
const TIRING = 150;
/** An item of a menu that has never been taken is worth a long way. */
const NEVER_TAKEN = 4;
/** How much sooner a long move is due. */
const HASTE = { title: 5, idleKey: 0.15 };
const LONGEST_ROW = 8;
/** What is left of a move that has always ended the run under one of a place's facts. */
const DEADLY = 0.15;
/** Where little can be told from the picture, blind play is worth this much, and half as much after so many moves. */
const LIVELY = { worth: 0.25, moves: 100 };

/** It has no move where blind play is worth more than any. */
interface Choice {
  move?: Move;
  worth: number;
}

interface News {
  id: string;
  weight: number;
}

export class Curiosity {
  readonly #experience: Experience;
  /** For each scene and move, all that it has been made under. */
  readonly #tried = new Map<string, Set<string>>();
  /** For each scene and fact, how many moves have been made under it. */
  readonly #tries = new Map<string, number>();
  /** Those that have been clicked, on any scene. */
  readonly #labels = new Set<string | undefined>();

  constructor(experience: Experience) {
    this.#experience = experience;
  }

  /** Takes note that a move has been made at a place. */
  note(place: Place, move: Move, hasEnded: boolean): void {
    const [id, { scene, key, facts, situation, highlight, cameBy }] = [idOf(move), place];
    const under = [situation, ...facts.map((fact) => fact.id)];
    const add = (id: string, all: string[]): void => all.forEach((it) => this.#triedOf(place, id).add(it));
    add(id, [...under, key, `after ${cameBy?.id}`]);
    if (cameBy?.id === id && cameBy.times + 1 >= LONGEST_ROW) add(id, ["row"]);
    add(`${id} ${highlight.id}`, under);
    this.#labels.add(labelOf(move));
    add(`${id} ${hasEnded ? "ends" : "goes on"}`, under);
    for (const fact of facts) this.#tries.set(`${scene.id} ${fact.id}`, this.#triesUnder(place, fact) + 1);
  }

  /** `isHere` says that a game is at the place now. `luck` breaks ties. */
  bestAt(place: Place, isHere: boolean, luck: () => number): Choice {
    const { scene, key, facts, options, leads } = place;
    const [news, vigour] = [this.#newsAt(place), 1 / (1 + this.#triesUnder(place, facts[0]) / TIRING)];
    const words = facts.filter(({ source, value }) => source === "text" && value === "shown");
    let best: Choice = { worth: scene.isLively ? LIVELY.worth / (1 + scene.blindMoves / LIVELY.moves) : 0 };
    const consider = (move: Move, worth: number): void => {
      if (worth > best.worth && this.#isDeadly(place, move)) worth *= DEADLY;
      if (worth > best.worth) best = { move, worth };
    };
    for (const { moves: [move], worth } of leads) {
      const isOpen = !this.#triedOf(place, idOf(move)).has(key);
      if (isOpen) consider(move, worth * vigour * this.#experience.trustIn(scene, move));
    }
    for (const option of options) {
      const { move, id, worth, onceAfter } = option;
      const tried = this.#triedOf(place, id);
      if (onceAfter !== undefined) {
        if (tried.size === 0) consider(move, worth * this.#urgeOf(place, move, onceAfter));
        continue;
      }
      const isUntaken = this.#isUntaken(place, option);
      const known = tried.size === 0 ? 1 : vigour * this.#weightOf(place, option, news, isHere);
      const weight = isUntaken ? NEVER_TAKEN * scene.rangeOf("text").weightOf("") : known;
      const promise = this.#experience.promiseOf(scene, option, isUntaken || words.some((it) => !tried.has(it.id)));
      consider(move, worth * weight * promise * (0.9 + 0.1 * luck()));
    }
    return best;
  }

  /** A place's facts, each alone and all together, the rarest first. */
  #newsAt(place: Place): News[] {
    const weighed = place.facts.map((fact) => {
      const share = fact.source === "value" && !place.scene.own.has(fact.name) ? LEFT_OVER : 1;
      return { ...fact, weight: share * fact.range.weightOf(fact.value) };
    });
    const rarity = Math.max(...weighed.map((it) => it.weight ** 2 / (1 + this.#triesUnder(place, it) / FAMILIAR)));
    return [...weighed, { id: place.situation, weight: NOT_YET.together * rarity }].sort((a, b) => b.weight - a.weight);
  }

  /** A move is worth as much as the rarest thing under which it has not been made yet. */
  #weightOf(place: Place, { move, id }: Place["options"][0], news: News[], isHere: boolean): number {
    const [{ scene, key, highlight }, cameBy] = [place, isHere ? place.cameBy : undefined];
    const newsFor = (tried: Set<string>): number => news.find((it) => !tried.has(it.id))?.weight ?? 0;
    const tried = this.#triedOf(place, id);
    // In a menu without a mouse, a key is another move for each chosen item.
    const chosen = isTap(move) && highlight.range.size > 1 ? this.#triedOf(place, `${id} ${highlight.id}`) : undefined;
    const asChosen = chosen && (scene.isClickable ? NOT_YET.chosen * Number(chosen.size === 0) : newsFor(chosen));
    const mayRepeat = !tried.has("row") && (isTap(move) || labelOf(move) !== undefined) &&
      !this.#experience.leaves(scene, move);
    return Math.max(
      newsFor(tried),
      (asChosen ?? 0) * highlight.range.weightOf(highlight.value),
      cameBy && !tried.has(`after ${cameBy.id}`) ? NOT_YET.after : 0,
      mayRepeat ? NOT_YET.again * (1 + (cameBy?.id === id ? cameBy.times : 0)) : 0,
      tried.has(key) ? 0 : NOT_YET.picture,
    );
  }

  /** For a move that takes long. A key whose tap changes nothing there, and a way out, are held last. */
  #urgeOf(place: Place, move: Move, onceAfter: number): number {
    const { scene, facts, memory } = place;
    const moves = this.#triesUnder(place, facts[0]) + scene.blindMoves;
    // A title is what people leave alone.
    const ofPause = memory === "fresh" ? HASTE.title : 1;
    const ofHold = this.#experience.isPlayedWith(scene, move) ? 1 : HASTE.idleKey;
    return Number(moves * (move.kind === "pause" ? ofPause : ofHold) >= onceAfter);
  }

  /** Whether a move takes an item of a menu that has never been taken, or not in a fresh game. */
  #isUntaken(place: Place, { move, id }: Place["options"][0]): boolean {
    const [{ scene, memory, situation, highlight }, label] = [place, labelOf(move)];
    if (label !== undefined) {
      return !this.#labels.has(label) || (memory === "fresh" && !this.#triedOf(place, id).has(situation));
    }
    const isConfirming = scene.isMenu && !scene.isClickable && move.kind === "key" && !move.hold &&
      move.key === "Enter";
    return isConfirming && this.#triedOf(place, `${id} ${highlight.id}`).size === 0;
  }

  #isDeadly(place: Place, move: Move): boolean {
    const [ends, goesOn] = ["ends", "goes on"].map((it) => this.#triedOf(place, `${idOf(move)} ${it}`));
    return place.facts.some(({ id }) => ends.has(id) && !goesOn.has(id));
  }

  #triedOf({ scene }: Place, id: string): Set<string> {
    const key = `${scene.id} ${id}`;
    return this.#tried.get(key) ?? this.#tried.set(key, new Set()).get(key)!;
  }

  #triesUnder({ scene }: Place, { id }: Fact): number {
    return this.#tries.get(`${scene.id} ${id}`) ?? 0;
  }
}
