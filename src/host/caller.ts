import { Buffer } from "node:buffer";
import { jsonOf } from "../text/json_text.ts";
import { quote } from "../text/wording.ts";
import type { Identity } from "./access.ts";
import type { AuditRecord, Operation, Visitor } from "./audit_record.ts";
import { Call } from "./call.ts";
import type { Host } from "./host.ts";
import { HostError, hostIsStopping } from "./host_error.ts";
import { ATTENTION_CHANNELS, LOG_CHANNEL } from "./names.ts";
import { promptService } from "./prompts.ts";
import { findResource, resourceService } from "./resource_reads.ts";
import type * as service from "./service.ts";
import { stateService } from "./state.ts";
import { Subscriptions } from "./subscriptions.ts";
import { toolService } from "./tool_calls.ts";

/** What a request does: an operation that is audited, or a look at the catalog, which is not. */
export type Deed = Exclude<Operation, "connection"> | "look";

const VERBS: Record<Deed, string> = {
  "call": "call",
  "task": "finish",
  "read": "read",
  "prompt": "get the prompt",
  "state/get": "get the state",
  "state/set": "set the state",
  "attention/ack": "acknowledge",
  "look": "look up",
};

/** One admitted client. All that it asks passes through here, to be checked against its role, worded and recorded. */
export class Caller implements service.Service {
  readonly host: Host;
  readonly identity: Identity;
  readonly tools: service.ToolService = toolService(this);
  readonly events: Subscriptions = new Subscriptions(this);
  readonly resources: service.ResourceService = resourceService(this);
  readonly state: service.StateService = stateService(this);
  readonly prompts: service.PromptService = promptService(this);
  readonly #visitor: Visitor;
  readonly #calls = new Set<Call>();
  readonly #watches = new Set<() => void>();

  constructor(host: Host, identity: Identity, visitor: Visitor) {
    this.host = host;
    this.identity = identity;
    this.#visitor = visitor;
    host.callers.add(this);
  }

  get app(): Host["app"] {
    return this.host.app;
  }

  /** Attention goes with its channels: a role that may not hear of it may not see or clear it either. */
  get attention(): service.AttentionService {
    const isAllowed = this.may(ATTENTION_CHANNELS[0]);
    const { attention } = this.host;
    return {
      isAllowed,
      current: () =>
        isAllowed
          ? Promise.resolve(attention.current)
          : Promise.reject(new HostError("denied", `Cannot use attention: ${this.#ban}`)),
      acknowledge: (attentionId) =>
        this.perform("attention/ack", attentionId, undefined, new Call(), () => {
          this.require(ATTENTION_CHANNELS[0]);
          return attention.acknowledge(attentionId);
        }),
    };
  }

  may(name: string): boolean {
    return this.host.access.allows(this.identity, name);
  }

  /** The names that this client may use. */
  allowed(names: Iterable<string>): string[] {
    return [...names].filter((name) => this.may(name));
  }

  /** The entries of a part of the catalog that this client may use. */
  visible<T>(entries: ReadonlyMap<string, T>): T[] {
    return this.allowed(entries.keys()).map((name) => entries.get(name)!);
  }

  /** Throws unless the client may use at least one of the names. */
  require(...names: string[]): void {
    if (!names.some((name) => this.may(name))) throw new HostError("denied", this.#ban);
  }

  /**
   * Runs one request to its single outcome: the work's, or an error as soon as the call is cancelled.
   * `name` and `input` are for the message and the audit trail.
   */
  perform<T>(deed: Deed, name: string, input: unknown, call: Call, work: () => Promise<T> | T): Promise<T> {
    const began = this.host.audit !== undefined && deed !== "look" ? performance.now() : undefined;
    // A task outlives its client, so it is not among the calls that end with it.
    if (deed !== "task") this.#calls.add(call);
    return new Promise((resolve, reject) => {
      let isOpen = true;
      const settle = (outcome: AuditRecord["outcome"], result?: T): void => {
        isOpen = false;
        call.finish();
        this.#calls.delete(call);
        if (began === undefined) return;
        const facts = {
          what: deed as Operation,
          name,
          outcome,
          requestBytes: size(input),
          responseBytes: size(result),
        };
        this.host.record(this.identity, this.#visitor, began, facts);
      };
      const succeed = (result: T): void => {
        if (!isOpen) return;
        settle("ok", result);
        resolve(result);
      };
      const fail = (thrown: unknown): void => {
        if (!isOpen) return;
        const cause = this.explain(thrown);
        settle(cause.kind);
        reject(new HostError(cause.kind, `Cannot ${VERBS[deed]}${name && ` ${quote(name)}`}: ${cause.message}`));
      };
      call.onCancel(fail);
      try {
        if (this.host.isStopping) throw hostIsStopping();
        if (isOpen) Promise.resolve(work()).then(succeed, fail);
      } catch (error) {
        fail(error);
      }
    });
  }

  recordWithheld(name: string): void {
    this.host.record(this.identity, this.#visitor, performance.now(), { what: "call", name, outcome: "withheld" });
  }

  /** Answers from the catalog once the game has announced what it offers, or has been given its time to. */
  look<T>(name: string, call: Call, answer: () => T): Promise<T> {
    return this.perform("look", name, undefined, call, async () => {
      await this.host.game.whenSettled(call, this.host.limits.timeout);
      return answer();
    });
  }

  /** Waits for a starting game, because a name is not in the catalog yet. Returns how long that took. */
  async awaitAnnouncement(call: Call): Promise<number> {
    const began = performance.now();
    call.expireAfter(this.host.limits.timeout);
    await this.host.game.whenSettled(call);
    call.clearExpiry();
    return performance.now() - began;
  }

  /** A cause as this client may see it: without secrets, and with the game's output only if it may read the log. */
  explain(thrown: unknown): HostError {
    if (!(thrown instanceof HostError)) return this.host.ownFault(thrown);
    let { message } = thrown;
    if (thrown.gameOutput && this.may(LOG_CHANNEL)) {
      message += ` (last output: ${quote(thrown.gameOutput, 1000)})${this.may("host/logs") ? "; see host/logs" : ""}`;
    }
    return new HostError(thrown.kind, this.host.redact(message));
  }

  onChange(listener: (change: service.Change) => void): () => void {
    const remove = this.host.changes.add((change) => {
      const { resources } = this.host.catalog;
      const names = change.kind === "resource"
        ? [change.uri, findResource(resources, change.uri)?.resource.spec.uri]
        : [];
      if (change.kind === "state") names.push(change.name);
      if (change.kind === "catalog" || names.some((name) => name !== undefined && this.may(name))) listener(change);
    });
    this.#watches.add(remove);
    return () => {
      remove();
      this.#watches.delete(remove);
    };
  }

  cancelCalls(reason?: HostError): void {
    for (const call of this.#calls) call.cancel(reason);
  }

  close(): void {
    this.host.callers.delete(this);
    this.events.close();
    this.#watches.forEach((remove) => remove());
    this.cancelCalls(new HostError("cancelled", "the client has gone"));
  }

  get #ban(): string {
    return `the role ${quote(this.identity.roles?.join(", ") ?? "")} does not allow it`;
  }
}

function size(value: unknown): number | undefined {
  return value === undefined ? undefined : Buffer.byteLength(jsonOf(value));
}
