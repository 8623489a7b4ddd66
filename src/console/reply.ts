import type { Captured, ReplyEnding } from "../host/game_control.ts";
import { BoundedBytes } from "../text/bounded_bytes.ts";
import { promptMeasure } from "../text/prompt.ts";

export type StreamName = "stdout" | "stderr";

/** One command's marker: the line that is typed, and the word in it that the game will say back. */
export interface Marker {
  line: string;
  word: string;
  /** What the words of all of this console's markers start with. */
  stem: string;
}

const utf8 = new TextEncoder();

/** Picks one command's reply out of the game's output. It has no clock and does no I/O. */
export class ConsoleReply {
  readonly #command: string;
  readonly #ending: ReplyEnding;
  readonly #marker?: Marker;
  readonly #promptLength: (text: string) => number;
  readonly #capacity: number;
  readonly #leftOver: Record<StreamName, string>;
  readonly #shownBefore: string[];
  readonly #unfinished: Record<StreamName, string> = { stdout: "", stderr: "" };
  #text: BoundedBytes;
  #mayBeEcho = true;
  /** What has ended the reply, once something has. */
  endedBy?: "marker" | "until" | "prompt";
  sawMarker = false;

  /** `leftOver` is each stream's unfinished line from before the command, such as the last prompt. */
  constructor(
    command: string,
    ending: ReplyEnding,
    capacity: number,
    leftOver: Record<StreamName, string>,
    marker?: Marker,
  ) {
    this.#command = command.trim();
    this.#ending = ending;
    this.#marker = marker;
    this.#promptLength = promptMeasure(ending.prompt);
    this.#capacity = capacity;
    this.#leftOver = { ...leftOver };
    this.#shownBefore = Object.values(leftOver);
    this.#text = new BoundedBytes(capacity);
  }

  listensTo(stream: StreamName): boolean {
    return this.#ending.stream === "both" || this.#ending.stream === stream;
  }

  /** Takes a whole line. */
  line(stream: StreamName, whole: string): void {
    const text = this.#fresh(stream, whole);
    this.#leftOver[stream] = "";
    this.#unfinished[stream] = "";
    const startsWithPrompt = this.#promptLength(text) > 0;
    if (this.#marker !== undefined && text.includes(this.#marker.stem)) return this.#markerLine(text, this.#marker);
    if (this.endedBy !== undefined) return;
    if (this.listensTo(stream) && this.#mayBeEcho) {
      this.#mayBeEcho = false;
      if (isEcho(text, this.#command)) return;
    }
    if (startsWithPrompt) {
      this.endedBy = "prompt";
    } else if (this.listensTo(stream)) {
      this.#text.add(utf8.encode(`${text}\n`));
      if (this.#ending.until?.test(text)) this.endedBy = "until";
    }
  }

  /** Takes the line that has begun and not ended. */
  unfinished(stream: StreamName, start: string): void {
    const text = this.#unfinished[stream] = this.#fresh(stream, start);
    if (this.#promptLength(text) > 0) this.endedBy ??= "prompt";
  }

  /** The reply. One that silence has ended keeps its unfinished last line, unless that is the same prompt as before. */
  captured(): Captured {
    for (const [stream, text] of Object.entries(this.#unfinished)) {
      const isReply = this.endedBy === undefined && this.listensTo(stream as StreamName) &&
        !this.#shownBefore.includes(text);
      if (isReply) this.#text.add(utf8.encode(text));
    }
    return { bytes: this.#text.bytes(), overflowed: this.#text.overflowed };
  }

  #fresh(stream: StreamName, text: string): string {
    return text.startsWith(this.#leftOver[stream]) ? text.slice(this.#leftOver[stream].length) : text;
  }

  #markerLine(text: string, { line, word }: Marker): void {
    if (!text.includes(word)) {
      // The marker of a call that was given up on: all before it was that call's reply.
      if (this.endedBy === undefined) [this.#text, this.#mayBeEcho] = [new BoundedBytes(this.#capacity), true];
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
