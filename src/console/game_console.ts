import { Call } from "../host/call.ts";
import { CallQueue } from "../host/call_queue.ts";
import type { Captured, ReplyEnding } from "../host/game_control.ts";
import type { HostError } from "../host/host_error.ts";
import { Waiters } from "../host/waiters.ts";
import { Backoff } from "../system/backoff.ts";
import { delay } from "../system/delay.ts";
import { promptMeasure } from "../text/prompt.ts";
import { duration, quote } from "../text/wording.ts";
import { ConsoleReply, type Marker, type StreamName } from "./reply.ts";

const FIRST_NUDGE_MS = 500;
const LONGEST_NUDGE_MS = 4000;
const PROMPT_WAIT_MS = 1000;
const INTERJECTION_MS = 200;
const STREAMS: StreamName[] = ["stdout", "stderr"];

/** How the console reaches the game. */
export interface Keyboard {
  /** Writes a line, or throws a `HostError`. */
  write(line: string): void;
  unfinished(stream: StreamName): string;
}

/** Types commands into one run of the game, one at a time, and waits for the end of each reply. */
export class GameConsole {
  readonly #keyboard: Keyboard;
  readonly #queue = new CallQueue(1);
  readonly #activity = new Waiters();
  readonly #markerStem = `gabp${crypto.randomUUID().slice(0, 8)}n`;
  #markers = 0;
  #lastTypedAt = -Infinity;
  #lastHeardAt = 0;
  #isAtPrompt = false;
  #reply?: ConsoleReply;
  /** Stands in for the call in the exchange under way, since the console waits on when the call has been given up. */
  #patience?: Call;
  #closedBy?: HostError;

  constructor(keyboard: Keyboard) {
    this.#keyboard = keyboard;
  }

  /** Takes a line of output, and says whether it is the game's own, not the echo of a marker. */
  line(stream: StreamName, text: string): boolean {
    this.#reply?.line(stream, text);
    return !text.includes(this.#markerStem);
  }

  /** Takes the news that a piece of output has been read. */
  heard(stream: StreamName): void {
    if (this.#patience === undefined) return;
    if (this.#reply?.listensTo(stream)) this.#lastHeardAt = performance.now();
    this.#reply?.unfinished(stream, this.#keyboard.unfinished(stream));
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
          patience.finish();
          this.#patience = this.#reply = undefined;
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
    this.#write(line);
  }

  /** Fails the exchange under way and all that follow. */
  close(reason: HostError): void {
    this.#closedBy = reason;
    this.#patience?.cancel(reason);
  }

  async #converse(
    command: string,
    ending: ReplyEnding,
    capacity: number,
    call: Call,
    deliver: (reply: Captured) => void,
  ): Promise<void> {
    call.waitingFor = awaited(ending);
    if (ending.prompt !== undefined && !this.#isAtPrompt) {
      // A prompt that is still on its way would end this reply before it began.
      const measure = promptMeasure(ending.prompt);
      await this.#until(() => STREAMS.some((stream) => measure(this.#keyboard.unfinished(stream)) > 0), PROMPT_WAIT_MS);
    }
    await this.#keepGap(ending.gap);
    call.throwIfCancelled();
    this.#patience!.throwIfCancelled();

    const marker = ending.marker === undefined ? undefined : this.#newMarker(ending.marker);
    const leftOver = { stdout: this.#keyboard.unfinished("stdout"), stderr: this.#keyboard.unfinished("stderr") };
    const reply = this.#reply = new ConsoleReply(command, ending, capacity, leftOver, marker);
    const hasEnded = (): boolean => reply.endedBy !== undefined;
    this.#isAtPrompt = false;
    this.#write(command);

    if (marker !== undefined && !await this.#until(hasEnded, ending.gap)) {
      await this.type(marker.line, ending.gap);
      await this.#nudgeUntil(hasEnded);
      deliver(reply.captured());
      // Something else may have ended the reply first. The marker's echo must still pass before the next command.
      this.#patience!.expireAfter(ending.drain);
      return await this.#nudgeUntil(() => reply.sawMarker);
    }
    if (marker === undefined && ending.until === undefined && ending.prompt === undefined) {
      await this.#silence(ending.quiet);
    } else await this.#until(hasEnded);
    this.#isAtPrompt = reply.endedBy === "prompt";
    deliver(reply.captured());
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
    const waits = new Backoff(FIRST_NUDGE_MS, LONGEST_NUDGE_MS);
    while (!await this.#until(isDone, waits.next())) this.#write("");
    // What the game says to a nudge gets a gap's time to pass.
    if (waits.attempts > 1) this.#lastTypedAt = performance.now();
  }

  async #silence(quiet: number): Promise<void> {
    const left = (): number => Math.max(this.#lastHeardAt, this.#lastTypedAt) + quiet - performance.now();
    while (left() > 0) await this.#until(() => false, left());
  }

  async #keepGap(gap: number): Promise<void> {
    const left = (): number => this.#lastTypedAt + gap - performance.now();
    while (left() > 0) await delay(Math.ceil(left()));
  }

  #write(line: string): void {
    this.#keyboard.write(line);
    this.#lastTypedAt = performance.now();
  }

  #newMarker(template: string): Marker {
    const word = `${this.#markerStem}${++this.#markers}x`;
    return { stem: this.#markerStem, word, line: template.replace(/\{\{\s*marker\s*\}\}/g, word).trim() };
  }
}

function awaited({ marker, until, prompt, quiet, stream }: ReplyEnding): string {
  const ends = [
    marker && `the echo of ${quote(marker)}`,
    until && `a line that matches ${until.source}`,
    prompt && `the prompt ${quote(prompt)}`,
  ].filter((end) => end !== undefined);
  const where = stream === "both" ? "" : ` on ${stream}`;
  if (ends.length === 0) return `${duration(quiet)} without output${where}`;
  return `${ends.join(" or ")}${where} (a game that holds its output back needs game.tty = true)`;
}
