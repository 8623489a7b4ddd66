// What each move has done so far, and so what it promises.
import { idOf, type Move } from "./move.ts";
import type { Scene } from "./scene.ts";

/** What is known from elsewhere counts as this many tries. */
const TRUST_IN_OTHERS = 0.4;
/** There are few keys, and one that has long done nothing may climb a ladder. There is no end of places to click. */
const LEAST_PROMISE = { key: 0.1, other: 0 };
/** A run that ends costs about this many inputs. */
const COST_OF_END = 20;

interface Tally {
  tries: number;
  effects: number;
  ends: number;
}

export class Experience {
  readonly #tallies = new Map<string, Tally>();

  /** `effect` is from 0 to 1. */
  note(scene: Scene, move: Move, effect: number, hasEnded: boolean): void {
    for (const key of keysOf(scene, move, idOf(move))) {
      const { tries, effects, ends } = this.#tallyOf(key);
      this.#tallies.set(key, { tries: tries + 1, effects: effects + effect, ends: ends + Number(hasEnded) });
    }
  }

  /** From 0 to 1: how likely a move is to lead somewhere, by what it has done here, and it or its like elsewhere. */
  promiseOf(scene: Scene, move: Move, id: string): number {
    const [own, others] = keysOf(scene, move, id).map((key) => this.#tallyOf(key));
    const hope = (others.effects + 2) / (others.tries + 2);
    const promise = (own.effects + TRUST_IN_OTHERS * hope) / (own.tries + TRUST_IN_OTHERS);
    const least = LEAST_PROMISE[move.kind === "key" || move.kind === "action" ? "key" : "other"];
    return Math.max(least, promise) / (1 + COST_OF_END * (own.ends / (own.tries + 1)) ** 2);
  }

  #tallyOf(key: string): Tally {
    return this.#tallies.get(key) ?? { tries: 0, effects: 0, ends: 0 };
  }
}

/** A scene's holds, and its places without a label, are mostly all idle or all of use. Other moves are so in any scene. */
function keysOf(scene: Scene, move: Move, id: string): [own: string, others: string] {
  const kind = "hold" in move ? "holds" : move.kind === "click" && move.label === undefined ? "places" : undefined;
  const anywhere = move.kind === "click" ? `label ${move.label?.replace(/\d+/g, "")}` : id;
  return [`${scene.id} ${id}`, kind === undefined ? anywhere : `${scene.id} ${kind}`];
}
