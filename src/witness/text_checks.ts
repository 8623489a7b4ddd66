// The steps that wait for the text that has come between two sights.
import type { Rectangle } from "../picture/picture.ts";
import { overlap, union } from "../picture/rectangle.ts";
import type { Label } from "../screen/screen.ts";
import type { AddedStep } from "../service/witness.ts";
import { findText } from "../vision/find_text.ts";
import { type CheckContext, type Checks, waitStep } from "./check_context.ts";
import { isDoubtful, isReadByEye, isWordy, withoutSpecks } from "./labels.ts";
import { type Digits, nearPattern, numbersIn, piecesOf, SLACK } from "./numbers.ts";
import { heldMs, type Moment, type Sight, type Stretch } from "./play.ts";

const MOST = { texts: 40, marks: 3 };
/** A replay is sure to see a text that has stayed this long. A picture takes time to read. */
const LEAST_SHOWN_MS = { exact: 300, byEye: 900 };

/** A text to wait for, and the label that it is of. */
interface Piece {
  text: string;
  label: Label;
}

export class TextChecks {
  readonly #context: CheckContext;

  constructor(context: CheckContext) {
    this.#context = context;
  }

  /** Whether a label says the same in each run. */
  isSteady(label: Label): boolean {
    return !numbersIn(label).some((number) => this.#varies(number));
  }

  /** `glides` are the inputs in between under which something has kept changing. */
  async between(
    known: Sight | undefined,
    sight: Sight,
    stretch: Stretch,
    glides: Moment[],
    timeout?: number,
  ): Promise<Checks> {
    const { labels, viewOf } = this.#context;
    const patterns = await this.#drivenPatterns(
      known ? await labels.of(known.frame) : [],
      await labels.of(sight.frame),
      glides,
    );
    const fresh = await this.#newPieces(sight, known, (label) => this.#staysAt(label, sight, stretch));
    const [all, view] = [await labels.linesOf(sight.frame), viewOf(sight.frame.get())];
    // Of many equal marks, as on a board, each must be in its place.
    const { marks = [], others = [] } = Object.groupBy(
      fresh,
      ({ text }) => !isWordy(text) && findText(all, text).length > 1 ? "marks" : "others",
    );
    const steps = [
      ...waitForAll(others, timeout),
      ...patterns.map((pattern) => waitStep({ pattern }, timeout)),
      ...marks.slice(0, MOST.marks).flatMap(({ text, label }) => {
        const box = overlap(label, view.whole);
        return box ? [waitStep({ text, region: Object.values(view.box(box)) }, timeout)] : [];
      }),
    ];
    return { steps, boxes: fresh.map(({ label }) => label) };
  }

  /** Waits for a text to go, for an input that has brought nothing. */
  async gone(known: Sight, sight: Sight, timeout?: number): Promise<Checks> {
    const hasGone = (label: Label): boolean => this.#context.history.seen(known.time, sight.time, label).length <= 2;
    const piece = (await this.#newPieces(known, sight, hasGone)).find(({ text }) => isWordy(text) && !/\d/.test(text));
    return piece
      ? { steps: [waitStep({ text: piece.text, gone: true }, timeout)], boxes: [piece.label] }
      : { steps: [], boxes: [] };
  }

  /** Waits for what an input's result has shown, and has gone by the end of its stretch, such as "Saved". */
  async passing(known: Sight, { opener, last }: Stretch): Promise<AddedStep[]> {
    const [{ labels, history }, shown] = [this.#context, opener?.shown];
    if (shown === undefined || last === undefined || shown.frame === last.frame) return [];
    const leastMs = LEAST_SHOWN_MS[isReadByEye(shown.frame.get()) ? "byEye" : "exact"];
    if (last.time - shown.time < leastMs) return [];
    const hasStayed = (box: Rectangle): boolean => history.seen(shown.time, shown.time + leastMs, box).length === 0;
    const atEnd = await labels.linesOf(last.frame);
    const pieces = await this.#newPieces(shown, known, hasStayed);
    return waitForAll(pieces.filter(({ text }) => isWordy(text) && findText(atEnd, text).length === 0));
  }

  #varies({ slot, isTime }: Digits): boolean {
    const { ticking, driven } = this.#context.lessons;
    return isTime || ticking.has(slot) || driven.has(slot);
  }

  async #newPieces(
    sight: Sight,
    known: Sight | undefined,
    stays: (label: Label) => boolean | Promise<boolean>,
  ): Promise<Piece[]> {
    const { labels, motion } = this.#context;
    const [all, earlier] = [await labels.linesOf(sight.frame), known ? await labels.linesOf(known.frame) : []];
    const pieces: Piece[] = [];
    for (const label of await labels.of(sight.frame)) {
      if (sight.time >= motion.viewMovedAt && isDoubtful(label)) continue;
      for (const piece of piecesOf(label, (number) => this.#varies(number))) {
        const text = isReadByEye(sight.frame.get()) ? withoutSpecks(piece) : piece;
        const wasThere = findText(earlier, text, (box) => isWordy(text) || isAt(box, label)).length > 0;
        if (wasThere || findText(all, text).length === 0) continue;
        if (await stays(label) && await labels.isSure(label, sight.frame)) pieces.push({ text, label });
      }
    }
    return pieces;
  }

  /** Whether a label's words do not change by themselves. Over scenery that moves, a second sight must have them too. */
  async #staysAt(label: Label, sight: Sight, stretch: Stretch): Promise<boolean> {
    const [{ play, motion, labels }, { opener, earlier, later, from }] = [this.#context, stretch];
    if ((play.isExact && !play.isRunning) || !motion.restlessAt(stretch, sight.frame.get()).touches(label)) return true;
    if (later === undefined && motion.ownChanges(stretch, label).length <= 1) return true;
    const pieces = piecesOf(label, (number) => this.#varies(number));
    for (const other of [later, earlier, opener?.shown]) {
      if (other === undefined || other.time < from || other.time === sight.time) continue;
      const lines = await labels.linesOf(other.frame);
      if (pieces.every((text) => findText(lines, withoutSpecks(text)).length > 0)) return true;
    }
    return false;
  }

  /** A number that has run up under a held key is checked roughly, from then on. */
  async #drivenPatterns(was: readonly Label[], are: readonly Label[], inputs: Moment[]): Promise<string[]> {
    const { motion, labels, lessons: { driven, ticking } } = this.#context;
    for (const { slot, box, text } of are.flatMap(numbersIn)) {
      const glides = inputs.filter((moment) => motion.glide(moment, box).length > 0);
      if (glides.length === 0) continue;
      // In a quick play, the last check may have been of another screen.
      const atFirst = glides[0].before ? await labels.of(glides[0].before.frame) : [];
      const old = [atFirst, was].map((all) => all.flatMap(numbersIn).filter((it) => it.slot === slot))
        .find((same) => same.length > 0);
      if (old === undefined || old.some((it) => it.text === text)) continue;
      const share = glides.every((moment) => heldMs(moment) > 0) ? SLACK : 1;
      driven.set(slot, (driven.get(slot) ?? 1) + share * Math.abs(parseFloat(text) - parseFloat(old[0].text)));
    }
    const seen = new Set(was.flatMap(numbersIn).map(({ slot, text }) => `${slot} ${text}`));
    const isDue = ({ slot, text, isTime }: Digits): boolean =>
      driven.has(slot) && !isTime && !ticking.has(slot) && !seen.has(`${slot} ${text}`);
    return are.flatMap((label) =>
      numbersIn(label).filter(isDue).flatMap((it) => nearPattern(label, it, driven.get(it.slot)!) ?? [])
    );
  }
}

function waitForAll(pieces: Piece[], timeout?: number): AddedStep[] {
  const texts = [...new Set(pieces.map(({ text }) => text))].slice(0, MOST.texts);
  return texts.length === 0 ? [] : [waitStep(texts.length === 1 ? { text: texts[0] } : { texts }, timeout)];
}

function isAt(box: Rectangle, label: Label): boolean {
  const { width, height } = union(box, label);
  return width <= 2 * label.width && height <= 2 * label.height;
}
