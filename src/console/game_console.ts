import { CallQueue } from "../host/call_queue.ts";
import type { Captured, ReplyEnding } from "../host/game_control.ts";
import { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import { Waiters } from "../service/waiters.ts";
import { Backoff } from "../system/backoff.ts";
import { delay } from "../system/delay.ts";
import type { Line } from "../text/output/output_reader.ts";
import { type PromptMeasure, promptMeasure } from "../text/output/prompt.ts";
import { duration, quote } from "../text/wording.ts";
import { ConsoleReply, type Marker, type StreamName } from "./reply.ts";

const FIRST_NUDGE_MS = 500;
const LONGEST_NUDGE_MS = 4000;
const PROMPT_WAIT_MS = 1000;
const REDRAW_MS = 50;
const INTERJECTION_MS = 200;
const FIRST_ANSWER_MS = 2000;
// One for all consoles, since a marker that is sent over one may show in the output of another.
const MARKER_STEM = `gabp${crypto.randomUUID().slice(0, 8)}n`;
let markers = 0;

/** How the console reaches the game. */
export interface ConsoleInput {
  /** Writes lines, or throws a `HostError`. */
  write(lines: string[]): Promise<void> | void;
  /** The streams that it hears. */
  streams: readonly StreamName[];
  unfinished(stream: StreamName): Line | undefined;
  prompt?: PromptMeasure;
  /** Whether the game may leave a line unread until more input comes, as on a pipe. */
  needsNudges?: boolean;
  /** Whether a command or its reply may get lost on the way, so that silence is no reply. */
  isLossy?: boolean;
  /** Whether the game says nothing before the first command, not even its prompt. */
  speaksSecond?: boolean;
  /** Why the game might be silent, if there is a likely cause. */
  advice?(): string | undefined;
  /** Hears that the end of a reply never came. */
  lostStep?(): void;
}

/** Whether a line is the echo of a marker, and not the game's own. */
export function isMarkerLine(text: string): boolean {
  return text.includes(MARKER_STEM);
}

/** Types commands into one run of the game or one connection, one at a time, and waits for the end of each reply. */
export class GameConsole {
  readonly #input: ConsoleInput;
  readonly #queue = new CallQueue(1);
  readonly #activity = new Waiters();
  #lastTypedAt = -Infinity;
  #lastHeardAt = 0;
  #isAtPrompt: boolean;
  #redrawsPrompt = false;
  #usualPrompts?: string[];
  /** Set from the moment that a command is typed. */
  #reply?: ConsoleReply;
  /** Stands in for the call in the exchange under way, since the console waits on when the call has been given up. */
  #patience?: Call;
  #closedBy?: HostError;

  constructor(input: ConsoleInput) {
    this.#input = input;
    this.#isAtPrompt = input.speaksSecond === true;
  }

  /** Takes a line of output. */
  line(stream: StreamName, line: Line): void {
    this.#redrawsPrompt ||= line.wipes > 0;
    if (this.#reply === undefined) {
      // In a datagram, a prompt is a whole line.
      if (this.#input.isLossy && this.#input.prompt?.(line.text)) this.#isAtPrompt = true;
      return;
    }
    // Some games say a marker twice, and the second may come when the next command has been typed.
    if (!this.#reply.hasMarker && isMarkerLine(line.text)) return;
    this.#reply.redrawsPrompt = this.#redrawsPrompt;
    this.#reply.line(stream, line);
  }

  /** Takes the news that a piece of output has been read. */
  heard(stream: StreamName): void {
    if (this.#patience === undefined) return;
    if (this.#reply?.listensTo(stream)) this.#lastHeardAt = performance.now();
    const start = this.#input.unfinished(stream);
    if (start !== undefined) this.#reply?.unfinished(stream, start);
    this.#activity.wakeAll();
  }

  exchange(command: string, ending: ReplyEnding, capacity: number, call: Call): Promise<Captured> {
    return new Promise((resolve, reject) => {
      this.#queue.run(call, async () => {
        if (this.#closedBy !== undefined) throw this.#closedBy;
        const patience = this.#patience = new Call();
        call.onCancel(() => patience === this.#patience && patience.expireAfter(ending.drain));
        try {
          await this.#converse(command, ending, capacity, call, resolve);
        } finally {
          const hasLostStep = patience.reason?.kind === "timeout" && this.#reply !== undefined;
          patience.finish();
          this.#patience = this.#reply = undefined;
          if (hasLostStep) this.#input.lostStep?.();
        }
      }).catch(reject);
    });
  }

  /** Types a person's line between two exchanges, and leaves the game a moment to answer it. */
  interject(line: string, gap: number): Promise<void> {
    return this.#queue.run(new Call(), async () => {
      await this.type(line, gap);
      this.#isAtPrompt = false;
      await delay(INTERJECTION_MS);
    });
  }

  /** Types a line outside any exchange, no sooner than `gap` after the last one. */
  async type(line: string, gap: number): Promise<void> {
    await this.#keepGap(gap);
    await this.#write([line]);
  }

  /** Fails the exchange under way and all that follow. `ifTyped` is for one whose command has gone out. */
  close(reason: HostError, ifTyped: HostError = reason): void {
    this.#closedBy = reason;
    this.#patience?.cancel(this.#reply === undefined ? reason : ifTyped);
  }

  async #converse(
    command: string,
    ending: ReplyEnding,
    capacity: number,
    call: Call,
    deliver: (reply: Captured) => void,
  ): Promise<void> {
    call.waitingFor = this.#awaited(ending);
    if (ending.prompt !== undefined && !this.#isAtPrompt) {
      // A prompt that is still on its way would end this reply before it began.
      const measure = promptMeasure(ending.prompt);
      const isShown = (): boolean => Object.values(this.#leftOver()).some(({ text }) => measure(text) > 0);
      await this.#until(() => this.#isAtPrompt || isShown(), PROMPT_WAIT_MS);
    }
    await this.#keepGap(ending.gap);
    call.throwIfCancelled();
    this.#patience!.throwIfCancelled();

    const marker = ending.marker === undefined ? undefined : newMarker(ending.marker);
    const reply = this.#reply = this.#newReply(command, ending, capacity, marker);
    const hasEnded = (): boolean => reply.endedBy !== undefined;
    const finish = (): void => deliver(this.#withHint(reply, ending));
    this.#isAtPrompt = false;
    const goTogether = marker !== undefined && ending.gap === 0 && ending.prompt === undefined;
    const writing = this.#write(goTogether ? [command, marker.line] : [command]);
    if (writing !== undefined) await this.#patience!.race(writing);
    if (ending.expectsNone) return deliver({ bytes: new Uint8Array(), overflowed: false });

    if (goTogether || (marker !== undefined && !await this.#until(hasEnded, ending.gap))) {
      if (!goTogether) await this.type(marker!.line, ending.gap).catch(afterCommand);
      await this.#nudgeUntil(hasEnded);
      finish();
      if (reply.sawMarker) return;
      // Something else has ended the reply first. The marker's echo must still pass before the next command.
      this.#patience!.expireAfter(ending.drain);
      return await this.#nudgeUntil(() => reply.sawMarker);
    }
    if (marker === undefined && ending.until === undefined && ending.prompt === undefined) {
      await this.#requireAnswer(ending.quiet);
      await this.#silence(ending.quiet);
    } else {
      // The prompt of a game that redraws it after each line ends the reply once it stays.
      while (!hasEnded()) {
        await this.#until(() => hasEnded() || reply.showsPrompt);
        if (!hasEnded()) await this.#silence(REDRAW_MS, PROMPT_WAIT_MS);
        if (reply.showsPrompt) break;
      }
    }
    finish();
    this.#isAtPrompt = reply.endedBy === "prompt";
  }

  #newReply(command: string, ending: ReplyEnding, capacity: number, marker?: Marker): ConsoleReply {
    const leftOver = this.#leftOver();
    const usualPrompts = this.#usualPrompts ??= Object.values(leftOver).map(({ text }) => text);
    const streams = this.#streamsOf(ending);
    const gamePrompt = this.#input.prompt;
    const reply = new ConsoleReply(command, { ending, capacity, streams, leftOver, marker, gamePrompt, usualPrompts });
    reply.redrawsPrompt = this.#redrawsPrompt;
    return reply;
  }

  /** Where there is only one stream, there is nothing to choose. */
  #streamsOf({ stream }: ReplyEnding): readonly StreamName[] {
    const { streams } = this.#input;
    return streams.length === 1 ? streams : stream === "both" ? ["stdout", "stderr"] : [stream];
  }

  #leftOver(): Partial<Record<StreamName, Line>> {
    const lines = this.#input.streams.map((stream) => [stream, this.#input.unfinished(stream)]);
    return Object.fromEntries(lines.filter(([, line]) => line !== undefined));
  }

  /** An empty reply is a success, but its likely cause is worth saying where it may not be the game's whole answer. */
  #withHint(reply: ConsoleReply, { quiet }: ReplyEnding): Captured {
    const captured = reply.captured();
    if (captured.bytes.length > 0) return captured;
    if (reply.heardElsewhere !== undefined) {
      const fix = `if that is the reply, set stream = "${reply.heardElsewhere}"`;
      return { ...captured, hint: `The game wrote only to ${reply.heardElsewhere}: ${fix}` };
    }
    if (reply.endedBy !== undefined) return captured;
    const late = `The game said nothing within ${
      duration(quiet)
    }. For a later reply, raise quiet or set marker or until`;
    return { ...captured, hint: [late, this.#input.advice?.()].filter(Boolean).join("; ") };
  }

  #awaited(ending: ReplyEnding): string {
    const { marker, until, prompt, quiet, stream } = ending;
    const ends = [
      marker && `the echo of ${quote(marker)}`,
      until && `a line that matches ${until.source}`,
      prompt && `the prompt ${quote(prompt)}`,
    ].filter((end) => end !== undefined);
    const where = stream !== "both" && this.#input.streams.length > 1 ? ` on ${stream}` : "";
    if (ends.length === 0) return `${duration(quiet)} without output${where}`;
    const advice = this.#input.advice?.();
    return `${ends.join(" or ")}${where}${advice === undefined ? "" : ` (${advice})`}`;
  }

  async #requireAnswer(quiet: number): Promise<void> {
    const withinMs = Math.max(quiet, FIRST_ANSWER_MS);
    if (!this.#input.isLossy || await this.#until(() => this.#lastHeardAt >= this.#lastTypedAt, withinMs)) return;
    const advice = ["for a command that has no reply, set reply = false", this.#input.advice?.()].filter(Boolean);
    const outcome = "The command may have run, and was not sent again";
    throw new HostError("timeout", `no reply came within ${duration(withinMs)} (${advice.join("; ")}). ${outcome}`);
  }

  /** Says whether `isDone` came true within the time. */
  async #until(isDone: () => boolean, withinMs?: number): Promise<boolean> {
    const deadline = performance.now() + (withinMs ?? Infinity);
    while (!isDone()) {
      const left = deadline - performance.now();
      if (left <= 0) return false;
      await this.#activity.wait(this.#patience!, withinMs === undefined ? undefined : left);
    }
    return true;
  }

  /** Some games leave a line unread until more input comes, so an overdue marker is followed by empty lines. */
  async #nudgeUntil(isDone: () => boolean): Promise<void> {
    if (!this.#input.needsNudges) return void await this.#until(isDone);
    const waits = new Backoff(FIRST_NUDGE_MS, LONGEST_NUDGE_MS);
    while (!await this.#until(isDone, waits.next())) await this.#patience!.race(this.type("", 0).catch(afterCommand));
    // What the game says to a nudge gets a gap's time to pass.
    if (waits.attempts > 1) this.#lastTypedAt = performance.now();
  }

  async #silence(quiet: number, atMostMs = Infinity): Promise<void> {
    const deadline = performance.now() + atMostMs;
    const left = (): number =>
      Math.min(deadline, Math.max(this.#lastHeardAt, this.#lastTypedAt) + quiet) - performance.now();
    while (left() > 0) await this.#until(() => false, left());
  }

  async #keepGap(gap: number): Promise<void> {
    const left = (): number => this.#lastTypedAt + gap - performance.now();
    while (left() > 0) await delay(Math.ceil(left()));
  }

  #write(lines: string[]): Promise<void> | undefined {
    const writing = this.#input.write(lines);
    this.#lastTypedAt = performance.now();
    return writing ?? undefined;
  }
}

function newMarker(template: string): Marker {
  const word = `${MARKER_STEM}${++markers}x`;
  return { stem: MARKER_STEM, word, line: template.replace(/\{\{\s*marker\s*\}\}/g, word).trim() };
}

/** A line that cannot follow the command says nothing against the command having run. */
function afterCommand({ kind, message }: HostError): never {
  throw new HostError(kind, `${message}. The command may have run, and was not sent again`);
}
