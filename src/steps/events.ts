import { breather } from "../service/breather.ts";
import type { Call } from "../service/call.ts";
import { waitOnGame } from "../service/game_wait.ts";
import { HostError } from "../service/host_error.ts";
import { Listeners } from "../service/listeners.ts";
import { LOG_CHANNEL } from "../service/names.ts";
import type { ChannelEvent, LogLine, Service } from "../service/service.ts";
import { Waiters } from "../service/waiters.ts";
import { advice } from "../text/suggest.ts";
import { quote } from "../text/wording.ts";

/** Characters of one channel's events that are kept for the steps that follow a call. */
const MOST_KEPT = 16 * 1024 * 1024;
const EVENT_OVERHEAD = 100;

/** What has come on one channel. */
export interface ChannelTally {
  /** Those since the last call began that no step has taken, oldest first. */
  open: Set<ChannelEvent>;
  size: number;
  /** How many came before the last call began, how many since then steps have taken, and how many found no room. */
  earlier: number;
  taken: number;
  dropped: number;
}

/** The events that steps may wait for. It listens from before a call, so that one which comes during it is seen. */
export class StepEvents {
  /** Hears every event of the channels that are listened to. */
  readonly arrivals: Listeners<ChannelEvent> = new Listeners();
  /** Hears each event that a step has waited for. */
  readonly claims: Listeners<ChannelEvent> = new Listeners();
  readonly #service: Service;
  readonly #subscribed = new Set<string>();
  readonly #tallies = new Map<string, ChannelTally>();
  #awaited: ReadonlySet<string> = new Set();
  /** The channels whose events outlast a call for now. */
  #kept: readonly string[] = [];
  /** The step that waits. It says whether it takes the event. */
  #offer?: (event: ChannelEvent) => boolean;

  constructor(service: Service) {
    this.#service = service;
  }

  /** Listens to those of the channels that can be listened to by now. */
  async listenTo(channels: Iterable<string>, call: Call): Promise<void> {
    await Promise.allSettled([...channels].map((channel) => this.#subscribe(channel, call)));
  }

  /** Forgets what has come so far, and from now on keeps the events of these channels. */
  beginAnew(awaited: ReadonlySet<string>): void {
    this.#awaited = this.#kept.length === 0 ? awaited : new Set([...awaited, ...this.#kept]);
    for (const [channel, tally] of this.#tallies) {
      if (this.#kept.includes(channel)) continue;
      Object.assign(tally, { earlier: tally.earlier + tally.open.size + tally.dropped, size: 0, taken: 0, dropped: 0 });
      tally.open.clear();
    }
  }

  /** Does some work during which no call makes it forget the events of these channels. */
  async keeping<T>(channels: string[], work: () => Promise<T>): Promise<T> {
    const before = this.#kept;
    this.#kept = [...before, ...channels];
    return await work().finally(() => this.#kept = before);
  }

  /** Whether a step before the next call waits on this channel. */
  isAwaited(channel: string): boolean {
    return this.#awaited.has(channel);
  }

  tally(channel: string): ChannelTally {
    let tally = this.#tallies.get(channel);
    if (tally === undefined) {
      this.#tallies.set(channel, tally = { open: new Set(), size: 0, earlier: 0, taken: 0, dropped: 0 });
    }
    return tally;
  }

  /** Takes the first event that fits, so that no other step can. Nothing if none has come within the time. */
  async take(
    channel: string,
    fits: (event: ChannelEvent) => boolean,
    withinMs: number,
    call: Call,
  ): Promise<ChannelEvent | undefined> {
    if (!await this.#subscribe(channel, call)) await this.#requireChannel(channel, call);
    const tally = this.tally(channel);
    let found: ChannelEvent | undefined;
    const breathe = breather(call);
    for (const event of tally.open) {
      if (fits(event)) {
        tally.open.delete(found = event);
        break;
      }
      await breathe();
    }
    if (found === undefined) {
      const arrival = new Waiters();
      this.#offer = (event) => {
        if (found !== undefined || event.channel !== channel || !fits(event)) return false;
        found = event;
        arrival.wakeAll();
        return true;
      };
      await waitOnGame(this.#service, arrival, withinMs, call).finally(() => this.#offer = undefined);
    }
    if (found === undefined) return undefined;
    tally.taken++;
    this.claims.emit(found);
    return found;
  }

  async #subscribe(channel: string, outer: Call): Promise<boolean> {
    if (this.#subscribed.has(channel)) return true;
    const listener = (event: ChannelEvent): void => this.#onEvent(event);
    const accepted = await outer.withInner((call) => this.#service.events.subscribe([channel], listener, call));
    if (accepted.includes(channel)) this.#subscribed.add(channel);
    return this.#subscribed.has(channel);
  }

  /** Some servers subscribe, and do not say so. */
  async #requireChannel(channel: string, outer: Call): Promise<void> {
    const names = (await outer.withInner((call) => this.#service.events.list(call))).map(({ name }) => name);
    if (names.includes(channel)) return;
    const fix = advice(channel, names, "list the channels to see what there is");
    throw new HostError("bad-arguments", `there is no channel ${quote(channel)}; ${fix}`);
  }

  #onEvent(event: ChannelEvent): void {
    this.arrivals.emit(event);
    if (this.#offer?.(event)) return;
    const tally = this.tally(event.channel);
    if (!this.#awaited.has(event.channel)) return void tally.earlier++;
    if (tally.size > MOST_KEPT) return void tally.dropped++;
    tally.open.add(event);
    const text = event.json ?? (event.channel === LOG_CHANNEL && (event.payload as LogLine | undefined)?.text);
    tally.size += EVENT_OVERHEAD + (text || (JSON.stringify(event.payload) ?? "")).length;
  }
}
