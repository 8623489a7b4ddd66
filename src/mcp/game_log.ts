import { Call } from "../service/call.ts";
import { Listeners } from "../service/listeners.ts";
import { LOG_CHANNEL } from "../service/names.ts";
import type { EventService } from "../service/service.ts";
import { count } from "../text/wording.ts";
import { type LogMessage, logMessage } from "./log_message.ts";

// A line costs the SDK twenty times what it costs the host, and is paid for while the game's output waits to be read.
const MOST_LINES = 2000;
const PERIOD_MS = 1000;

/** How a client stands. */
export interface ClientPace {
  /** It has left too much unread to be sent more than it asks for. */
  isBehind(): boolean;
  /** It has no stream open that could carry a line. */
  isAway(): boolean;
}

/** The game's output for one client, at a pace that holds up neither the game nor the client's calls. */
export class GameLog {
  readonly messages: Listeners<LogMessage> = new Listeners();
  readonly #events: EventService;
  readonly #pace: ClientPace;
  #period = { since: 0, lines: 0 };
  #pause?: ReturnType<typeof setTimeout>;
  #dropped = 0;

  constructor(events: EventService, pace: ClientPace) {
    this.#events = events;
    this.#pace = pace;
  }

  /** Subscribes, unless a flood is being sat out. A role may be without the log, and another server without the channel. */
  follow(): void {
    if (this.#pause !== undefined) return;
    this.#events.subscribe([LOG_CHANNEL], ({ payload }) => this.#onLine(payload), new Call()).catch(() => {});
  }

  close(): void {
    clearTimeout(this.#pause);
  }

  #onLine(payload: unknown): void {
    if (this.#pause !== undefined) return;
    const now = performance.now();
    if (now - this.#period.since > PERIOD_MS) this.#period = { since: now, lines: 0 };
    if (++this.#period.lines > MOST_LINES) return this.#sitOut();
    if (this.messages.size === 0 || this.#pace.isAway()) return;
    if (this.#pace.isBehind()) return void this.#dropped++;
    if (this.#dropped > 0) {
      this.#warn(`${count(this.#dropped, "line")} of game output not sent, as the client was not reading`);
    }
    this.#dropped = 0;
    this.messages.emit(logMessage(payload));
  }

  /** Leaves the channel for a while. Merely dropping lines would still let an attached host fill our connection. */
  #sitOut(): void {
    this.#pause = setTimeout(() => {
      this.#pause = undefined;
      this.follow();
    }, PERIOD_MS);
    this.#events.unsubscribe([LOG_CHANNEL]).catch(() => {});
    if (this.#pace.isAway() || this.#pace.isBehind()) return;
    this.#warn(`The game prints more than ${MOST_LINES} lines a second, so the next second of its output is not sent`);
  }

  #warn(data: string): void {
    this.messages.emit({ level: "warning", logger: "host", data });
  }
}
