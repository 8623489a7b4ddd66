import {
  type CallToolRequest,
  type CallToolResult,
  type InputRequiredResult,
  LOG_LEVEL_META_KEY,
  type LoggingLevel,
  McpServer,
  type RequestId,
  type Server,
  type ServerContext,
  type ServerEvent,
  type TextContent,
} from "@modelcontextprotocol/server";
import { declaresTasksExtension } from "@modelcontextprotocol/server/ext/tasks";
import { CfWorkerJsonSchemaValidator } from "@modelcontextprotocol/server/validators/cf-worker";
import { HostError } from "../host/host_error.ts";
import { nestsDeeperThan, own } from "../text/json.ts";
import { VERSION } from "../version.ts";
import { complete } from "./completion.ts";
import { Conversation } from "./conversation.ts";
import type { Front } from "./front.ts";
import { instructions } from "./instructions.ts";
import { isAtLeast } from "./log_message.ts";
import { getPrompt, listPrompts } from "./prompts.ts";
import { listResources, listTemplates, readResource, requireResource } from "./resources.ts";
import { routeSessionTasks, startedTask } from "./session_tasks.ts";
import { toolError } from "./tool_result.ts";
import type { HandOver } from "./tools.ts";

const MOST_SUBSCRIPTIONS = 10_000;

/** `legacy` clients open a session with `initialize`. `modern` ones, from 2026-07-28 on, say all in each request. */
export type Era = "legacy" | "modern";

/** One of the SDK's servers, with every request routed to the front. */
export class FrontServer {
  readonly mcp: McpServer;
  readonly #server: Server;
  readonly #front: Front;
  readonly #era: Era;
  // An old client's session. A new client's subscriptions are the SDK's.
  readonly #subscribed = new Set<string>();
  readonly #openCalls = new Set<RequestId>();
  #level: LoggingLevel = "info";

  constructor(front: Front, era: Era) {
    const { app } = front.service;
    this.#front = front;
    this.#era = era;
    this.mcp = new McpServer({ name: "gabp-host", title: app.name, version: VERSION }, {
      instructions: instructions(app.name),
      extensions: era === "modern" ? [front.tasks.extension] : [],
      jsonSchemaValidator: new CfWorkerJsonSchemaValidator(),
    });
    this.#server = this.mcp.server;
    this.#server.registerCapabilities({
      tools: { listChanged: true },
      resources: { listChanged: true, subscribe: true },
      prompts: { listChanged: true },
      completions: {},
      logging: {},
    });
    this.#route();
    if (era === "legacy") this.#routeSession();
  }

  /** Sends changes, and to an old client the game's output, for as long as the server is connected. */
  sendNotices(): this {
    const { changes, log } = this.#front.notices;
    const removers = [changes.add((event) => this.#announce(event)?.catch(() => {}))];
    if (this.#era === "legacy") {
      removers.push(log.messages.add((message) => {
        if (!this.#isReady || !isAtLeast(message.level, this.#level)) return;
        // Over HTTP, a line that goes with a call comes before its result, and reaches a client with no GET stream.
        const relatedRequestId = [...this.#openCalls].at(-1);
        this.#server.notification({ method: "notifications/message", params: { ...message } }, { relatedRequestId })
          .catch(() => {});
      }));
    }
    this.#server.onclose = () => removers.forEach((remove) => remove());
    return this;
  }

  get #isReady(): boolean {
    return this.#era === "modern" || this.#server.getClientCapabilities() !== undefined;
  }

  #route(): void {
    const server = this.#server;
    const front = this.#front;
    const { service } = front;
    server.setRequestHandler(
      "tools/list",
      (_request, ctx) => front.serve(ctx, async (call) => ({ tools: await front.tools.list(call) })),
    );
    server.setRequestHandler(
      "tools/call",
      ({ params }, ctx) => front.track(() => this.#callTool(params, ctx), toolError),
    );
    server.setRequestHandler(
      "resources/list",
      (_request, ctx) => front.serve(ctx, async (call) => ({ resources: await listResources(service, call) })),
    );
    server.setRequestHandler(
      "resources/templates/list",
      (_request, ctx) => front.serve(ctx, async (call) => ({ resourceTemplates: await listTemplates(service, call) })),
    );
    server.setRequestHandler(
      "resources/read",
      ({ params }, ctx) => front.serve(ctx, (call) => readResource(service, params.uri, call)),
    );
    server.setRequestHandler(
      "prompts/list",
      (_request, ctx) => front.serve(ctx, async (call) => ({ prompts: await listPrompts(service, call) })),
    );
    server.setRequestHandler(
      "prompts/get",
      ({ params }, ctx) => front.serve(ctx, (call) => getPrompt(service, params.name, params.arguments ?? {}, call)),
    );
    server.setRequestHandler(
      "completion/complete",
      ({ params }, ctx) => front.serve(ctx, (call) => complete(service, params, call)),
    );
  }

  #routeSession(): void {
    routeSessionTasks(this.#server, this.#front);
    this.#server.setRequestHandler("logging/setLevel", ({ params }) => {
      this.#level = params.level;
      return {};
    });
    this.#server.setRequestHandler(
      "resources/subscribe",
      ({ params: { uri } }, ctx) =>
        this.#front.serve(ctx, async (call) => {
          await requireResource(this.#front.service, uri, call);
          if (this.#subscribed.size >= MOST_SUBSCRIPTIONS) {
            throw new HostError(
              "unavailable",
              `${MOST_SUBSCRIPTIONS} resources are subscribed to: unsubscribe from one`,
            );
          }
          this.#subscribed.add(uri);
          return {};
        }),
    );
    this.#server.setRequestHandler("resources/unsubscribe", ({ params: { uri } }) => {
      this.#subscribed.delete(uri);
      return {};
    });
  }

  async #callTool(
    { name, arguments: args = {}, task }: CallToolRequest["params"],
    ctx: ServerContext,
  ): Promise<CallToolResult | InputRequiredResult> {
    const { tools, waitingRoom, limits: { json_depth } } = this.#front;
    if (nestsDeeperThan(args, json_depth)) {
      throw new HostError("bad-arguments", `The arguments nest deeper than ${json_depth} levels (limits.json_depth)`);
    }
    const ticket = ctx.mcpReq.requestState<string>();
    const capabilities = this.#era === "legacy" ? this.#server.getClientCapabilities() ?? {} : undefined;
    const conversation = ticket === undefined
      ? new Conversation(
        ctx,
        capabilities,
        (call) => tools.call(name, args, call, this.#handOver(task !== undefined, ctx)),
      )
      : waitingRoom.resume(name, ticket);
    const stopLogging = this.#logDuring(ctx);
    const result = await conversation.round(ctx, () => waitingRoom.leave(name, conversation)).finally(stopLogging);
    if (task === undefined || !result.isError) return result;
    // A client that has asked for a task can read no tool error in its place.
    throw new HostError("bad-arguments", (result.content as TextContent[])[0].text);
  }

  #handOver(isAskedFor: boolean, ctx: ServerContext): HandOver | undefined {
    if (this.#era === "legacy") return isAskedFor ? (taskId) => startedTask(this.#front, taskId) : undefined;
    if (!declaresTasksExtension(ctx)) return undefined;
    return (taskId) => this.#front.tasks.extension.create(ctx, { context: { taskId } });
  }

  /** A new client gets the game's output only during a call, and only if the call names a level. */
  #logDuring({ mcpReq }: ServerContext): () => void {
    if (this.#era === "modern" && own(mcpReq.envelope, LOG_LEVEL_META_KEY) !== undefined) {
      return this.#front.notices.log.messages.add(({ level, data, logger }) =>
        mcpReq.log(level, data, logger).catch(() => {})
      );
    }
    this.#openCalls.add(mcpReq.id);
    return () => this.#openCalls.delete(mcpReq.id);
  }

  #announce(event: ServerEvent): Promise<void> | undefined {
    if (!this.#isReady) return undefined;
    switch (event.kind) {
      case "tools_list_changed":
        return this.#server.sendToolListChanged();
      case "resources_list_changed":
        return this.#server.sendResourceListChanged();
      case "prompts_list_changed":
        return this.#server.sendPromptListChanged();
      case "resource_updated":
        if (this.#era === "legacy" && !this.#subscribed.has(event.uri)) return undefined;
        return this.#server.sendResourceUpdated({ uri: event.uri });
    }
  }
}
