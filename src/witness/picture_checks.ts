// The steps that wait for the parts of a screen that have changed between two sights, and that no label explains.
import { boundsOf, grown } from "../picture/rectangle.ts";
import { isText } from "../screen/scaled_frame.ts";
import type { Frame } from "../screen/screen.ts";
import { findText } from "../vision/find_text.ts";
import { changedParts, type Comparison } from "./changed_parts.ts";
import { type CheckContext, type Checks, waitStep } from "./check_context.ts";
import { tilesOf } from "./history.ts";
import { numbersIn, SLACK } from "./numbers.ts";
import { heldMs, type Moment, type Sight, type Stretch } from "./play.ts";
import { Tiles } from "./tiles.ts";

/** A larger change is another screen. */
const NEW_SCREEN_SHARE = 0.4;
/** A screen that differs from an earlier one in less than this is that one again. */
const SAME_SCREEN_SHARE = 0.25;
const MOST_SCREENS = 30;
/** By how many pixels something that has glided may be off in any case. */
const LEAST_SLACK = 6;

export interface Wish {
  glides: Moment[];
  timeout?: number;
  /** Whether nothing else checks this sight. */
  isWordless: boolean;
  /** Set where it is enough to take note of the screen. */
  checksNothing?: boolean;
}

/** Follows the pictures of one launch. */
export class PictureChecks {
  readonly #context: CheckContext;
  /** What has come to rest at a place that depends on real time. */
  #astray?: Tiles;

  constructor(context: CheckContext) {
    this.#context = context;
  }

  async clocksIn({ frame: kept }: Sight): Promise<Tiles> {
    const frame = kept.get();
    const times = (await this.#context.labels.linesOf(kept)).filter((line) => numbersIn(line).some((it) => it.isTime));
    return times.reduce(
      (tiles, line) => tiles.addBox(grown(line, isText(frame) ? 0 : line.height)),
      Tiles.noneOf(frame),
    );
  }

  /** What may be otherwise in a replay. */
  async unsureIn(sight: Sight, stretch: Stretch): Promise<Tiles> {
    const tiles = this.#context.motion.restlessAt(stretch, sight.frame.get()).add(await this.clocksIn(sight));
    return this.#astray ? tiles.add(this.#astray) : tiles;
  }

  /**
   * On one screen, each change must be in its place. Where a screen comes again, as after loading, it is compared with
   * how it first came. The parts of a new one may be anywhere, so that its layout can change.
   */
  async between(
    known: Sight | undefined,
    sight: Sight,
    stretch: Stretch,
    wish: Wish,
  ): Promise<Checks & { isNewScreen: boolean }> {
    const { labels, play, viewOf, lessons } = this.#context;
    const frame = sight.frame.get();
    const isNewScreen = known === undefined || await this.#isAnother(known, sight);
    if (isNewScreen) this.#astray = undefined;
    if (wish.glides.some((it) => this.#context.motion.movesView(it))) {
      this.#astray = Tiles.noneOf(frame).addBox(boundsOf(frame));
      return { steps: [], boxes: [], isNewScreen };
    }
    // A quick play may have come to a screen, and moved on it, between two checks.
    const isHere = ({ before }: Moment): boolean =>
      !isNewScreen || (before !== undefined && Tiles.between(before.frame.get(), frame).share < SAME_SCREEN_SHARE);
    const glide = await this.#glideOf(wish.glides.filter(isHere), sight, stretch);
    const unsure = await this.unsureIn(sight, stretch);
    const first = isNewScreen ? await this.#firstOf(sight, unsure) : undefined;
    const before = first?.sight ?? known;
    if (before === undefined || frame.isUndrawn || before.frame === sight.frame || wish.checksNothing) {
      return { steps: [], boxes: [], isNewScreen };
    }
    const moving = this.#context.motion.restlessAt(stretch, frame).remove(await this.clocksIn(sight));
    if (first) lessons.tracks.reduce((tiles, track) => tiles.addBox(track), unsure.add(first.unsure));
    if (glide) unsure.remove(glide.tiles);
    const changed = Tiles.between(before.frame.get(), frame).remove(unsure);
    const comparison: Comparison = {
      before: before.frame.get(),
      view: viewOf(frame),
      changed,
      labels: [...await labels.of(before.frame), ...await labels.of(sight.frame)],
      unsure,
      glide,
      moving: play.isExact ? undefined : moving,
      isAnywhere: isNewScreen && first === undefined,
    };
    const isAllNew = comparison.isAnywhere && changed.share > NEW_SCREEN_SHARE;
    const { parts, astray } = isAllNew && !wish.isWordless
      ? { parts: [], astray: undefined }
      : await changedParts(comparison, isAllNew);
    if (astray) this.#astray = astray.add(this.#astray ?? astray);
    const steps = parts.map(({ args, text }) =>
      text === undefined
        // In an engine, waiting would let what is too slow catch up.
        ? waitStep(args, play.isExact ? 0 : wish.timeout)
        : { call: "screen/look", args, expect: { text }, within: `${wish.timeout ?? 10}s` }
    );
    return { steps, boxes: parts.map(({ box }) => box), isNewScreen };
  }

  /** Whether most of the picture has changed, or most of the words have gone. */
  async #isAnother(known: Sight, sight: Sight): Promise<boolean> {
    if (Tiles.between(known.frame.get(), sight.frame.get()).share > NEW_SCREEN_SHARE) return true;
    const { labels } = this.#context;
    const lines = await labels.linesOf(sight.frame);
    const words = (await labels.of(known.frame)).flatMap(({ text }) => /\p{L}{2,}/u.exec(text) ?? []);
    const stay = words.filter((word) => findText(lines, word).length > 0);
    const isLoneMessage = words.length === 1 &&
      Tiles.between(known.frame.get(), sight.frame.get()).share < SAME_SCREEN_SHARE / 5;
    return 2 * stay.length < words.length && !isLoneMessage;
  }

  async #firstOf(sight: Sight, unsure: Tiles): Promise<{ sight: Sight; unsure: Tiles } | undefined> {
    const { screens } = this.#context.lessons;
    for (const screen of screens) {
      const changed = Tiles.between(screen.sight.frame.get(), sight.frame.get()).remove(unsure).remove(screen.unsure);
      if (changed.share < SAME_SCREEN_SHARE && !await this.#isAnother(screen.sight, sight)) return screen;
    }
    if (screens.length < MOST_SCREENS) screens.push({ sight, unsure: unsure.empty().add(unsure) });
  }

  /** Where something other than a label has moved under these inputs. Each adds to how far off it may be. */
  async #glideOf(inputs: Moment[], sight: Sight, stretch: Stretch): Promise<Comparison["glide"]> {
    if (inputs.length === 0) return undefined;
    const [{ motion, labels, lessons }, frame] = [this.#context, sight.frame.get()];
    const boxes = [...await labels.of((inputs[0].before ?? sight).frame), ...await labels.of(sight.frame)];
    const words = boxes.reduce(
      (tiles, box) => tiles.addBox(grown(box, reachOf(frame, box.height))),
      await this.clocksIn(sight),
    );
    const tiles = tilesOf(inputs.flatMap((moment) => motion.glide(moment)), frame).remove(words);
    // What goes on without the key, such as an enemy, has only moved at the same time.
    const going = motion.goingAt(stretch, frame).remove(words);
    for (const box of tiles.groups(2)) {
      if (going.touches(grown(box, tiles.side))) tiles.remove(tiles.empty().addBox(box));
    }
    const [track] = tiles.groups(4).sort((a, b) => b.width * b.height - a.width * a.height);
    if (track === undefined) return undefined;
    const [long, short] = [Math.max(track.width, track.height), Math.min(track.width, track.height)];
    const way = long > 2 * short ? long - short : long;
    lessons.slack += (inputs.every((moment) => heldMs(moment) > 0) ? SLACK : 0.5) * way;
    lessons.tracks.push(track);
    return { tiles, slack: LEAST_SLACK + lessons.slack };
  }
}

function reachOf(frame: Frame, pixels: number): number {
  return isText(frame) ? 0 : pixels;
}
