// A bundle would take other files of these packages than Deno does: one is missing, and one has other exports.
import unicode11 from "@xterm/addon-unicode11/lib/addon-unicode11.js";
import xterm from "@xterm/headless/lib-headless/xterm-headless.js";
import type { IBufferCell, IBufferLine, Terminal } from "@xterm/headless";
import type { Size } from "../../picture/picture.ts";
import { hiddenAcross } from "../../text/output/wrapped.ts";
import type { Span, TextFrame } from "../screen.ts";
import { bound } from "./bounds.ts";
import type { KeyModes } from "./key_bytes.ts";
import { MOUSE_ENCODINGS, type MouseEncoding, type MouseModes } from "./mouse_bytes.ts";

const COLOURS = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
/** The commands that ask for the colours of text and background, and the answers: light on dark. */
const COLOUR_QUERIES = { 10: "e5e5/e5e5/e5e5", 11: "0000/0000/0000" };
/** How much is kept of a wrapped line's start that has scrolled away: enough for a secret. */
const LONGEST_ABOVE = 4096;

/** What we need of xterm.js that its public interface lacks. Its version is pinned, and tests cover each. */
interface Core {
  writeSync(text: string): void;
  coreService: { isCursorHidden: boolean };
  buffer: { scrollTop: number; lines: { get(y: number): { isWrapped: boolean } } };
  _bufferService: { scroll(...args: unknown[]): void };
}

/** A cell's colours and flags, as xterm.js packs them. Only its underline may be kept elsewhere. */
interface Attributes {
  fg: number;
  bg: number;
}

/** One row as text, with any secret that it holds, and the spaces that were written at its end. */
export interface Row {
  text: string;
  /** Whether the terminal has wrapped the row above into this one. */
  continues: boolean;
}

/** A row's cells, and its runs of one style. */
interface Cells {
  cells: string[];
  runs: { x: number; width: number; style: string }[];
}

export interface EmulatorOptions {
  size: Size;
  /** Sends the game the answers to the queries in one piece of its output. */
  answer(text: string): void;
  /** Called while what is about to go can still be read: one row, or without a number all of them. */
  beforeLosing(row?: number): void;
  redact(text: string): string;
  /** Hears why a sequence was skipped. */
  onFault(error: unknown): void;
}

/** A terminal without a display: it takes a game's output, and knows what a person would see. */
export class Emulator {
  readonly #terminal: Terminal;
  readonly #core: Core;
  readonly #redact: (text: string) => string;
  readonly #answer: (text: string) => void;
  #answers = "";
  /** The text that the top row continues. */
  #above = "";
  #frame?: TextFrame;
  #mouseEncoding: MouseEncoding = "bytes";

  constructor({ size, answer, beforeLosing, redact, onFault }: EmulatorOptions) {
    const terminal: Terminal = this.#terminal = new xterm.Terminal({
      cols: size.width,
      rows: size.height,
      scrollback: 0,
      allowProposedApi: true,
      logLevel: "off",
      windowOptions: { getWinSizeChars: true },
    });
    this.#redact = redact;
    this.#answer = answer;
    bound(terminal, onFault);
    // By its own tables an emoji is one cell wide, and by the game's two.
    terminal.loadAddon(new unicode11.Unicode11Addon());
    terminal.unicode.activeVersion = "11";
    terminal.onData((text) => this.#answers += text);
    for (const [command, colour] of Object.entries(COLOUR_QUERIES)) {
      terminal.parser.registerOscHandler(Number(command), (data) => {
        if (data === "?") this.#answers += `\x1b]${command};rgb:${colour}\x1b\\`;
        return true;
      });
    }

    const core = this.#core = (terminal as unknown as { _core: Core })._core;
    const scroll = core._bufferService.scroll.bind(core._bufferService);
    core._bufferService.scroll = (...args) => {
      beforeLosing(core.buffer.scrollTop);
      if (core.buffer.scrollTop === 0) this.#keepTopRow();
      scroll(...args);
    };
    terminal.parser.registerCsiHandler({ final: "J" }, ([part]) => {
      const { cursorX, cursorY } = terminal.buffer.active;
      if (part === 2 || (part === 0 && cursorX + cursorY === 0)) beforeLosing();
      return false;
    });
    this.#followMouseEncoding();
  }

  get modes(): KeyModes {
    return this.#terminal.modes;
  }

  get mouseModes(): MouseModes {
    return { tracking: this.#terminal.modes.mouseTrackingMode, encoding: this.#mouseEncoding };
  }

  /** Takes output at once, so that a game that writes faster than we read has to wait, as at any terminal. */
  write(text: string): void {
    this.#core.writeSync(text);
    this.#frame = undefined;
    if (this.#answers !== "") this.#answer(this.#answers);
    this.#answers = "";
  }

  row(y: number): Row {
    return { text: this.#line(y).translateToString(true), continues: this.#continues(y) };
  }

  rows(): Row[] {
    return Array.from({ length: this.#terminal.rows }, (_, y) => this.row(y));
  }

  get frame(): TextFrame {
    if (this.#frame !== undefined) return this.#frame;
    const { cols: width, rows: height, buffer: { active } } = this.#terminal;
    const rows = Array.from({ length: height }, (_, y) => this.#read(y));
    const texts = rows.map(({ cells }, y) => cells.slice(0, this.#endsInGap(y) ? -1 : width).join(""));
    // All rows count as one text, since a game may wrap a secret by itself.
    const [, ...shown] = hiddenAcross([this.#continues(0) ? this.#above : "", ...texts], this.#redact);
    // The cells are replaced too, or a region would give a secret away in parts.
    for (const [y, text] of shown.entries()) if (text !== texts[y]) rows[y].cells = [...text.padEnd(width)];
    return this.#frame = {
      width,
      height,
      cells: rows.map(({ cells }) => cells),
      rows: rows.map(({ cells }) => cells.join("").trimEnd()),
      wrapped: this.#wrapped(shown),
      // After a character in the last column, the cursor waits beyond it.
      cursor: { x: Math.min(active.cursorX, width - 1), y: active.cursorY },
      isCursorHidden: this.#core.coreService.isCursorHidden,
      spans: rows.flatMap(spansOf),
    };
  }

  dispose(): void {
    this.#terminal.dispose();
  }

  /** xterm.js knows only some of the encodings. As in xterm, the last that was set holds until it is reset. */
  #followMouseEncoding(): void {
    const { parser } = this.#terminal;
    for (const final of ["h", "l"]) {
      parser.registerCsiHandler({ prefix: "?", final }, (modes) => {
        for (const mode of modes) {
          const encoding = MOUSE_ENCODINGS[mode as keyof typeof MOUSE_ENCODINGS];
          if (final === "h") this.#mouseEncoding = encoding ?? this.#mouseEncoding;
          else if (encoding === this.#mouseEncoding) this.#mouseEncoding = "bytes";
        }
        return false;
      });
    }
    parser.registerEscHandler({ final: "c" }, () => {
      this.#mouseEncoding = "bytes";
      return false;
    });
  }

  #line(y: number): IBufferLine {
    return this.#terminal.buffer.active.getLine(y)!;
  }

  /** xterm.js keeps its mark on a row when the end of the one above is erased. */
  #continues(y: number): boolean {
    return this.#line(y).isWrapped && (y === 0 || !this.#endsEmpty(y - 1) || this.#endsInGap(y - 1));
  }

  #endsEmpty(y: number): boolean {
    const last = this.#line(y).getCell(this.#terminal.cols - 1)!;
    return last.getChars() === "" && last.getWidth() !== 0;
  }

  /** Whether the last cell was passed over by a wide character that did not fit. */
  #endsInGap(y: number): boolean {
    return y + 1 < this.#terminal.rows && this.#line(y + 1).getCell(0)!.getWidth() === 2 && this.#endsEmpty(y);
  }

  #keepTopRow(): void {
    const { lines } = this.#core.buffer;
    if (!lines.get(0).isWrapped) this.#above = "";
    else if (this.#above.length > 2 * LONGEST_ABOVE) this.#above = this.#above.slice(-LONGEST_ABOVE);
    this.#above = lines.get(1).isWrapped ? this.#above + this.row(0).text : "";
  }

  #wrapped(texts: string[]): TextFrame["wrapped"] {
    const lines: { text: string; y: number; height: number }[] = [];
    for (const [y, text] of texts.entries()) {
      if (y === 0 || !this.#continues(y)) lines.push({ text: "", y, height: 0 });
      const line = lines.at(-1)!;
      line.text += text;
      line.height++;
    }
    return lines.filter(({ height }) => height > 1);
  }

  #read(y: number): Cells {
    const { cols, buffer: { active } } = this.#terminal;
    const [line, cell] = [active.getLine(y)!, active.getNullCell() as IBufferCell & Attributes];
    const { cells, runs }: Cells = { cells: [], runs: [] };
    let [fg, bg, isUnderlined, style] = [-1, -1, 0, ""];
    for (let x = 0; x < cols; x++) {
      line.getCell(x, cell);
      const character = cell.isInvisible() ? " " : cell.getWidth() === 0 ? "" : cell.getChars() || " ";
      // Wording a style takes longer than all else, and most cells have that of their neighbour.
      if (cell.fg !== fg || cell.bg !== bg || cell.isUnderline() !== isUnderlined) {
        [fg, bg, isUnderlined] = [cell.fg, cell.bg, cell.isUnderline()];
        style = cell.isAttributeDefault() ? "" : styleOf(cell);
      }
      const last = runs.at(-1);
      cells.push(character);
      if (last?.style === style && last.x + last.width === x) last.width++;
      else if (
        last?.style === style && last.x + last.width === x - 1 && cells[x - 1] === " " && !SHOWS_ON_SPACES.test(style)
      ) {
        // Curses leaves the spaces between the words of a coloured sentence plain.
        last.width += 2;
      } else if (style !== "") runs.push({ x, width: 1, style });
    }
    return { cells, runs };
  }
}

const SHOWS_ON_SPACES = /inverse|underline|\bon /;

function spansOf({ cells, runs }: Cells, y: number): Span[] {
  return runs.map(({ x, width, style }) => ({ x, y, width, text: cells.slice(x, x + width).join(""), style }))
    .filter(({ text, style }) => text.trim() !== "" || SHOWS_ON_SPACES.test(style));
}

function styleOf(cell: IBufferCell): string {
  const colour = cell.isFgDefault() ? "" : colourName(cell.getFgColor(), cell.isFgRGB());
  const background = cell.isBgDefault() ? "black" : colourName(cell.getBgColor(), cell.isBgRGB());
  return [
    cell.isInverse() && "inverse",
    cell.isBold() && "bold",
    cell.isDim() && "dim",
    cell.isItalic() && "italic",
    cell.isUnderline() && "underline",
    cell.isStrikethrough() && "struck",
    cell.isBlink() && "blink",
    // Curses paints all that is ordinary in white on black.
    !(colour === "white" && background === "black") && colour,
    background !== "black" && `on ${background}`,
  ].filter(Boolean).join(" ");
}

function colourName(colour: number, isRgb: boolean): string {
  if (isRgb) return `#${colour.toString(16).padStart(6, "0")}`;
  if (colour < 16) return `${colour < 8 ? "" : "bright-"}${COLOURS[colour % 8]}`;
  if (colour >= 232) return colourName((8 + (colour - 232) * 10) * 0x010101, true);
  const level = (place: number): number => [0, 95, 135, 175, 215, 255][Math.floor((colour - 16) / place) % 6];
  return colourName(level(36) << 16 | level(6) << 8 | level(1), true);
}
