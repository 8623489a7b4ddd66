import type { Limits } from "../service/limits.ts";
import { Listeners } from "../service/listeners.ts";
import { LOG_CHANNEL } from "../service/names.ts";
import type { ChannelEvent } from "../service/service.ts";
import { parseExactJson } from "../text/json.ts";
import { History } from "./history.ts";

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

interface Channel {
  nextSeq: number;
  listeners: Listeners<HostEvent>;
  history: History<HostEvent>;
}

const LOG_LINES = 10_000;
const CHANNEL_EVENTS = 1_000;

/** Numbers events, hands them to subscribers, and remembers the latest of each channel. */
export class EventBus {
  readonly #channels = new Map<string, Channel>();
  /** The histories that share one budget: all but the log's, which has as much to itself. */
  readonly #sharing = new Set<History<HostEvent>>();
  #sharedSize = 0;
  readonly #limits: Limits;
  /** The cursor of the newest event. */
  cursor = 0;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  emit(channel: string, payload: unknown, size = 256): void {
    const entry = this.#channel(channel);
    this.#publish({ channel, seq: entry.nextSeq++, payload, cursor: ++this.cursor, size }, entry);
  }

  /** As `emit`, for a payload that is valid JSON text. */
  emitJson(channel: string, json: string, size: number): void {
    const entry = this.#channel(channel);
    this.#publish(new JsonEvent(channel, entry.nextSeq++, json, ++this.cursor, size), entry);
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

  /** Every channel that has been heard of, also one that has left the catalog. */
  channels(): string[] {
    return [...this.#channels.keys()];
  }

  /** A channel's remembered events after a cursor, and whether some are missing. */
  since(channel: string, cursor: number): { events: HostEvent[]; missed: boolean } {
    const history = this.#channels.get(channel)?.history;
    // A cursor that we have not reached is from an earlier run of the host, so all that we have came after it.
    const isForeign = cursor > this.cursor;
    return {
      events: history?.after(isForeign ? 0 : cursor) ?? [],
      missed: isForeign || cursor < (history?.forgotten ?? 0),
    };
  }

  #publish(event: HostEvent, { history, listeners }: Channel): void {
    const before = history.size;
    history.add(event);
    if (event.channel === LOG_CHANNEL) {
      history.trim(this.#limits.log_size, 1);
    } else {
      if (before === 0) this.#sharing.add(history);
      this.#sharedSize += history.size - before;
      if (this.#sharedSize > this.#limits.log_size) this.#makeRoom(history);
    }
    listeners.emit(event);
  }

  /** Takes only from channels that hold more than an equal share, so that a busy one cannot push a quiet one out. */
  #makeRoom(newest: History<HostEvent>): void {
    const budget = this.#limits.log_size;
    const share = budget / this.#sharing.size;
    const trim = (history: History<HostEvent>, size: number): void => {
      const before = history.size;
      history.trim(size, history === newest ? 1 : 0);
      this.#sharedSize -= before - history.size;
    };
    trim(newest, Math.max(share, newest.size - (this.#sharedSize - budget)));
    if (this.#sharedSize > budget) { for (const history of this.#sharing) trim(history, share); }
  }

  #channel(name: string): Channel {
    let entry = this.#channels.get(name);
    if (entry === undefined) {
      const history = new History<HostEvent>(name === LOG_CHANNEL ? LOG_LINES : CHANNEL_EVENTS);
      this.#channels.set(name, entry = { nextSeq: 0, listeners: new Listeners(), history });
    }
    return entry;
  }
}
