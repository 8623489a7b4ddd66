// The labels of a play's frames, as far as a test can rely on them.
import { crop, type Picture } from "../picture/picture.ts";
import { boundsOf, grown, overlap, union } from "../picture/rectangle.ts";
import { type ScreenReader, shownLabels } from "../screen/reading.ts";
import { isText } from "../screen/scaled_frame.ts";
import type { Frame, Label } from "../screen/screen.ts";
import type { Call } from "../service/call.ts";
import { findText } from "../vision/find_text.ts";
import { rowsOf } from "../vision/reading_order.ts";
import type { KeptFrame } from "./kept_frames.ts";

const MOST_AHEAD = 3;
const LONGEST = 120;
/** A secret, and the path of a private profile. */
const UNREPEATABLE = /\[hidden\]|gabp-run-/;
/** A longer text has more to misread, so a second read must give it to the letter. */
const SHORT = 24;
/** Smaller letters are often misread. */
const LEAST_HEIGHT = 8;
/** A number belongs to the words on its left if it is no further from them than this many times their height. */
const NEAR = { word: 4, colon: 16 };

/** Whether a text is words, and no piece of a map, a frame or the scenery. */
export function isWordy(text: string): boolean {
  const signs = text.match(/[\p{L}\p{N}]/gu)?.length ?? 0;
  return /\p{L}{2}|\p{L}\s?[:=]\s?-?\d/u.test(text) && 2 * signs >= text.replace(/\s/g, "").length;
}

/** Without the marks at either end, which a reader may or may not see. */
export function withoutSpecks(text: string): string {
  return text.replace(/^[.,:;'"`|_~·•]+\s*|\s*[.…,:;'"`|_~·•]+$/g, "");
}

/** Whether the reader has wavered over several letters, as it does over those of a logo, or over scenery behind them. */
export function isDoubtful({ doubts = [] }: Label): boolean {
  return doubts.filter(Boolean).length > 1;
}

/** Whether its text is read from its picture, and so may be misread. */
export function isReadByEye(frame: Frame): boolean {
  return !isText(frame) && !frame.isUndrawn && shownLabels(frame).length === 0;
}

export class Labels {
  readonly #reader: ScreenReader;
  readonly #redact: (text: string) => string;
  readonly #call: Call;
  readonly #lines = new WeakMap<KeptFrame, Promise<Label[]>>();
  readonly #sure = new Map<string, boolean>();
  readonly #ahead = { count: 0, done: Promise.resolve() };

  constructor(reader: ScreenReader, redact: (text: string) => string, call: Call) {
    this.#reader = reader;
    this.#redact = redact;
    this.#call = call;
  }

  /** All that a frame says. Where an engine gives text, that is all: its picture is compared, and not read. */
  linesOf(kept: KeptFrame): Promise<Label[]> {
    if (!this.#lines.has(kept)) {
      const frame = kept.get();
      const isEngines = !isText(frame) && !isReadByEye(frame);
      this.#lines.set(kept, isEngines ? Promise.resolve(shownLabels(frame)) : this.#read(frame));
    }
    return this.#lines.get(kept)!;
  }

  /** Spares the end of the recording most of its work. It passes frames over where the play is too quick for that. */
  readAhead(kept: KeptFrame): void {
    if (this.#ahead.count === MOST_AHEAD) return;
    this.#ahead.count++;
    this.#ahead.done = this.#ahead.done.then(async () => {
      for (const label of await this.of(kept)) await this.isSure(label, kept);
      this.#ahead.count--;
    });
  }

  /** The lines that are worth checking. A number that stands beside words is joined to them. */
  async of(kept: KeptFrame): Promise<Label[]> {
    const frame = kept.get();
    const isEngines = !isText(frame) && !isReadByEye(frame);
    const joined = rowsOf(await this.linesOf(kept)).flatMap((row) =>
      row.reduce<Label[]>((all, line) => {
        const last = all.at(-1);
        return last && belongTogether(last, line) ? [...all.slice(0, -1), join(last, line)] : [...all, line];
      }, [])
    );
    return joined.filter(({ text, height }) =>
      (isEngines ? /[\p{L}\p{N}]/u.test(text) : isWordy(text)) &&
      (isText(frame) || isEngines || height >= LEAST_HEIGHT) &&
      text.length <= LONGEST && text.isWellFormed() && this.#redact(text) === text && !UNREPEATABLE.test(text)
    );
  }

  /** Whether a text that was read from a picture is read again by itself, a pixel off and in other colours. */
  async isSure(label: Label, kept: KeptFrame): Promise<boolean> {
    const [frame, text] = [kept.get(), withoutSpecks(label.text)];
    if (!isReadByEye(frame)) return true;
    if (!this.#sure.has(text)) {
      const around = overlap(
        grown({ ...label, x: label.x + 1, y: label.y + 1 }, Math.max(12, label.height)),
        boundsOf(frame),
      )!;
      const part = crop(frame as Picture, around);
      const data = part.data.map((value, at) => at % 4 === 3 ? value : 235 - Math.round(value * 0.85));
      const [again] = findText(await this.#read({ ...part, data }), text);
      const bare = (it: string): string => it.replace(/\s/g, "");
      this.#sure.set(text, again !== undefined && (text.length <= SHORT || bare(again.text).includes(bare(text))));
    }
    return this.#sure.get(text)!;
  }

  /** A recording whose text cannot be read still has its pictures. */
  #read(frame: Frame): Promise<Label[]> {
    return this.#call.withInner((call) => this.#reader.lines(frame, undefined, call)).catch(() => []);
  }
}

function belongTogether(words: Label, next: Label): boolean {
  return isWordy(words.text) && !/\d$/.test(words.text) && /^[-+$]?\d[\d.,:/%]*$/.test(next.text) &&
    next.x - (words.x + words.width) <= NEAR[words.text.endsWith(":") ? "colon" : "word"] * words.height;
}

function join(words: Label, number: Label): Label {
  const [text, edges] = [`${words.text} ${number.text}`, [...words.edges, ...number.edges]];
  return { ...union(words, number), text, edges, doubts: words.doubts };
}
