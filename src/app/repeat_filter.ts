import { unrefTimer } from "../system/delay.ts";
import { count, quote } from "../text/wording.ts";

/** So many repeats in a row are still shown, since a table or a drawing has some too. */
const SHOWN_REPEATS = 10;
/** An error often takes several lines, and repeats them in turn. */
const REMEMBERED_LINES = 32;
const COUNT_MS = 1000;

/** Passes lines on, and counts those of a flood that has nothing new. */
export class RepeatFilter {
  readonly #show: (text: string) => void;
  /** The latest different lines, with how often each has been left out since the last count. */
  readonly #recent = new Map<string, number>();
  #repeats = 0;
  #isFlowing = false;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(show: (text: string) => void) {
    this.#show = show;
  }

  add(text: string): void {
    const leftOut = this.#recent.get(text);
    if (leftOut === undefined) {
      if (this.#repeats > SHOWN_REPEATS) this.#flush();
      this.#repeats = 0;
      if (this.#recent.set(text, 0).size > REMEMBERED_LINES) this.#recent.delete(this.#recent.keys().next().value!);
    } else {
      this.#isFlowing = true;
      if (this.#timer === undefined) this.#countLater();
      if (++this.#repeats > SHOWN_REPEATS) return void this.#recent.set(text, leftOut + 1);
    }
    this.#show(text);
  }

  /** Shows the last of each line that has been left out, since a count quotes only its start, and counts the others. */
  #flush(): void {
    for (const [text, leftOut] of this.#recent) {
      if (leftOut > 0) this.#show(text);
      if (leftOut > 1) this.#show(`gabp-host: ${quote(text, 80)} was repeated ${count(leftOut - 1, "more time")}`);
      this.#recent.set(text, 0);
    }
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#flush();
  }

  /** Repeats that come slowly are no flood. */
  #countLater(): void {
    this.#isFlowing = false;
    const timer = this.#timer = setTimeout(() => {
      this.close();
      if (this.#isFlowing && this.#repeats > SHOWN_REPEATS) this.#countLater();
      else this.#repeats = 0;
    }, COUNT_MS);
    unrefTimer(timer);
  }
}
