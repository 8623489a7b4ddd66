import type { Captured, ReplyEnding } from "../host/game_control.ts";
import { BoundedBytes } from "../text/bounded_bytes.ts";
import type { Line } from "../text/output/output_reader.ts";
import { behindPrompt, isQuestion, type PromptMeasure, promptMeasure } from "../text/output/prompt.ts";

/** Where a line comes from: the game's own streams, a network console, or one of `game.logs`. */
export type StreamName = "stdout" | "stderr" | "console" | "log";

/** One command's marker: the line that is typed, and the word in it that the game will say back. */
export interface Marker {
  line: string;
  word: string;
  /** What the words of all markers start with. */
  stem: string;
}

/** What is known of a console when a command is typed. */
export interface ReplyOptions {
  ending: ReplyEnding;
  capacity: number;
  /** The streams that hold the reply. */
  streams: readonly StreamName[];
  /** Each stream's unfinished line from before the command, such as the last prompt. */
  leftOver?: Partial<Record<StreamName, Line>>;
  marker?: Marker;
  /** The game's prompt, which is no part of a line even where it does not end the reply. */
  gamePrompt?: PromptMeasure;
  /** What the game showed before its first command, and so asks nothing in particular. */
  usualPrompts?: readonly string[];
}

const utf8 = new TextEncoder();

/** Picks one command's reply out of the game's output. It has no clock and does no I/O. */
export class ConsoleReply {
  readonly #command: string;
  readonly #options: ReplyOptions;
  readonly #promptLength: PromptMeasure;
  readonly #leftOver: Partial<Record<StreamName, Line>>;
  readonly #unfinished = new Map<StreamName, string>();
  #text: BoundedBytes;
  #wasReplaced = false;
  #mayBeEcho = true;
  /** What has ended the reply, once something has. */
  endedBy?: "marker" | "until" | "prompt";
  sawMarker = false;
  /** Set for a game that draws its prompt again after every line, so that a prompt alone ends nothing. */
  redrawsPrompt = false;
  /** A stream that is not listened to, on which the game has said something. */
  heardElsewhere?: StreamName;

  constructor(command: string, options: ReplyOptions) {
    this.#command = command.trim();
    this.#options = options;
    this.#promptLength = promptMeasure(options.ending.prompt);
    this.#leftOver = { ...options.leftOver };
    this.#text = new BoundedBytes(options.capacity);
  }

  /** Whether a prompt that came after the command is the last thing shown. */
  get showsPrompt(): boolean {
    return [...this.#unfinished.values()].some((text) => this.#promptLength(text) > 0);
  }

  get hasMarker(): boolean {
    return this.#options.marker !== undefined;
  }

  listensTo(stream: StreamName): boolean {
    return this.#options.streams.includes(stream);
  }

  /** Takes a whole line. */
  line(stream: StreamName, line: Line): void {
    const { marker, ending, gamePrompt } = this.#options;
    const fresh = this.#fresh(stream, line);
    this.#leftOver[stream] = undefined;
    this.#unfinished.delete(stream);
    // A log may repeat the streams, and lags behind them, so neither ends the other's reply.
    const isApart = (stream === "log") !== this.listensTo("log");
    if (marker !== undefined && fresh.includes(marker.stem)) {
      return isApart ? undefined : this.#markerLine(fresh, marker);
    }
    if (this.endedBy !== undefined) return;
    if (this.listensTo(stream) && this.#mayBeEcho) {
      this.#mayBeEcho = false;
      if (isEcho(fresh, this.#command)) return;
    }
    if (!isApart && this.#promptLength(fresh) > 0) return this.#endAtPrompt(fresh);
    const text = gamePrompt === undefined ? fresh : behindPrompt(fresh, gamePrompt);
    if (this.listensTo(stream)) {
      this.#text.add(utf8.encode(`${text}\n`));
      this.#wasReplaced ||= line.wasReplaced;
      if (ending.until?.test(text)) this.endedBy = "until";
    } else if (text.trim() !== "") this.heardElsewhere ??= stream;
  }

  /** Takes the line that has begun and not ended. */
  unfinished(stream: StreamName, start: Line): void {
    const text = this.#fresh(stream, start);
    this.#unfinished.set(stream, text);
    if (!this.redrawsPrompt && this.#promptLength(text) > 0) this.#endAtPrompt(text);
  }

  /** The reply. One that silence has ended keeps its unfinished last line, unless that is only the prompt. */
  captured(): Captured {
    const { leftOver = {}, gamePrompt } = this.#options;
    const shownBefore = Object.values(leftOver).map(({ text }) => text);
    for (const [stream, text] of this.#unfinished) {
      if (this.#promptLength(text) > 0) this.#endAtPrompt(text);
      if (this.endedBy !== undefined || !this.listensTo(stream) || shownBefore.includes(text)) continue;
      this.#text.add(utf8.encode(gamePrompt === undefined || isQuestion(text) ? text : behindPrompt(text, gamePrompt)));
    }
    return { bytes: this.#text.bytes(), overflowed: this.#text.overflowed, wasReplaced: this.#wasReplaced };
  }

  #endAtPrompt(text: string): void {
    if (this.endedBy !== undefined) return;
    this.endedBy = "prompt";
    const prompt = text.slice(0, this.#promptLength(text));
    const isUsual = this.#options.usualPrompts?.some((usual) => usual.startsWith(prompt));
    if (isQuestion(prompt) && !isUsual) this.#text.add(utf8.encode(text.trimEnd()));
  }

  #fresh(stream: StreamName, { text, wipes }: Line): string {
    const before = this.#leftOver[stream];
    return before?.wipes === wipes && text.startsWith(before.text) ? text.slice(before.text.length) : text;
  }

  #markerLine(text: string, { line, word }: Marker): void {
    if (!text.includes(word)) {
      // The marker of a call that was given up on: all before it was that call's reply.
      if (this.endedBy === undefined) [this.#text, this.#mayBeEcho] = [new BoundedBytes(this.#options.capacity), true];
      return;
    }
    if (this.#promptLength(text) > 0) this.endedBy ??= "prompt";
    if (line !== word && isEcho(text.slice(this.#promptLength(text)), line)) return;
    this.sawMarker = true;
    this.endedBy ??= "marker";
  }
}

function isEcho(text: string, typed: string): boolean {
  return text.trim() === typed || text.replace(/^[>\]$#]+/, "").trim() === typed;
}
