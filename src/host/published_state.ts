import type { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import type { Limits } from "../service/limits.ts";
import { Waiters } from "../service/waiters.ts";
import { parseExactJson } from "../text/json.ts";

// An adapter says hello first, and publishes its state a frame or two later.
const FIRST_STATE_MS = 2000;
/** What a component costs besides its name and its value. */
const OVERHEAD = 64;

/** The state components that adapters have published. They are kept as JSON, which is what the limit counts. */
export class PublishedState {
  /** Null for a component whose latest value was refused. */
  readonly #values = new Map<string, string | null>();
  readonly #arrivals = new Waiters();
  readonly #limits: Limits;
  #size = 0;
  #expectedUntil = 0;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  names(): Iterable<string> {
    return this.#values.keys();
  }

  has(name: string): boolean {
    return this.#values.has(name);
  }

  /** Throws a `HostError` where there is no value to give. */
  get(name: string): unknown {
    const json = this.#values.get(name);
    if (json === undefined) {
      throw new HostError("unavailable", "it is not published yet: try again when the game's adapter has");
    }
    if (json === null) throw new HostError("failed", `its latest value was refused: ${this.tooLarge}`);
    return parseExactJson(json);
  }

  /** Says whether there was room. If not, the old value is gone too, since it is no longer true. */
  set(name: string, value: unknown): boolean {
    const wasKnown = this.delete(name);
    const json = JSON.stringify(value);
    const fits = this.#size + cost(name, json) <= this.#limits.state_size;
    if (fits || wasKnown || this.#size + cost(name, null) <= this.#limits.state_size) {
      this.#values.set(name, fits ? json : null);
      this.#size += cost(name, fits ? json : null);
    }
    this.#arrivals.wakeAll();
    return fits;
  }

  delete(name: string): boolean {
    const json = this.#values.get(name);
    if (json !== undefined) this.#size -= cost(name, json);
    return this.#values.delete(name);
  }

  /** Why a value is refused. */
  get tooLarge(): string {
    return `published state may take ${this.#limits.state_size} bytes in all (limits.state_size)`;
  }

  /** Notes that an adapter has just said hello. */
  expect(): void {
    this.#expectedUntil = performance.now() + FIRST_STATE_MS;
  }

  /** Gives an adapter that has just come the time to publish these components. */
  async awaitAll(names: string[], call: Call): Promise<void> {
    for (const name of names) {
      while (!this.has(name) && this.#expectedUntil > performance.now()) {
        await call.hold(
          "the game to publish its state",
          this.#arrivals.wait(call, this.#expectedUntil - performance.now()),
        );
      }
    }
  }
}

function cost(name: string, json: string | null): number {
  return name.length + (json?.length ?? 0) + OVERHEAD;
}
