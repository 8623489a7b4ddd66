import type { CallToolResult, ServerContext } from "@modelcontextprotocol/server";
import {
  type CreateTaskParams,
  declaresTasksExtension,
  type DetailedTask,
  type Task,
  TasksExtension,
  type TaskStore,
} from "@modelcontextprotocol/server/ext/tasks";
import { Call, type Progress } from "../host/call.ts";
import { HostError } from "../host/host_error.ts";
import type { Limits } from "../host/limits.ts";
import type { Service } from "../host/service.ts";
import type { TaskReport } from "../host/tasks.ts";
import { protocolError } from "./protocol_error.ts";
import { toolError, toolResult } from "./tool_result.ts";

export const TASK_TOOL = "host/task";
const POLL_MS = 500;

/** Shows the host's background tasks as MCP tasks. The host keeps them, so they outlive a client's connection. */
export class Tasks implements TaskStore {
  readonly extension: TasksExtension = new TasksExtension(this);
  readonly #service: Service;
  readonly #limits: Limits;
  /** MCP wants times, which the host does not report, so these are the times at which we saw each change. */
  readonly #seen = new Map<string, { state: string; createdAt: string; lastUpdatedAt: string }>();

  constructor(service: Service, limits: Limits) {
    this.#service = service;
    this.#limits = limits;
  }

  /** The answer to a call that has started a task, if the client knows MCP tasks. */
  async handOver(taskId: string, ctx: ServerContext): Promise<CallToolResult | undefined> {
    return declaresTasksExtension(ctx) ? await this.extension.create(ctx, { context: { taskId } }) : undefined;
  }

  create({ context }: CreateTaskParams): Promise<Task> {
    return Promise.resolve(this.#snapshot(context!.taskId as string, { status: "working" }));
  }

  async get(taskId: string): Promise<DetailedTask | undefined> {
    const report = await this.#report(taskId, false);
    if (report === undefined) return undefined;
    const { status, result, error } = report;
    // To MCP a task has failed only for a fault of the protocol. A tool's failure is its result.
    const outcome = status === "completed" ? toolResult(result) : status === "failed" && toolError(error!);
    return {
      ...this.#snapshot(taskId, report),
      ...(outcome && { status: "completed", result: outcome }),
    } as DetailedTask;
  }

  /** A task never asks for input, so there is none to take. */
  async update(taskId: string): Promise<boolean> {
    return await this.#report(taskId, false) !== undefined;
  }

  async cancel(taskId: string): Promise<boolean> {
    return await this.#report(taskId, true) !== undefined;
  }

  async #report(taskId: string, cancel: boolean): Promise<TaskReport | undefined> {
    try {
      return await this.#service.tools.call(TASK_TOOL, { taskId, cancel }, new Call()) as TaskReport;
    } catch (error) {
      if (error instanceof HostError && ["bad-arguments", "no-tool"].includes(error.kind)) return undefined;
      throw protocolError(error);
    }
  }

  #snapshot(taskId: string, { status, progress, error }: TaskReport): Task {
    const statusMessage = error ?? (progress && describeProgress(progress));
    const now = new Date().toISOString();
    const state = `${status} ${statusMessage}`;
    let seen = this.#seen.get(taskId);
    if (seen?.state !== state) seen = { state, createdAt: seen?.createdAt ?? now, lastUpdatedAt: now };
    this.#seen.set(taskId, seen);
    if (this.#seen.size > this.#limits.tasks) this.#seen.delete(this.#seen.keys().next().value!);
    const { createdAt, lastUpdatedAt } = seen;
    // MCP counts a task's life from its start, and the host from its end.
    const ttlMs = status === "working"
      ? null
      : Math.round(Date.parse(lastUpdatedAt) - Date.parse(createdAt) + this.#limits.task_expiry);
    return {
      taskId,
      status,
      createdAt,
      lastUpdatedAt,
      ttlMs,
      pollIntervalMs: POLL_MS,
      ...(statusMessage && { statusMessage }),
    };
  }
}

function describeProgress({ progress, total, message }: Progress): string {
  const amount = total === undefined ? `${progress}` : `${progress} of ${total}`;
  return message ? `${message} (${amount})` : amount;
}
