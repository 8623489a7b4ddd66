import { Backoff } from "../system/backoff.ts";
import { settlesWithin } from "../system/delay.ts";
import { count, messageOf } from "../text/wording.ts";

const MOST_WAITING = 20_000;
const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 10_000;
const LAST_CHANCE_MS = 2000;

/** Where audit records go. */
export interface RecordSink {
  /** For messages: `the audit file x.jsonl`. */
  name: string;
  /** How many records `deliver` takes at once. */
  batchSize: number;
  /** Delivers all of the JSON texts, or throws having delivered none. */
  deliver(records: string[]): Promise<void>;
}

/**
 * Holds records for a sink, so that a call never waits for it. While the sink fails, records wait in order and are
 * tried again. Past a bound the newest are dropped, and a `gap` record later says how many.
 */
export class RecordQueue {
  readonly #sink: RecordSink;
  readonly #report: (text: string) => void;
  readonly #waiting: string[] = [];
  #dropped = 0;
  #draining?: Promise<void>;
  #retryNow?: () => void;
  #isClosing = false;

  constructor(sink: RecordSink, report: (text: string) => void) {
    this.#sink = sink;
    this.#report = report;
  }

  add(record: string): void {
    if (this.#waiting.length >= MOST_WAITING) this.#dropped++;
    else this.#waiting.push(record);
    this.#draining ??= this.#drain();
  }

  /** Makes a last attempt at what is waiting, and says how much is lost. */
  async close(): Promise<void> {
    this.#isClosing = true;
    this.#retryNow?.();
    await settlesWithin(this.#draining ?? Promise.resolve(), LAST_CHANCE_MS);
    const lost = this.#waiting.splice(0).length + this.#dropped;
    if (lost > 0) this.#report(`${count(lost, "record")} did not reach ${this.#sink.name}`);
  }

  async #drain(): Promise<void> {
    const { name, batchSize } = this.#sink;
    const waits = new Backoff(FIRST_RETRY_MS, LONGEST_RETRY_MS);
    while (this.#waiting.length > 0) {
      const batch = this.#waiting.slice(0, batchSize);
      try {
        await this.#sink.deliver(batch);
      } catch (error) {
        if (this.#isClosing) break;
        if (waits.attempts === 0) {
          this.#report(`Cannot write to ${name} (${messageOf(error)}): calls go on, and records wait`);
        }
        await this.#pause(waits.next());
        continue;
      }
      if (waits.attempts > 0) this.#report(`Records reach ${name} again`);
      waits.reset();
      this.#waiting.splice(0, batch.length);
      if (this.#dropped === 0) continue;
      this.#waiting.push(JSON.stringify({ time: new Date().toISOString(), what: "gap", dropped: this.#dropped }));
      this.#dropped = 0;
    }
    this.#draining = undefined;
  }

  #pause(milliseconds: number): Promise<unknown> {
    return settlesWithin(new Promise<void>((resolve) => this.#retryNow = resolve), milliseconds);
  }
}
