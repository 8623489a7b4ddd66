import type { TerminalInput } from "../../game/terminal_input.ts";
import type { Size } from "../../picture/picture.ts";
import { HostError } from "../../service/host_error.ts";
import { delay, settlesWithin } from "../../system/delay.ts";
import { textEncoder } from "../../text/encoding.ts";
import { isModifier, type Key } from "../../text/key_names.ts";
import type { WrappedRow } from "../../text/output/wrapped.ts";
import { messageOf, quote } from "../../text/wording.ts";
import type { Pace, Screen, TextFrame } from "../screen.ts";
import { ENTER_GAP_MS, ESCAPE_GAP_MS, KEY_GAP_MS, KEY_REPEAT_MS, NEW_ROWS_MS, READING_MS } from "../timings.ts";
import { Emulator } from "./emulator.ts";
import { keyBytes } from "./key_bytes.ts";
import { NewRows } from "./new_rows.ts";
import { TerminalPointer } from "./pointer.ts";

// More than this is pasted.
const LONGEST_TYPED = 200;
/** A paste of more pieces than this is a document, which goes as fast as the game reads, with no pause at each line. */
const MOST_PACED_PIECES = 40;
const LAST_ROWS = 3;
/** Many games take one read for one key or one paste, so these must not be read together with their neighbours. */
const LONE_KEYS = ["\r", "\t", "\x1b"];
/** Stands for a mouse report, which is paced as a key that is none of those. */
const REPORT = "\x1b[M";
/** A game that has left this much unread gets no more answers to its queries, and no more repeats of a key. */
const MOST_UNREAD = 64 * 1024;
/** A few bytes of output may redraw the whole screen, so the time is looked at after each slice of it. */
const OUTPUT_SLICE = 256;
const LONGEST_STRETCH_MS = 50;

/** What a terminal needs of one run of the game. */
export interface TerminalRun {
  encoding: string;
  input: Pick<TerminalInput, "backlog" | "hasUnreadKeys" | "refusalOf">;
  /** Throws if the game has left too much unread, or the line is too long. */
  write(bytes: Uint8Array): void;
}

export interface TerminalOptions {
  size: Size;
  redact(text: string): string;
  /** Whether anybody listens to `onRows`. */
  wantsRows(): boolean;
  /** Hears each line that has a new row. */
  onRows(rows: WrappedRow[]): void;
  warn(text: string): void;
}

/** The screen of a game that runs in a pseudo-terminal. It keeps the last picture of a game that has ended. */
export class TerminalScreen implements Screen {
  readonly strokeMs = 0;
  readonly env: Record<string, string>;
  readonly pointer: TerminalPointer;
  /** Whether any game has been launched in it. */
  hasRun = false;
  isBehind = false;
  readonly #options: TerminalOptions;
  /** The keys that are down, with the timers that repeat them. */
  readonly #down = new Map<Key, ReturnType<typeof setInterval> | undefined>();
  #emulator: Emulator;
  #newRows: NewRows;
  #run?: TerminalRun & { decoder: TextDecoder; encode(text: string): Uint8Array };
  #last?: { text: string; sentAt: number; gapMs: number; answer: PromiseWithResolvers<void> };
  #comparison?: { timer: ReturnType<typeof setTimeout>; dueAt: number };

  constructor(options: TerminalOptions) {
    this.#options = options;
    this.env = terminalVariables(options.size);
    this.#emulator = this.#newEmulator();
    this.#newRows = new NewRows(options.onRows);
    this.pointer = new TerminalPointer({
      size: options.size,
      modes: () => {
        this.#requireRun();
        return this.#emulator.mouseModes;
      },
      heldKeys: () => [...this.#down.keys()],
      untilDue: () => this.#untilDue(REPORT),
      write: (report) => this.#write(REPORT, undefined, report),
    });
  }

  /** Gives a run of the game a terminal in its first state. */
  begin(run: TerminalRun): void {
    this.hasRun = true;
    this.#emulator.dispose();
    this.#emulator = this.#newEmulator();
    this.#newRows = new NewRows(this.#options.onRows);
    [this.#last, this.isBehind] = [undefined, false];
    this.#run = { ...run, decoder: new TextDecoder(run.encoding), encode: textEncoder(run.encoding) };
  }

  /** Gives a promise for output so costly that others get a turn meanwhile. More output must wait for that. */
  output(chunk: Uint8Array): Promise<void> | undefined {
    const [run, began] = [this.#run, performance.now()];
    if (run === undefined) return;
    for (let at = 0; at < chunk.length; at += OUTPUT_SLICE) {
      if (at > 0 && performance.now() - began > LONGEST_STRETCH_MS) {
        this.#drawn();
        return delay(0).then(() => this.#run === run ? this.output(chunk.subarray(at)) : undefined);
      }
      this.#emulator.write(run.decoder.decode(chunk.subarray(at, at + OUTPUT_SLICE), { stream: true }));
    }
    this.#drawn();
  }

  #drawn(): void {
    if (this.#last?.gapMs === KEY_GAP_MS) this.#last.answer.resolve();
    if (!this.#options.wantsRows()) return;
    const dueAt = this.#comparison?.dueAt ?? performance.now() + NEW_ROWS_MS.atLatest;
    clearTimeout(this.#comparison?.timer);
    const timer = setTimeout(
      () => this.#compareRows(),
      Math.max(0, Math.min(NEW_ROWS_MS.afterRest, dueAt - performance.now())),
    );
    this.#comparison = { timer, dueAt };
  }

  end(): void {
    this.#compareRows();
    this.#run = undefined;
    this.#down.forEach((repeater) => clearInterval(repeater));
  }

  get lastRows(): string {
    return this.#emulator.frame.rows.map((row) => row.trim()).filter(Boolean).slice(-LAST_ROWS).join("\n");
  }

  capture(): Promise<TextFrame> {
    return Promise.resolve(this.#emulator.frame);
  }

  async key(key: Key, isDown: boolean, signal?: AbortSignal, pace?: Pace): Promise<void> {
    if (!isDown) {
      clearInterval(this.#down.get(key));
      this.#down.delete(key);
    } else if (isModifier(key)) {
      this.#down.set(key, undefined);
    } else {
      await this.#afterLastKey();
      const textNow = (): string | undefined => keyBytes(key, [...this.#down.keys()], this.#emulator.modes);
      const text = textNow();
      if (text === undefined) throw new HostError("bad-arguments", `a terminal has no key ${quote(key)}`);
      if (pace === "exact") this.#write(text, signal);
      else await this.#send(text, signal);
      // A terminal cannot say that a key is down. It repeats it, with the modifiers that are down by then.
      this.#down.set(key, setInterval(() => this.#offer(textNow() ?? text), KEY_REPEAT_MS));
    }
  }

  async type(text: string, signal: AbortSignal): Promise<void> {
    const typed = text.replaceAll("\n", "\r");
    // Text that cannot be written is refused whole.
    const bytes = this.#encode(typed);
    const { input } = this.#run!;
    const refusal = input.refusalOf(bytes);
    if (refusal !== undefined) throw refusal;
    if (typed.length > LONGEST_TYPED) return await this.#paste(typed, input, signal);
    for (const character of typed) await this.#send(character, signal);
  }

  close(): Promise<void> {
    this.end();
    this.#emulator.dispose();
    return Promise.resolve();
  }

  #newEmulator(): Emulator {
    const { size, redact, wantsRows, warn } = this.#options;
    let hasWarned = false;
    return new Emulator({
      size,
      redact,
      onFault: (error) => {
        if (!hasWarned) warn(`The terminal has skipped output that it cannot show (${messageOf(error)})`);
        hasWarned = true;
      },
      answer: (text) => this.#offer(text),
      beforeLosing: (row) => {
        if (!wantsRows()) return;
        if (row === undefined) this.#newRows.compare(this.#emulator.rows());
        else this.#newRows.leave(this.#emulator.row(row));
      },
    });
  }

  #compareRows(): void {
    if (this.#comparison === undefined) return;
    clearTimeout(this.#comparison.timer);
    this.#comparison = undefined;
    this.#newRows.compare(this.#emulator.rows());
  }

  async #afterLastKey(): Promise<void> {
    const left = this.#last === undefined ? 0 : this.#last.sentAt + this.#last.gapMs - performance.now();
    if (left > 0) await settlesWithin(this.#last!.answer.promise, left);
  }

  async #paste(text: string, input: TerminalRun["input"], signal: AbortSignal): Promise<void> {
    const pieces = text.match(/[\r\t]|[^\r\t]+/g)!;
    let sent = 0;
    for (const [index, piece] of pieces.entries()) {
      const isHurried = pieces.length > MOST_PACED_PIECES && index > 0 && index < pieces.length - 1;
      await this.#untilDue(piece, signal, isHurried);
      // A shell reads keys at its prompt, and has the terminal read lines for as long as a command runs.
      const [bytes, endsAt] = [this.#encode(piece), performance.now() + READING_MS.within];
      for (let refusal; (refusal = input.refusalOf(bytes)); await delay(READING_MS.every)) {
        signal.throwIfAborted();
        if (performance.now() < endsAt) continue;
        throw new HostError(refusal.kind, `after ${sent} of ${text.length} characters, ${refusal.message}`);
      }
      this.#write(piece, signal);
      sent += piece.length;
    }
    // A piece is sent at once, so only this tells whether the game has lived to read it.
    await this.#untilRead(input, signal);
  }

  async hasUnreadKeys(): Promise<boolean> {
    return await this.#run?.input.hasUnreadKeys() ?? false;
  }

  /** A game that has once let the time run out is not waited for again until it has caught up. */
  async #untilRead(input: TerminalRun["input"], signal?: AbortSignal): Promise<void> {
    const endsAt = performance.now() + READING_MS.within;
    while (await input.hasUnreadKeys()) {
      signal?.throwIfAborted();
      this.isBehind ||= performance.now() >= endsAt;
      if (this.isBehind) return;
      await delay(READING_MS.every);
      // The gap after a key counts from when the game gets it.
      if (this.#last !== undefined) this.#last.sentAt = performance.now();
    }
    this.isBehind = false;
  }

  async #send(text: string, signal?: AbortSignal): Promise<void> {
    await this.#untilDue(text, signal);
    this.#write(text, signal);
  }

  async #untilDue(text: string, signal?: AbortSignal, isHurried = false): Promise<void> {
    const mustWait = this.isBehind || LONE_KEYS.includes(text) || LONE_KEYS.includes(this.#last?.text ?? "");
    if (mustWait && this.#run !== undefined) await this.#untilRead(this.#run.input, signal);
    if (!isHurried) await this.#afterLastKey();
  }

  #write(text: string, signal?: AbortSignal, report?: Uint8Array): void {
    signal?.throwIfAborted();
    // What the last key brought up may be gone after this one.
    this.#compareRows();
    const bytes = report ?? this.#encode(text);
    this.#run!.write(bytes);
    const gapMs = text.endsWith("\x1b") ? ESCAPE_GAP_MS : text.endsWith("\r") ? ENTER_GAP_MS : KEY_GAP_MS;
    this.#last = { text, sentAt: performance.now(), gapMs, answer: Promise.withResolvers() };
  }

  /** Sends what no call waits for, unless the game has ended or does not read. */
  #offer(text: string): void {
    try {
      if (this.#run !== undefined && this.#run.input.backlog <= MOST_UNREAD) this.#run.write(this.#encode(text));
    } catch (error) {
      if (!(error instanceof HostError)) throw error;
    }
  }

  #requireRun(): void {
    if (this.#run === undefined) throw new HostError("unavailable", "the game has ended: start it with host/game");
  }

  #encode(text: string): Uint8Array {
    this.#requireRun();
    try {
      return this.#run!.encode(text);
    } catch (error) {
      throw new HostError("bad-arguments", `${messageOf(error)} (game.encoding)`);
    }
  }
}

/** What the host inherited describes another terminal, or none: MCP clients start us without the user's shell. */
function terminalVariables({ width, height }: Size): Record<string, string> {
  const has = (name: string): boolean => Boolean(Deno.env.get(name));
  const locale = Deno.build.os === "darwin" ? "en_US.UTF-8" : "C.UTF-8";
  return {
    // Curses would otherwise wait a second to see whether more follows an Escape.
    ESCDELAY: "25",
    ...!["LC_ALL", "LC_CTYPE", "LANG"].some(has) && { LANG: locale },
    ...has("COLUMNS") && { COLUMNS: String(width) },
    ...has("LINES") && { LINES: String(height) },
  };
}
