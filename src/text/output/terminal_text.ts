// deno-lint-ignore-file no-control-regex
import { ESCAPE_CODE } from "./plain_text.ts";

const HAS_CONTROLS = /[\x07\x08\x1b\x9b]|\r(?!\n)|(?:^|\n)\0/;
const CONTROLS = new RegExp(String.raw`${ESCAPE_CODE.source}|\r?\n|[\r\x07\x08]`, "g");
const SEQUENCE = /^(?:\x1b\[|\x9b)(\d*)([A-GJKPX`su])$/;
const SPARE_WORK = 65_536;

/**
 * A program's output as a terminal of endless width shows it in the end: a progress bar in its last state, and no
 * escape codes. Line breaks stay as they were written. Clearing the screen loses nothing, as with a scrollback.
 */
export function terminalText(text: string): string {
  if (!HAS_CONTROLS.test(text)) return text;
  const page = new Page(4 * text.length + SPARE_WORK);
  let from = 0;
  for (const { 0: control, index } of text.matchAll(CONTROLS)) {
    page.write(text.slice(from, index));
    page.obey(control);
    from = index + control.length;
  }
  page.write(text.slice(from));
  return page.text;
}

/** Rows of text and a cursor. A row is split into cells only once the cursor goes back over it. */
class Page {
  readonly #rows: (string | string[])[] = [""];
  readonly #breaks: string[] = [];
  #row = 0;
  /** Undefined while the cursor is at the end of a row that is still a string. */
  #column?: number;
  #saved = { row: 0, column: 0 };
  /** How many more cells may be padded, blanked or shifted. A few bytes can ask for any number. */
  #work: number;

  constructor(work: number) {
    this.#work = work;
  }

  get text(): string {
    const shown = (row: string | string[]): string => typeof row === "string" ? row : row.join("").trimEnd();
    // A log that was emptied under its writer begins with NULs. Others may be separators, as from `find -print0`.
    return this.#rows.map((row, at) => shown(row).replace(/^\0+(?=[^\0])/, "") + (this.#breaks[at] ?? "")).join("");
  }

  write(text: string): void {
    if (text === "") return;
    if (this.#column === undefined || (this.#column === 0 && this.#rows[this.#row].length === 0)) {
      this.#rows[this.#row] = this.#column === undefined ? this.#rows[this.#row] + text : text;
      this.#column = undefined;
      return;
    }
    const cells = this.#cells();
    if (!this.#afford(this.#column - cells.length)) this.#column = cells.length;
    while (cells.length < this.#column) cells.push(" ");
    for (const character of text) cells[this.#column++] = character;
  }

  obey(control: string): void {
    if (control.endsWith("\n")) return this.#newLine(control);
    if (control === "\r") return this.#sequence("G", 1);
    if (control === "\b") return this.#sequence("D", 1);
    if (control === "\x1b7" || control === "\x1b8") return this.#sequence(control === "\x1b7" ? "s" : "u", 0);
    const [, number, letter] = SEQUENCE.exec(control) ?? [];
    if (letter !== undefined) this.#sequence(letter, Math.min(Number(number), 2 ** 30));
  }

  #newLine(lineBreak: string): void {
    this.#breaks[this.#row++] ??= lineBreak;
    this.#rows[this.#row] ??= "";
    this.#column = 0;
  }

  #sequence(letter: string, number: number): void {
    const count = Math.max(number, 1);
    switch (letter) {
      case "A":
        return this.#moveTo(this.#row - count, this.#cursor());
      case "B":
        return this.#moveTo(this.#row + count, this.#cursor());
      case "C":
        return this.#moveTo(this.#row, this.#cursor() + count);
      case "D":
        return this.#moveTo(this.#row, this.#cursor() - count);
      case "E":
        return this.#moveTo(this.#row + count, 0);
      case "F":
        return this.#moveTo(this.#row - count, 0);
      case "G":
      case "`":
        return this.#moveTo(this.#row, count - 1);
      case "J":
        return number === 0 ? this.#eraseBelow() : undefined;
      case "K":
        return this.#eraseInRow(number);
      case "P":
        return void (this.#afford(this.#cells().length) && this.#cells().splice(this.#cursor(), count));
      case "X":
        return this.#blank(this.#cursor(), this.#cursor() + count);
      case "s":
        return void (this.#saved = { row: this.#row, column: this.#cursor() });
      case "u":
        return this.#moveTo(this.#saved.row, this.#saved.column);
    }
  }

  #moveTo(row: number, column: number): void {
    this.#row = Math.max(0, Math.min(row, this.#rows.length - 1));
    this.#column = Math.max(0, column);
  }

  #eraseBelow(): void {
    this.#eraseInRow(0);
    this.#rows.length = this.#row + 1;
    this.#breaks.length = this.#row;
  }

  #eraseInRow(mode: number): void {
    // Programs that colour a word erase behind it, where there is nothing.
    if (mode === 0 && this.#column === undefined) return;
    const column = this.#cursor();
    if (mode === 1) this.#blank(0, column + 1);
    else if (mode === 2 || column === 0) this.#rows[this.#row] = "";
    else this.#cells().splice(column);
  }

  #blank(start: number, end: number): void {
    const cells = this.#cells();
    if (this.#afford(Math.min(end, cells.length) - start)) cells.fill(" ", start, end);
  }

  #cursor(): number {
    return this.#column ?? this.#cells().length;
  }

  #cells(): string[] {
    const row = this.#rows[this.#row];
    const cells = this.#rows[this.#row] = typeof row === "string" ? [...row] : row;
    this.#column ??= cells.length;
    return cells;
  }

  #afford(cells: number): boolean {
    if (cells > this.#work) return false;
    this.#work -= Math.max(cells, 0);
    return true;
  }
}
