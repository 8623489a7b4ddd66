// A terminal's screen after each key would bury the keys. One new row of it tells the story, and checks it.

/** Ends the line of a check that a recording wrote, and that `--loosen` may therefore narrow. */
export const RECORDED_MARK = "# as recorded";

/** Rows, and characters of a row, that are looked at. */
const MOST_CELLS = 200;
const WORDS = /\p{L}{2}.*\p{L}{3}|\p{L}{3}.*\p{L}{2}/u;

/** Follows the screens of one recording. */
export class ScreenRows {
  #last = "";

  /** The first row with words in it that the screen before did not have. */
  newRow(screen: string, mayShow: (row: string) => boolean): string | undefined {
    const last = this.#last;
    this.#last = screen;
    return screen.split("\n").slice(0, MOST_CELLS).map(withoutFrame).find((row) =>
      hasWords(row) && !last.includes(row) && mayShow(row)
    );
  }
}

/** Whether a text is more than a piece of a map or a frame. */
export function hasWords(text: string): boolean {
  return WORDS.test(text);
}

/** From the first letter or digit of a row to the end of its last word or sentence. */
function withoutFrame(row: string): string {
  return /[\p{L}\p{N}](?:.*[\p{L}\p{N}])?[.!?)\]]?/u.exec(row.slice(0, MOST_CELLS))?.[0] ?? "";
}
