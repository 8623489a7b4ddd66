// What each move has done so far, and so what it promises.
import { idOf, isTap, labelOf, type Move, type Outcome, tapOf } from "./move.ts";
import type { Option } from "./options.ts";
import { newsOf } from "./outcome.ts";
import type { Place } from "./place.ts";
import type { Scene } from "./scene.ts";

/** What a move has achieved that shows nothing for the first time. A menu that takes clicks needs no choosing. */
const EFFECT = { state: 0.5, highlight: 0.4, needless: 0.1, picture: 0.07, scene: 0.15 };
/** What is known of like moves counts as this many tries of the move itself. */
const TRUST_IN_OTHERS = 0.6;
/**
 * The least that a move promises. A key that has long done nothing may yet climb a ladder, a button may wait for gold,
 * and so may what has once changed something. New words often mean a new mode, in which a known way out may break.
 */
const LEAST = { key: 0.08, button: 0.6, changer: 0.4, underNewWords: 0.5 };
/** A button that has done nothing so often promises half as much. */
const PATIENCE = 10;
/** What is left of the keys that work a menu, where it also takes clicks. */
const BESIDE_CLICKS = 0.3;
const MENU_KEYS = /^(Up|Down|Enter|Space)$/;
/** A run that ends costs about this many inputs. */
const COST_OF_END = 30;

interface Tally {
  tries: number;
  effects: number;
  /** How often it has changed anything at all, has changed a fact within its scene, has left it, and has ended the run. */
  answers: number;
  changes: number;
  leavings: number;
  ends: number;
  /** The other scenes that it has led to. */
  scenes: Set<Scene | undefined>;
}

export class Experience {
  readonly #tallies = new Map<string, Tally>();

  note(from: Place, move: Move, to: Place | undefined, outcome: Outcome, isNew: boolean): void {
    const effect = this.#effectOf(from, move, to, outcome, isNew);
    for (const key of [`${from.scene.id} ${idOf(move)}`, ...kindsOf(from.scene, move)]) {
      const tally = this.#tallyOf(key);
      tally.tries++;
      tally.effects += effect;
      tally.answers += Number(effect > 0);
      tally.changes += Number(effect > 0 && outcome === "state");
      tally.leavings += Number(outcome === "scene");
      tally.ends += Number(outcome === "end");
      if (outcome === "scene") tally.scenes.add(to?.scene);
    }
  }

  /**
   * From 0 to 1: how likely a move is to lead somewhere, by what it has done here, and what its like have.
   * `hasNewWords` is for a scene that says something under which the move has not been made.
   */
  promiseOf(
    scene: Scene,
    { move, id = idOf(move), isButton }: Omit<Option, "worth"> & { id?: string },
    hasNewWords = false,
  ): number {
    const own = this.#tallyOf(`${scene.id} ${id}`);
    // A kind of which every other move is answered is as good as any.
    const hope = kindsOf(scene, move).map((kind) => this.#tallyOf(kind))
      .reduce((product, { tries, answers }) => product * Math.min(1, (2 * answers + 3) / (tries + 3)), 1);
    const isNamed = isTap(move) || labelOf(move) !== undefined;
    const promise = Math.max(
      (own.effects + TRUST_IN_OTHERS * hope) / (own.tries + TRUST_IN_OTHERS),
      isTap(move) ? LEAST.key : 0,
      isButton ? LEAST.button / (1 + own.tries / PATIENCE) : 0,
      isNamed && own.changes > 0 ? LEAST.changer : 0,
      isNamed && hasNewWords ? LEAST.underNewWords * own.answers / (own.tries || 1) : 0,
    );
    const tap = "hold" in move ? this.#tallyOf(`${scene.id} ${idOf(tapOf(move))}`) : own;
    const risk = Math.max(...[own, tap].map(({ tries, ends }) => ends / (tries + 1)));
    return promise * this.#besideClicks(scene, move, own) / (1 + COST_OF_END * risk ** 2);
  }

  /** From 0 to 1: whether a move often does anything on a scene. */
  trustIn(scene: Scene, move: Move): number {
    const own = this.#tallyOf(`${scene.id} ${idOf(move)}`);
    return Math.min(1, 2 * (own.answers + 0.5) / (own.tries + 1)) * this.#besideClicks(scene, move, own) ** 0.5;
  }

  /** Whether a key's tap changes facts on a scene, and does not only work its menu. */
  isPlayedWith(scene: Scene, move: Move): boolean {
    return this.#tallyOf(`${scene.id} ${idOf(tapOf(move))}`).changes > 0 && !(scene.isMenu && scene.isClickable);
  }

  /** Whether a move, or its tap, has mostly left a scene. */
  leaves(scene: Scene, move: Move): boolean {
    const { tries, leavings, ends } = this.#tallyOf(`${scene.id} ${idOf(tapOf(move))}`);
    return leavings + ends > tries / 2;
  }

  /** A key that works a menu, or leads only where a click does, has little to add. */
  #besideClicks(scene: Scene, move: Move, { tries, leavings, scenes }: Tally): number {
    if (move.kind !== "key" || !scene.isClickable) return 1;
    const clicked = this.#tallyOf(`${scene.id} labels`).scenes;
    const isTwin = tries > 0 && leavings === tries && [...scenes].every((it) => clicked.has(it));
    return isTwin || (scene.isMenu && MENU_KEYS.test(move.key)) ? BESIDE_CLICKS : 1;
  }

  /** From 0 to 1. */
  #effectOf(from: Place, move: Move, to: Place | undefined, outcome: Outcome, isNew: boolean): number {
    if (to === undefined || outcome === "end" || outcome === "none") return 0;
    // A hold that does what its tap does is only slower.
    if ("hold" in move && move.hold) {
      const tap = idOf(tapOf(move));
      const isAsTap = to === from.exits.get(tap)?.to || this.#tallyOf(`${from.scene.id} ${tap}`).scenes.has(to.scene);
      if (isAsTap || outcome === "highlight") return 0;
    }
    if (outcome !== "highlight") return Math.max(EFFECT[outcome], isNew ? newsOf(to) : 0);
    return move.kind === "click" ? 0 : from.scene.isClickable ? EFFECT.needless : EFFECT.highlight;
  }

  #tallyOf(key: string): Tally {
    if (!this.#tallies.has(key)) {
      this.#tallies.set(key, { tries: 0, effects: 0, answers: 0, changes: 0, leavings: 0, ends: 0, scenes: new Set() });
    }
    return this.#tallies.get(key)!;
  }
}

/** Moves that tend to be all idle or all of use: many games take no mouse, and a menu takes no holds. */
function kindsOf(scene: Scene, move: Move): string[] {
  if (move.kind !== "click") return "hold" in move && move.hold ? [`${scene.id} holds`] : [`anywhere ${idOf(move)}`];
  return move.label === undefined
    ? [`${scene.id} places`, "places"]
    : ["labels", `${scene.id} labels`, `label ${labelOf(move)}`];
}
