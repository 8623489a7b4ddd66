import { parseExactJson } from "../text/json.ts";
import { History } from "./history.ts";
import type { Limits } from "./limits.ts";
import { Listeners } from "./listeners.ts";
import { LOG_CHANNEL } from "./names.ts";
import type { ChannelEvent } from "./service.ts";

/** An event as the host keeps it. */
export interface HostEvent extends ChannelEvent {
  /** Its place among the events of all channels, from 1. */
  cursor: number;
  /** Roughly how much memory the payload holds. */
  size: number;
}

/** An event whose payload came as JSON. Most are only passed on, so it is parsed by whoever looks at it. */
class JsonEvent implements HostEvent {
  constructor(
    readonly channel: string,
    readonly seq: number,
    readonly json: string,
    readonly cursor: number,
    readonly size: number,
  ) {}

  get payload(): unknown {
    return parseExactJson(this.json);
  }
}

/** Numbers events, hands them to subscribers, and remembers the latest. */
export class EventBus {
  readonly #channels = new Map<string, { nextSeq: number; listeners: Listeners<HostEvent> }>();
  // Kept apart, so that a flood of output does not push the events out.
  readonly #log = new History<HostEvent>(10_000);
  readonly #others = new History<HostEvent>(1_000);
  readonly #limits: Limits;
  /** The cursor of the newest event. */
  cursor = 0;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  emit(channel: string, payload: unknown, size = 256): void {
    const entry = this.#channel(channel);
    this.#publish({ channel, seq: entry.nextSeq++, payload, cursor: ++this.cursor, size }, entry.listeners);
  }

  /** As `emit`, for a payload that is valid JSON text. */
  emitJson(channel: string, json: string, size: number): void {
    const entry = this.#channel(channel);
    this.#publish(new JsonEvent(channel, entry.nextSeq++, json, ++this.cursor, size), entry.listeners);
  }

  /** Listens to a channel until the returned function is called. */
  subscribe(channel: string, listener: (event: HostEvent) => void): () => void {
    const entry = this.#channel(channel);
    const remove = entry.listeners.add(listener);
    return () => {
      remove();
      if (entry.nextSeq === 0 && entry.listeners.size === 0 && this.#channels.get(channel) === entry) {
        this.#channels.delete(channel);
      }
    };
  }

  /** A channel's remembered events after a cursor, and whether some are missing. */
  since(channel: string, cursor: number): { events: HostEvent[]; missed: boolean } {
    const history = this.#historyOf(channel);
    // A cursor that we have not reached is from an earlier run of the host, so all that we have came after it.
    const isForeign = cursor > this.cursor;
    const events = history.after(isForeign ? 0 : cursor).filter((event) => event.channel === channel);
    return { events, missed: isForeign || cursor < history.forgotten };
  }

  #publish(event: HostEvent, listeners: Listeners<HostEvent>): void {
    this.#historyOf(event.channel).add(event, this.#limits.log_size);
    listeners.emit(event);
  }

  /** The history that holds a channel's events, among others. */
  #historyOf(channel: string): History<HostEvent> {
    return channel === LOG_CHANNEL ? this.#log : this.#others;
  }

  #channel(name: string): { nextSeq: number; listeners: Listeners<HostEvent> } {
    let entry = this.#channels.get(name);
    if (entry === undefined) this.#channels.set(name, entry = { nextSeq: 0, listeners: new Listeners() });
    return entry;
  }
}
