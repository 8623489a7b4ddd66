// What each move has done so far, and so what it promises.
import { idOf, type Move } from "./move.ts";
import type { Scene } from "./scene.ts";

/** What is known of like moves counts as this many tries of the move itself. */
const TRUST_IN_OTHERS = 0.4;
/** There are few keys, and one that has long done nothing may yet climb a ladder. There is no end of places to click. */
const LEAST_PROMISE_OF_KEY = 0.1;
/** New words often mean a new mode, in which a way out that has long been known may break. */
const PROMISE_UNDER_NEW_WORDS = 0.5;
/** A run that ends costs about this many inputs. */
const COST_OF_END = 30;

interface Tally {
  tries: number;
  effects: number;
  /** How often it has changed anything at all, and how often it has ended the run. */
  answers: number;
  ends: number;
}

export class Experience {
  readonly #tallies = new Map<string, Tally>();

  /** `effect` is from 0 to 1. */
  note(scene: Scene, move: Move, effect: number, hasEnded: boolean): void {
    for (const key of [`${scene.id} ${idOf(move)}`, ...kindsOf(scene, move)]) {
      const tally = this.#tallies.get(key) ?? this.#tallies.set(key, this.#tallyOf(key)).get(key)!;
      tally.tries++;
      tally.effects += effect;
      tally.answers += Number(effect > 0);
      tally.ends += Number(hasEnded);
    }
  }

  /**
   * From 0 to 1: how likely a move is to lead somewhere, by what it has done here, and what its like have.
   * `hasNewWords` is for a scene that says something under which the move has not been made.
   */
  promiseOf(scene: Scene, move: Move, id: string = idOf(move), hasNewWords = false): number {
    const own = this.#tallyOf(`${scene.id} ${id}`);
    // A kind of which every other move is answered is as good as any.
    const hope = kindsOf(scene, move).map((kind) => this.#tallyOf(kind))
      .reduce((product, { tries, answers }) => product * Math.min(1, (2 * answers + 3) / (tries + 3)), 1);
    const promise = (own.effects + TRUST_IN_OTHERS * hope) / (own.tries + TRUST_IN_OTHERS);
    const isKey = move.kind === "key" || move.kind === "action";
    const tap = isKey && move.hold ? this.#tallyOf(`${scene.id} ${idOf({ ...move, hold: undefined })}`) : own;
    const risk = Math.max(...[own, tap].map(({ tries, ends }) => ends / (tries + 1)));
    const isNamed = isKey ? !move.hold : move.kind === "click" && move.label !== undefined;
    const anew = isNamed && hasNewWords ? PROMISE_UNDER_NEW_WORDS * own.answers / (own.tries || 1) : 0;
    return Math.max(isKey && isNamed ? LEAST_PROMISE_OF_KEY : 0, anew, promise) / (1 + COST_OF_END * risk ** 2);
  }

  #tallyOf(key: string): Tally {
    return this.#tallies.get(key) ?? { tries: 0, effects: 0, answers: 0, ends: 0 };
  }
}

/** Moves that tend to be all idle or all of use: many games take no mouse, and a menu takes no holds. */
function kindsOf(scene: Scene, move: Move): string[] {
  if (move.kind !== "click") return "hold" in move && move.hold ? [`${scene.id} holds`] : [`anywhere ${idOf(move)}`];
  return move.label === undefined
    ? [`${scene.id} places`, "places"]
    : ["labels", `label ${move.label.replace(/\d+/g, "")}`];
}
