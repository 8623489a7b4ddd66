// The steps that wait for what has come on the screen since the last of them.
import type { Rectangle } from "../picture/picture.ts";
import { grown, union } from "../picture/rectangle.ts";
import { isText, type ScaledFrame } from "../screen/scaled_frame.ts";
import type { Frame, Label } from "../screen/screen.ts";
import type { AddedStep } from "../service/witness.ts";
import type { JsonObject } from "../text/json.ts";
import { findText } from "../vision/find_text.ts";
import { changedParts, NEW_SCREEN_SHARE } from "./changed_parts.ts";
import { type History, tilesOf } from "./history.ts";
import { isReadByEye, isWordy, type Labels, withoutSpecks } from "./labels.ts";
import type { Motion } from "./motion.ts";
import { changedNumbers, type Digits, nearPattern, numbersIn, piecesOf, SLACK } from "./numbers.ts";
import { heldMs, type Moment, type Play, type Sight, type Stretch } from "./play.ts";
import type { Scene } from "./targets.ts";
import { Tiles } from "./tiles.ts";

const MOST_TEXTS = 40;
/** A replay is sure to see a text that has stayed this long. A picture takes time to read. */
const LEAST_SHOWN_MS = { exact: 300, byEye: 900 };
/** By how many pixels something that has glided may be off in any case. */
const LEAST_SLACK = 6;

export interface CheckContext {
  play: Play;
  history: History;
  motion: Motion;
  labels: Labels;
  /** The slots of the numbers that change by themselves. */
  ticking: ReadonlySet<string>;
  /** The slots of the numbers that held keys drive, and by how much each may be off. */
  driven: Map<string, number>;
  viewOf(frame: Frame): ScaledFrame;
}

export interface Checks {
  steps: AddedStep[];
  texts: string[];
  /** Where they look. */
  boxes: Rectangle[];
}

/** A text to wait for, and the label that it is of. */
interface Piece {
  text: string;
  label: Label;
}

/** Follows one launch from sight to sight. */
export class Checker {
  readonly #context: CheckContext;
  /** What the steps so far have seen. */
  #known?: Sight;
  /** What has come to rest at a place that depends on real time. */
  #astray?: Tiles;
  #glides: Moment[] = [];
  #slack = LEAST_SLACK;

  constructor(context: CheckContext) {
    this.#context = context;
  }

  /** Takes the news of an input since the last sight. */
  noteInput(moment: Moment): void {
    if (("keys" in moment.args || "inputs" in moment.args) && this.#context.motion.glide(moment).length > 0) {
      this.#glides.push(moment);
    }
  }

  /** The tiles of the clocks in a sight. */
  async clocksIn({ frame }: Sight): Promise<Tiles> {
    const times = (await this.#context.labels.linesOf(frame)).filter((line) => numbersIn(line).some((it) => it.isTime));
    return times.reduce(
      (tiles, line) => tiles.addBox(grown(line, isText(frame.get()) ? 0 : line.height)),
      Tiles.noneOf(frame.get()),
    );
  }

  async sceneOf(sight: Sight, stretch: Stretch): Promise<Scene> {
    const isSteady = (label: Label): boolean => !numbersIn(label).some((number) => this.#varies(number));
    return {
      kept: sight.frame,
      view: this.#context.viewOf(sight.frame.get()),
      unsure: await this.#unsureIn(sight, stretch),
      isSteady,
    };
  }

  /**
   * Waits for what is new in a sight, each for `timeout` seconds. A picture is compared with `since`, if that is given,
   * and not at all without `pictures`.
   */
  async next(
    sight: Sight,
    stretch: Stretch,
    how: { timeout?: number; pictures: boolean; since?: Sight },
  ): Promise<Checks> {
    const [{ labels, play }, known] = [this.#context, this.#known];
    this.#known = sight;
    const [was, are] = [known ? await labels.of(known.frame) : [], await labels.of(sight.frame)];
    const wait = (args: JsonObject, timeout = how.timeout): AddedStep => ({
      call: "screen/wait",
      args: { ...args, timeout, look: false },
    });
    const patterns = this.#drivenPatterns(was, are);
    const fresh = await this.#newPieces(sight, known, (label) => this.#staysAt(label, sight, stretch));
    const all = await labels.linesOf(sight.frame);
    // Of many equal marks, as on a board, each must be in its place.
    const { placed = [], anywhere = [] } = Object.groupBy(
      fresh,
      ({ text }) => !isWordy(text) && findText(all, text).length > 1 ? "placed" : "anywhere",
    );
    const texts = [...new Set(anywhere.map(({ text }) => text))].slice(0, MOST_TEXTS);
    const view = this.#context.viewOf(sight.frame.get());
    const steps = [
      ...texts.length === 0 ? [] : [wait(texts.length === 1 ? { text: texts[0] } : { texts })],
      ...patterns.map((pattern) => wait({ pattern })),
      ...placed.slice(0, 3).map(({ text, label }) =>
        wait({ text, region: Object.values(view.box(within(label, view))) })
      ),
    ];
    const before = how.since ?? known;
    const parts = before && how.pictures && before.frame !== sight.frame
      ? await this.#parts(before, sight, stretch, steps.length === 0)
      : [];
    for (const { args, text } of parts) {
      // In an engine, waiting would let what is too slow catch up.
      if (text === undefined) steps.push(wait(args, play.isExact ? 0 : how.timeout));
      else steps.push({ call: "screen/look", args, expect: { text }, within: `${how.timeout ?? 10}s` });
    }
    this.#glides = [];
    const gone = steps.length === 0 && known !== undefined && await this.#gonePiece(known, sight);
    if (gone) steps.push(wait({ text: gone.text, gone: true }));
    const boxes = [...fresh.map(({ label }) => label), ...parts.map(({ box }) => box), ...gone ? [gone.label] : []];
    return { steps, texts, boxes };
  }

  /** Waits for what the player was shown and has gone by the stretch's end, such as "Saved". */
  async passing(shown: Sight, { last, opener }: Stretch): Promise<AddedStep[]> {
    const { labels, history } = this.#context;
    if (last === undefined || shown.frame === last.frame || this.#known === undefined) return [];
    const leastMs = LEAST_SHOWN_MS[isReadByEye(shown.frame.get()) ? "byEye" : "exact"];
    const hasStayed = (box: Rectangle): boolean =>
      history.seen(opener!.start, shown.time, box).length > 0 &&
      history.seen(shown.time, shown.time + leastMs, box).length === 0;
    if (last.time - shown.time < leastMs) return [];
    const atEnd = await labels.linesOf(last.frame);
    const pieces = await this.#newPieces(shown, this.#known, (label) => Promise.resolve(hasStayed(label)));
    const texts = pieces.map(({ text }) => text).filter((text) => isWordy(text) && findText(atEnd, text).length === 0);
    return texts.length === 0
      ? []
      : [{ call: "screen/wait", args: { ...texts.length === 1 ? { text: texts[0] } : { texts }, look: false } }];
  }

  #varies({ slot, isTime }: Digits): boolean {
    return isTime || this.#context.ticking.has(slot) || this.#context.driven.has(slot);
  }

  async #newPieces(
    sight: Sight,
    known: Sight | undefined,
    stays: (label: Label) => Promise<boolean>,
  ): Promise<Piece[]> {
    const { labels } = this.#context;
    const [all, earlier] = [await labels.linesOf(sight.frame), known ? await labels.linesOf(known.frame) : []];
    const pieces: Piece[] = [];
    for (const label of await labels.of(sight.frame)) {
      for (const piece of piecesOf(label, (number) => this.#varies(number))) {
        const text = isReadByEye(sight.frame.get()) ? withoutSpecks(piece) : piece;
        const counts = isWordy(text)
          ? undefined
          : (box: Rectangle): boolean =>
            union(box, label).width <= 2 * label.width && union(box, label).height <= 2 * label.height;
        if (findText(earlier, text, counts).length > 0 || findText(all, text).length === 0) continue;
        if (await stays(label) && await labels.isSure(label, sight.frame)) pieces.push({ text, label });
      }
    }
    return pieces;
  }

  /** Whether a label's words do not change by themselves. Over scenery that moves, a second sight must have them too. */
  async #staysAt(label: Label, sight: Sight, stretch: Stretch): Promise<boolean> {
    const { play, motion, labels } = this.#context;
    const { opener, earlier, later, from } = stretch;
    if ((play.isExact && !play.isRunning) || !motion.restlessAt(stretch, sight.frame.get()).touches(label)) return true;
    if (motion.ownChanges(stretch, label).filter(({ to }) => to <= sight.time).length <= 1 && later === undefined) {
      return true;
    }
    const pieces = piecesOf(label, (number) => this.#varies(number));
    for (
      const other of [later, earlier, opener?.shown].filter((it) =>
        it !== undefined && it.time >= from && it.time !== sight.time
      )
    ) {
      const lines = await labels.linesOf(other!.frame);
      if (pieces.every((text) => findText(lines, text).length > 0)) return true;
    }
    return false;
  }

  /** A number that has run up under a held key is checked roughly, from then on. */
  #drivenPatterns(was: readonly Label[], are: readonly Label[]): string[] {
    const { driven, motion, ticking } = this.#context;
    for (const { slot, box, text, was: old } of changedNumbers(was, are)) {
      const glides = this.#glides.filter((moment) => motion.glide(moment, box).length > 0);
      const share = glides.every((moment) => heldMs(moment) > 0) ? SLACK : 1;
      if (glides.length > 0) {
        driven.set(slot, (driven.get(slot) ?? 1) + share * Math.abs(parseFloat(text) - parseFloat(old)));
      }
    }
    const seen = new Set(was.flatMap(numbersIn).map(({ slot, text }) => `${slot} ${text}`));
    return are.flatMap((label) =>
      numbersIn(label).filter(({ slot, text, isTime }) =>
        driven.has(slot) && !isTime && !ticking.has(slot) && !seen.has(`${slot} ${text}`)
      )
        .flatMap((number) => nearPattern(label, number, driven.get(number.slot)!) ?? [])
    );
  }

  async #unsureIn(sight: Sight, stretch: Stretch): Promise<Tiles> {
    const frame = sight.frame.get();
    const tiles = this.#context.motion.restlessAt(stretch, frame).add(await this.clocksIn(sight));
    return this.#astray ? tiles.add(this.#astray) : tiles;
  }

  async #parts(known: Sight, sight: Sight, stretch: Stretch, isWordless: boolean): ReturnType<typeof changedParts> {
    const { labels, motion, play, viewOf } = this.#context;
    const [before, frame] = [known.frame.get(), sight.frame.get()];
    const boxes = [...await labels.of(known.frame), ...await labels.of(sight.frame)];
    const changed = Tiles.between(before, frame);
    if (changed.share > NEW_SCREEN_SHARE) this.#astray = undefined;
    const glided = tilesOf(this.#glides.flatMap((moment) => motion.glide(moment)), frame);
    const away = boxes.reduce(
      (tiles, box) => tiles.addBox(grown(box, isText(frame) ? 0 : box.height)),
      await this.clocksIn(sight),
    );
    const track = glided.remove(away).groups(4).sort((a, b) => b.width * b.height - a.width * a.height)[0];
    if (track !== undefined) {
      const way = Math.max(track.width, track.height);
      this.#slack += this.#glides.every((moment) => heldMs(moment) > 0)
        ? SLACK * Math.abs(track.width - track.height) || SLACK * way
        : way / 2;
    }
    const unsure = (await this.#unsureIn(sight, stretch)).remove(glided);
    const sure = unsure.empty().add(unsure);
    const glide = track && { tiles: glided, slack: this.#slack };
    const parts = await changedParts({
      before,
      view: viewOf(frame),
      labels: boxes,
      unsure,
      glide,
      isExact: play.isExact,
      isWordless,
    });
    this.#astray = unsure.remove(sure).add(this.#astray ?? sure.empty()).addShared(glided, changed);
    return parts;
  }

  async #gonePiece(known: Sight, sight: Sight): Promise<Piece | undefined> {
    const { history } = this.#context;
    const hasGone = (label: Label): Promise<boolean> =>
      Promise.resolve(sight.frame.get().isUndrawn || history.seen(known.time, sight.time, label).length <= 2);
    return (await this.#newPieces(known, sight, hasGone)).find(({ text }) => isWordy(text) && !/\d/.test(text));
  }
}

function within(label: Label, view: ScaledFrame): Rectangle {
  const { x, y, width, height } = label;
  const [left, top] = [Math.max(0, x), Math.max(0, y)];
  return {
    x: left,
    y: top,
    width: Math.max(1, Math.min(view.frame.width, x + width) - left),
    height: Math.max(1, Math.min(view.frame.height, y + height) - top),
  };
}
