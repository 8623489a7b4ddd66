import type { Call } from "../service/call.ts";
import type { ClientOrigin, Identity } from "../service/gateway.ts";
import type { Glance } from "../service/glance.ts";
import { HostError, hostIsStopping } from "../service/host_error.ts";
import { DEFAULT_LIMITS, type Limits } from "../service/limits.ts";
import { Listeners } from "../service/listeners.ts";
import { LOG_CHANNEL, STATUS_CHANNEL } from "../service/names.ts";
import type { Change, LogLine, StatusEvent } from "../service/service.ts";
import { messageOf } from "../text/wording.ts";
import { Access } from "./access.ts";
import { Attention } from "./attention.ts";
import type { CallQueue } from "./call_queue.ts";
import { Catalog } from "./catalog.ts";
import { Control } from "./control.ts";
import { EventBus } from "./event_bus.ts";
import type { GameControl } from "./game_control.ts";
import { PublishedState } from "./published_state.ts";
import { AuditTrail } from "./requests/audit_trail.ts";
import { Observers } from "./requests/observers.ts";
import { RecentCalls } from "./requests/recent_calls.ts";
import { Requests } from "./requests/requests.ts";
import { Tasks } from "./tasks.ts";

/** What all clients share, whichever protocol they speak. It does no I/O: that is plugged in from outside. */
export class Host {
  app: { name: string; version: string } = { name: "game", version: "unknown" };
  /** Changed in place by a reload, so read a limit each time. */
  readonly limits: Limits = { ...DEFAULT_LIMITS };
  readonly catalog: Catalog = new Catalog();
  readonly events: EventBus = new EventBus(this.limits);
  readonly attention: Attention = new Attention(this.events);
  readonly tasks: Tasks = new Tasks(this.limits);
  readonly changes: Listeners<Change> = new Listeners();
  /** What the host has to say to the person who runs it. */
  readonly reports: Listeners<string> = new Listeners();
  readonly requests: Requests = new Requests();
  readonly audit: AuditTrail = new AuditTrail((text) => this.redact(text));
  readonly observers: Observers = new Observers(
    this.catalog,
    this.events,
    (text) => this.redact(text),
    () => this.game.pauses,
  );
  readonly recentCalls: RecentCalls = new RecentCalls();
  readonly published: PublishedState = new PublishedState(this.limits);
  /** By tool name, so that a tool's `concurrency` holds across a reload. */
  readonly queues: Map<string, CallQueue> = new Map();
  /** The clients that are in. */
  readonly clients: Set<{ identity: Identity; origin: ClientOrigin; cancelCalls(reason: HostError): void }> = new Set();
  readonly control: Control = new Control(this.catalog, () => this.game);
  readonly startedAt: number = Date.now();
  readonly access: Access;
  readonly game: GameControl;
  isStopping = false;
  /** Why the manifest on disk is not the one being served, while that is so. */
  manifestError?: string;

  /** Takes secrets out of text that is about to be shown. */
  redact: (text: string) => string = (text) => text;
  /** May veto a connection, by rejecting with a `HostError`. */
  authorize?: (identity: Identity, origin: ClientOrigin) => Promise<void>;
  /** Serves the live page, if that is not being done yet, and gives its address. */
  openPage?: (port: number) => Promise<string>;
  /** Gives the way to watch the screen, while `screen/look` is the host's own tool. */
  glancer?: () => (() => Promise<Glance>) | undefined;

  constructor(ownerToken: string, createGame: (host: Host) => GameControl) {
    this.access = new Access(ownerToken);
    this.game = createGame(this);
    for (const each of [this.audit, this.recentCalls, this.observers]) this.requests.listen(each.onRequest.bind(each));
    this.catalog.changes.add(() => {
      this.changes.emit({ kind: "catalog" });
      this.announce({ event: "catalog" });
    });
  }

  /** Adds a line to `system/log`, and returns it as it was logged. */
  log(stream: string, text: string, wasReplaced = false): string {
    const line: LogLine = { stream, text: this.redact(text) };
    if (wasReplaced) line.replaced = true;
    this.events.emit(LOG_CHANNEL, line, line.text.length);
    return line.text;
  }

  /** Tells the person, and through the log the agent, about something that went wrong on the game's side. */
  warn(text: string): void {
    this.reports.emit(this.log("host", text));
  }

  /** Tells only the person who runs the host, for what may name things that a role must not see. */
  report(text: string): void {
    this.reports.emit(this.redact(text));
  }

  /** Logs a bug of ours with its stack, and returns what the client is told. */
  ownFault(thrown: unknown): HostError {
    this.report(`Internal error: ${thrown instanceof Error ? thrown.stack : thrown}`);
    return new HostError("internal", this.redact(`a fault in gabp-host (${messageOf(thrown)})`));
  }

  /** Waits for a starting game, because a name is not in the catalog yet. Returns how long that took. */
  async awaitAnnouncement(call: Call): Promise<number> {
    const began = performance.now();
    call.expireAfter(this.limits.timeout);
    await this.game.whenSettled(call);
    call.clearExpiry();
    return performance.now() - began;
  }

  announce(status: StatusEvent): void {
    this.events.emit(STATUS_CHANNEL, status);
  }

  /** Answers every open request with an error, and refuses those that follow. Subscriptions stay. */
  stop(): void {
    this.isStopping = true;
    for (const client of this.clients) client.cancelCalls(hostIsStopping());
    this.tasks.cancelAll(hostIsStopping());
  }
}
