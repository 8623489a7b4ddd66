import type { Rectangle } from "../picture/picture.ts";
import { boundsOf, centreOf, contains } from "../picture/rectangle.ts";
import type { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import { messageOf } from "../text/wording.ts";
import type { TextReader } from "../vision/reader.ts";
import { inReadingOrder } from "../vision/reading_order.ts";
import type { TextLine } from "../vision/text_line.ts";
import { isText, type ScaledFrame, textResult } from "./scaled_frame.ts";
import type { Frame, Label, TextFrame } from "./screen.ts";
import { READER_ALLOWANCE_MS } from "./timings.ts";

/** Words with single spaces between them. The lines of a box stand between labels too. */
const LABEL = /[^\s\u2500-\u259f]+(?: [^\s\u2500-\u259f]+)*/g;

/** Gives the text of a screen's frames. Only a picture needs the reader, which is loaded when one is first read. */
export class ScreenReader {
  isLoaded = false;
  #reader?: Promise<TextReader>;
  /** The calls that have had their time for reading. */
  readonly #allowed = new WeakSet<Call>();

  /** Gets ready to read pictures. That counts against no timeout, and a read only against that of a batch around it. */
  async load(call: Call): Promise<TextReader> {
    if (!this.#allowed.has(call)) call.postponeExpiry(READER_ALLOWANCE_MS);
    this.#allowed.add(call);
    const reader = await (this.#reader ??= import("../vision/reader.ts").then(({ TextReader }) => new TextReader()));
    await call.offTheClock(reading(call, () => reader.load()), READER_ALLOWANCE_MS);
    this.isLoaded = true;
    return reader;
  }

  /** The lines in a part of a frame, in reading order, and in the frame's own pixels or cells. */
  async lines(frame: Frame, part: Rectangle | undefined, call: Call): Promise<TextLine[]> {
    if (isText(frame)) return labelsOf(frame, part);
    const labels = shownLabels(frame);
    const own = labels.filter((label) => part === undefined || contains(part, centreOf(label)));
    if (frame.isUndrawn) return own;
    const reader = await this.load(call);
    const read = await reading(call, (signal) => reader.read(frame, part, signal));
    if (labels.length === 0) return read;
    return inReadingOrder([...own, ...read.filter((line) => !labels.some((label) => areInOnePlace(label, line)))]);
  }

  /** The text of a client's region, and its lines where that client sees them. A terminal's text is its rows. */
  async read(view: ScaledFrame, region: number[] | undefined, call: Call): Promise<{ text: string; lines: object[] }> {
    const [{ frame }, part] = [view, region && view.part(region)];
    // Scenery may pass for words, so a client must be able to tell those from an engine's own.
    const lines = (await this.lines(frame, part, call)).map((line) => ({
      text: line.text,
      ...view.box(line),
      ...frame.labels?.includes(line) === false && { fromPicture: true },
    }));
    return {
      text: isText(frame) ? textResult(frame, part).text as string : lines.map(({ text }) => text).join("\n"),
      lines,
    };
  }

  async close(): Promise<void> {
    (await this.#reader)?.close();
  }
}

/** The text that an engine says can be seen, in reading order. A covered copy of a label does not count beside it. */
export function shownLabels({ labels = [] }: Frame): Label[] {
  const shown = labels.filter((label) => !label.isHidden);
  const isCopy = (label: Label): boolean =>
    label.refusal !== undefined &&
    shown.some((it) => !it.refusal && it.text === label.text && areInOnePlace(it, label));
  return inReadingOrder(shown.filter((label) => !isCopy(label)));
}

function areInOnePlace(one: Rectangle, other: Rectangle): boolean {
  return contains(one, centreOf(other)) || contains(other, centreOf(one));
}

function reading<T>(call: Call, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  return call.withInner((inner) => {
    const stop = new AbortController();
    inner.onCancel((reason) => stop.abort(reason));
    return inner.race(
      work(stop.signal).catch((error) => {
        throw new HostError("failed", `the screen's text could not be read: ${messageOf(error)}`);
      }),
    );
  });
}

function labelsOf(frame: TextFrame, part: Rectangle | undefined): TextLine[] {
  const { x: left, y: top, width, height } = part ?? boundsOf(frame);
  return frame.cells.slice(top, top + height).flatMap((row, index) => {
    const cells = row.slice(left, left + width);
    const columns = cells.flatMap((cell, at) => Array<number>(cell.length).fill(left + at)).concat(left + cells.length);
    return Array.from(cells.join("").matchAll(LABEL), ({ 0: text, index: start }) => {
      const edges = columns.slice(start, start + text.length + 1);
      return { text, edges, x: edges[0], y: top + index, width: edges.at(-1)! - edges[0], height: 1 };
    });
  });
}
