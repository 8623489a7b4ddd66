// A bundle would take other files of these packages than Deno does: one is missing, and one has other exports.
import unicode11 from "@xterm/addon-unicode11/lib/addon-unicode11.js";
import xterm from "@xterm/headless/lib-headless/xterm-headless.js";
import type { IBufferCell, Terminal } from "@xterm/headless";
import type { Size } from "../../picture/picture.ts";
import type { Span, TextFrame } from "../screen.ts";
import type { KeyModes } from "./key_bytes.ts";

const COLOURS = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
/** The commands that ask for the colours of text and background, and the answers: light on dark. */
const COLOUR_QUERIES = { 10: "e5e5/e5e5/e5e5", 11: "0000/0000/0000" };

/** What we need of xterm.js that its public interface lacks. Its version is pinned, and tests cover each. */
interface Core {
  writeSync(text: string): void;
  coreService: { isCursorHidden: boolean };
  buffer: { scrollTop: number };
  _bufferService: { scroll(...args: unknown[]): void };
}

export interface EmulatorOptions {
  size: Size;
  /** Sends the game the answer to one of its queries. */
  answer(text: string): void;
  /** Called while what is about to go can still be read: one row, or without a number all of them. */
  beforeLosing(row?: number): void;
  redact(text: string): string;
}

/** A terminal without a display: it takes a game's output, and knows what a person would see. */
export class Emulator {
  readonly #terminal: Terminal;
  readonly #core: Core;
  readonly #redact: (text: string) => string;
  #frame?: TextFrame;

  constructor({ size, answer, beforeLosing, redact }: EmulatorOptions) {
    const terminal: Terminal = this.#terminal = new xterm.Terminal({
      cols: size.width,
      rows: size.height,
      scrollback: 0,
      allowProposedApi: true,
      logLevel: "off",
      windowOptions: { getWinSizeChars: true },
    });
    this.#redact = redact;
    // By its own tables an emoji is one cell wide, and by the game's two.
    terminal.loadAddon(new unicode11.Unicode11Addon());
    terminal.unicode.activeVersion = "11";
    terminal.onData(answer);
    for (const [command, colour] of Object.entries(COLOUR_QUERIES)) {
      terminal.parser.registerOscHandler(Number(command), (data) => {
        if (data === "?") answer(`\x1b]${command};rgb:${colour}\x1b\\`);
        return true;
      });
    }

    const core = this.#core = (terminal as unknown as { _core: Core })._core;
    const scroll = core._bufferService.scroll.bind(core._bufferService);
    core._bufferService.scroll = (...args) => {
      beforeLosing(core.buffer.scrollTop);
      scroll(...args);
    };
    terminal.parser.registerCsiHandler({ final: "J" }, ([part]) => {
      const { cursorX, cursorY } = terminal.buffer.active;
      if (part === 2 || (part === 0 && cursorX + cursorY === 0)) beforeLosing();
      return false;
    });
  }

  get modes(): KeyModes {
    return this.#terminal.modes;
  }

  /** Takes output at once, so that a game that writes faster than we read has to wait, as at any terminal. */
  write(text: string): void {
    this.#core.writeSync(text);
    this.#frame = undefined;
  }

  /** One row as text, with any secret that it holds. */
  row(y: number): string {
    return this.#terminal.buffer.active.getLine(y)!.translateToString(true).trimEnd();
  }

  rows(): string[] {
    return Array.from({ length: this.#terminal.rows }, (_, y) => this.row(y));
  }

  get frame(): TextFrame {
    if (this.#frame !== undefined) return this.#frame;
    const { cols: width, rows: height, buffer: { active } } = this.#terminal;
    const rows = Array.from({ length: height }, (_, y) => this.#read(y));
    return this.#frame = {
      width,
      height,
      cells: rows.map(({ cells }) => cells),
      rows: rows.map(({ cells }) => cells.join("").trimEnd()),
      // After a character in the last column, the cursor waits beyond it.
      cursor: { x: Math.min(active.cursorX, width - 1), y: active.cursorY },
      isCursorHidden: this.#core.coreService.isCursorHidden,
      spans: rows.flatMap(({ spans }) => spans),
    };
  }

  dispose(): void {
    this.#terminal.dispose();
  }

  #read(y: number): { cells: string[]; spans: Span[] } {
    const { cols, buffer: { active } } = this.#terminal;
    const [line, cell] = [active.getLine(y)!, active.getNullCell()];
    const runs: { x: number; width: number; style: string }[] = [];
    let cells: string[] = [];
    for (let x = 0; x < cols; x++) {
      line.getCell(x, cell);
      const character = cell.isInvisible() ? " " : cell.getWidth() === 0 ? "" : cell.getChars() || " ";
      const style = cell.isAttributeDefault() ? "" : styleOf(cell);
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
    const text = cells.join("");
    const redacted = this.#redact(text);
    // The cells are replaced too, or a region would give a secret away in parts.
    if (redacted !== text) cells = [...redacted.padEnd(cols)];
    const spans = runs.map(({ x, width, style }) => ({ x, y, width, text: cells.slice(x, x + width).join(""), style }));
    return { cells, spans: spans.filter(({ text, style }) => text.trim() !== "" || SHOWS_ON_SPACES.test(style)) };
  }
}

const SHOWS_ON_SPACES = /inverse|underline|\bon /;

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
