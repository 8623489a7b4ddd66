import { Call } from "../../service/call.ts";
import type { Identity, LocalService } from "../../service/gateway.ts";
import { HostError } from "../../service/host_error.ts";
import { ACKNOWLEDGE, ATTENTION_CHANNELS } from "../../service/names.ts";
import type * as service from "../../service/service.ts";
import type { Takeover } from "../../service/takeover.ts";
import type { Caller } from "../../service/tool.ts";
import type { Client } from "./client.ts";
import { promptService } from "./prompts.ts";
import { findResource, resourceService } from "./resource_reads.ts";
import { stateService } from "./state.ts";
import { Subscriptions } from "./subscriptions.ts";
import { toolService } from "./tool_calls.ts";

/** A role with none of these only watches, and must not end another's pause. */
const WAITING_TOOLS = ["host/wait", "host/batch", "screen/wait", "engine/step"];

/** The host as one client's `Service`. */
export class ClientService implements LocalService {
  readonly identity: Identity;
  readonly tools: service.ToolService;
  readonly events: Subscriptions;
  readonly resources: service.ResourceService;
  readonly state: service.StateService;
  readonly prompts: service.PromptService;
  readonly #client: Client;
  readonly #undoings = new Set<() => void>();

  constructor(client: Client) {
    this.#client = client;
    this.identity = client.identity;
    this.tools = toolService(client, callerOf(client));
    this.events = new Subscriptions(client);
    this.resources = resourceService(client);
    this.state = stateService(client);
    this.prompts = promptService(client);
  }

  get app(): service.Service["app"] {
    return this.#client.host.app;
  }

  /** Attention goes with its channels: a role that may not hear of it may not see it either. */
  get attention(): service.AttentionService {
    const client = this.#client;
    const isAllowed = client.may(ATTENTION_CHANNELS[0]);
    const { attention } = client.host;
    return {
      isAllowed,
      mayAcknowledge: client.may(ACKNOWLEDGE),
      current: () =>
        isAllowed
          ? Promise.resolve(attention.current)
          : Promise.reject(new HostError("denied", `Cannot use attention: ${client.ban}`)),
      acknowledge: (attentionId) =>
        client.perform("attention/ack", attentionId, undefined, new Call(), () => {
          client.require(ACKNOWLEDGE);
          const outcome = attention.acknowledge(attentionId);
          return isAllowed ? outcome : { ...outcome, currentAttention: null };
        }),
    };
  }

  isBeyondRole(name: string): boolean {
    return this.#client.isBeyondRole(name);
  }

  offered(): ReturnType<LocalService["offered"]> {
    const { catalog } = this.#client.host;
    const resources = this.#client.visible(catalog.resources);
    const uris = (isTemplate: boolean): string[] =>
      resources.filter((resource) => resource.isTemplate === isTemplate).map((resource) => resource.spec.uri);
    return { channels: this.#client.allowed(catalog.channels.keys()), resources: uris(false), templates: uris(true) };
  }

  onChange(listener: (change: service.Change) => void): () => void {
    const client = this.#client;
    const remove = client.host.changes.add((change) => {
      const { resources } = client.host.catalog;
      const names = change.kind === "resource"
        ? [change.uri, findResource(resources, change.uri)?.resource.spec.uri]
        : [];
      if (change.kind === "state") names.push(change.name);
      if (change.kind === "catalog" || names.some((name) => name !== undefined && client.may(name))) listener(change);
    });
    return this.#untilClosed(remove);
  }

  introduce(name: string): void {
    this.#client.origin.client = name;
  }

  letGameRun(): () => void {
    return this.#mayWait ? this.#untilClosed(this.#client.host.game.letGameRun()) : () => {};
  }

  async runFrames(milliseconds: number, call: Call): Promise<number | undefined> {
    if (!this.#mayWait) return undefined;
    return await call.withInner((inner) => {
      const forget = this.#untilClosed(() => inner.cancel());
      return this.#client.host.game.runFrames(milliseconds, inner).finally(forget);
    });
  }

  takeOver(): Takeover {
    const { hands, giveBack } = this.#client.host.control.takeOver(this.#client);
    this.#undoings.add(giveBack);
    return { hands, giveBack: () => this.#undoings.delete(giveBack) ? giveBack() : Promise.resolve() };
  }

  runInRealTime(isOn: boolean): void {
    const { host: { control }, origin, ban } = this.#client;
    if (!this.#mayWait) throw new HostError("denied", `Cannot ${isOn ? "run" : "pause"} the game: ${ban}`);
    control.runInRealTime(origin, isOn);
  }

  get #mayWait(): boolean {
    return WAITING_TOOLS.some((name) => this.#client.may(name));
  }

  close(): void {
    const { host, origin } = this.#client;
    // The service of a batch's steps has its client's origin too.
    if (host.clients.delete(this.#client)) host.control.forget(origin);
    this.events.close();
    this.#undoings.forEach((undo) => undo());
    this.#client.cancelCalls(new HostError("cancelled", "the client has gone"));
  }

  /** A function that calls `undo` once. Closing the service calls it too. */
  #untilClosed(undo: () => void): () => void {
    const once = (): void => void (this.#undoings.delete(once) && undo());
    this.#undoings.add(once);
    return once;
  }
}

/** A client as the tools that it calls see it. */
export function callerOf(client: Client): Caller {
  return {
    identity: client.identity,
    origin: client.origin,
    openService: (rights) => new ClientService(client.delegate(rights)),
    may: (name) => client.may(name),
    requireDuring: (call, ...names) => client.requireDuring(call, ...names),
    unknownName: (...args) => client.unknownName(...args),
  };
}
