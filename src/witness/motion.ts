// What moves by itself in one launch's picture, and what a replay would therefore find elsewhere.
import type { Rectangle } from "../picture/picture.ts";
import { grown } from "../picture/rectangle.ts";
import { isText } from "../screen/scaled_frame.ts";
import type { Frame } from "../screen/screen.ts";
import { PERSON_MS } from "../screen/timings.ts";
import { isObject } from "../text/json.ts";
import { type Change, type History, tilesOf } from "./history.ts";
import { heldMs, type Moment, type Play, type Stretch } from "./play.ts";
import type { Tiles } from "./tiles.ts";

/** A change within this time after an input is its answer. */
export const ANSWER_MS = 350;
/** By this time after an input, a game has drawn all that it did while the key was down. */
const RELEASED_MS = 30;
/** Something that has changed within this time may change again: a little more than a clock's second. */
const RECENT_MS = 1300;
/** An engine's two looks are this close only at the end of its settling. */
const SETTLING_MS = 150;
/** What moves within this share of the screen is a clock or an ornament, which may be on other screens too. */
const SMALL_SHARE = 0.02;
/** So many changes of so much of the screen are a camera that moves, and no step to another screen. */
const VIEW = { changes: 3, share: 0.15 };
/** A caret or a spinner. */
const TINY_TILES = { picture: 4, terminal: 1 };

export class Motion {
  /** When held input first moved the view. From then on, a replay may have other scenery behind its labels. */
  readonly viewMovedAt: number;
  readonly #play: Play;
  readonly #history: History;
  readonly #stretches: readonly Stretch[];
  readonly #restless = new Map<Stretch, Change[] | undefined>();

  constructor(play: Play, history: History, stretches: readonly Stretch[]) {
    this.#play = play;
    this.#history = history;
    this.#stretches = stretches;
    for (const stretch of stretches) this.#restless.set(stretch, this.#restlessIn(stretch));
    this.viewMovedAt = stretches.find(({ opener }) => opener && this.movesView(opener))?.from ?? Infinity;
  }

  /** The changes that came by themselves in a stretch, and in the time that it was watched for longer. */
  ownChanges({ opener, from, to, later }: Stretch, box?: Rectangle): Change[] {
    const isCaused = (change: Change): boolean =>
      opener !== undefined && (this.#play.isRunning ? change.to <= from + ANSWER_MS : change.from <= from);
    return this.#history.seen(from, later?.time ?? to, box).filter((change) => !isCaused(change));
  }

  /** The tiles that may be otherwise in a replay at the end of a stretch. */
  restlessAt(stretch: Stretch, frame: Frame): Tiles {
    const at = this.#stretches.indexOf(stretch);
    const isKnown = (it: Stretch): boolean => this.#restless.get(it) !== undefined;
    const near = [this.#stretches.slice(0, at + 1).findLast(isKnown), this.#stretches.slice(at + 1).find(isKnown)];
    const all = tilesOf(this.#unfinishedAt(stretch), frame);
    for (const each of this.#stretches) {
      const tiles = tilesOf(this.#restless.get(each) ?? [], frame);
      const isNear = near.includes(each) || (!this.#play.isExact && each === this.#stretches[at - 1]);
      if (tiles.share > SMALL_SHARE) isNear && all.add(tiles);
      // A clock's other digits change seldom.
      else {for (const box of tiles.groups(2)) {
          all.addBox({ ...grown(box, tiles.side), x: box.x - 4 * tiles.side, width: box.width + 8 * tiles.side });
        }}
    }
    return all;
  }

  /** The tiles of what was still changing as a stretch ended. */
  goingAt(stretch: Stretch, frame: Frame): Tiles {
    const changes = this.#restless.get(stretch);
    return changes ? tilesOf(changes, frame) : this.restlessAt(stretch, frame);
  }

  /** Whether the game was still going on at the end of a stretch, but for what is in `clocks`. */
  isGoing(stretch: Stretch, frame: Frame, clocks: Tiles): boolean {
    const changes = this.#restless.get(stretch)?.filter(({ to }) => to > stretch.to - RECENT_MS && to <= stretch.to);
    return isMoreThanTiny(tilesOf(changes ?? [], frame).remove(clocks));
  }

  /** The last change of a stretch that is more than a caret's or a clock's. */
  lastChange({ opener, from, to }: Stretch, frame: Frame, clocks: Tiles): Change | undefined {
    return this.#history.seen(opener?.start ?? from, to)
      .findLast((change) => isMoreThanTiny(tilesOf([change], frame).remove(clocks)));
  }

  /** The changes under an input of keys, if there were more of them than keys: how far those get depends on real time. */
  glide(moment: Moment, box?: Rectangle): Change[] {
    const { start, acted, args: { keys, inputs, hold }, before } = moment;
    const isTap = heldMs(moment) === 0;
    if (this.#play.isExact || (keys ?? inputs) === undefined || (isTap && before && isText(before.frame.get()))) {
      return [];
    }
    const changes = this.#history.seen(start, acted + RELEASED_MS, box);
    // What goes on after a tap is an animation, which ends where it always does.
    const isAnimation = isTap && this.#history.seen(acted + RELEASED_MS, acted + ANSWER_MS, box).length > 0;
    const presses = [keys ?? inputs].flat().filter((it) => !isObject(it) || "key" in it || "button" in it);
    // A person's tap has a `hold`, and may see one redraw in two parts, or a clock tick. What glides changes a tile twice.
    const isRedraw = !isTap && 1000 * Number(hold) <= PERSON_MS.tap && !changesTwice(changes);
    return changes.length > Math.max(1, presses.length) && !isAnimation && !isRedraw ? changes : [];
  }

  /** Whether the whole view has turned or scrolled under what was held, so that a replay will end up looking elsewhere. */
  movesView(moment: Moment): boolean {
    const wide = this.glide(moment).filter(({ tiles }) => tiles.share > VIEW.share);
    return heldMs(moment) > 0 && wide.length >= VIEW.changes;
  }

  /** An engine that runs by itself was last seen a frame or two before the input at which a replay will check it. */
  #unfinishedAt({ last }: Stretch): Change[] {
    const { isExact, isRunning } = this.#play;
    return isExact && isRunning && last ? this.#history.seen(last.time - SETTLING_MS, last.time) : [];
  }

  /** The changes that had not come to an end with their stretch. Nothing where that was too short to tell. */
  #restlessIn(stretch: Stretch): Change[] | undefined {
    const { opener, from, to, later } = stretch;
    const changes = this.ownChanges(stretch);
    if (this.#play.isExact && !this.#play.isRunning) {
      if (to - from < SETTLING_MS) return undefined;
      // An engine's picture is the same in each run, so only what is seen to go on and on is left out.
      return changes.flatMap((change, at) => {
        if (opener === undefined || (change.to - change.from <= SETTLING_MS && at === changes.length - 1)) {
          return change;
        }
        const earlier = changes[at - 1];
        return earlier ? { ...change, tiles: change.tiles.empty().addShared(earlier.tiles, change.tiles) } : [];
      });
    }
    if (later === undefined && to - from <= ANSWER_MS) return changes.length > 0 ? changes : undefined;
    const recent = changes.filter((change) => change.to > to - 2 * RECENT_MS);
    const hasGoneOn = recent.length > 1 &&
      recent.at(-1)!.to > to - Math.min(RECENT_MS, 1.5 * longestGap(recent) + ANSWER_MS / 2);
    return hasGoneOn ? recent : recent.filter((change) => change.to > to);
  }
}

function changesTwice(changes: readonly Change[]): boolean {
  return changes.some(({ tiles }, at) =>
    changes.slice(0, at).some((earlier) => tiles.empty().addShared(tiles, earlier.tiles).count > 0)
  );
}

function longestGap(changes: readonly Change[]): number {
  return Math.max(...changes.slice(1).map((change, at) => change.to - changes[at].to));
}

function isMoreThanTiny(tiles: Tiles): boolean {
  return tiles.count > TINY_TILES[tiles.side === 1 ? "terminal" : "picture"];
}
