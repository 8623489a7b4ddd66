import { isObject } from "../text/json.ts";
import { advice } from "../text/suggest.ts";
import { quote } from "../text/wording.ts";
import type { Arguments, Call } from "./call.ts";
import { CallQueue } from "./call_queue.ts";
import type { Caller } from "./caller.ts";
import { type FailureKind, HostError } from "./host_error.ts";
import type { ToolService } from "./service.ts";
import type { Tool } from "./tool.ts";

const BACKGROUND_TIMEOUT_MS = 3_600_000;
const NOT_REPEATED = ". It was not run again, and may have had an effect";
const NOT_RUN = ". It has not been run";
const taskAdvice = ({ isHeld }: Call): string => isHeld ? NOT_RUN : NOT_REPEATED;
const callAdvice = ({ isHeld }: Call): string =>
  isHeld ? NOT_RUN : `${NOT_REPEATED}; for slow work, give the tool a longer timeout or background = true`;

/** Tools for one client. A call goes: access, validation, confirmation, task, timeout, queue, action. */
export function toolService(caller: Caller): ToolService {
  return {
    list: (call) =>
      caller.look("", call, () => caller.visible(caller.host.catalog.tools).map((tool) => tool.descriptor)),
    get: (name, call) => caller.look(name, call, () => find(caller, name).descriptor),
    call: (name, args, call) =>
      caller.perform("call", name, args, call, () => {
        if (caller.host.catalog.tools.has(name)) return begin(caller, name, args, call, 0);
        return caller.awaitAnnouncement(call).then((spent) => begin(caller, name, args, call, spent));
      }),
    withhold: (name) => Promise.resolve(caller.recordWithheld(name)),
  };
}

/** The error for a name that is not in the catalog, with the nearest ones that the client may use. */
export function unknownName(
  caller: Caller,
  kind: FailureKind,
  noun: string,
  name: string,
  known: Iterable<string>,
): HostError {
  const { state } = caller.host.game.status();
  const game = state === "exited" || state === "stopped" ? ` (the game has ${state})` : "";
  const fix = advice(name, caller.allowed(known), `list the ${noun}s to see what there is`);
  return new HostError(kind, `there is no such ${noun}${game}; ${fix}`);
}

function find(caller: Caller, name: string): Tool {
  const { tools } = caller.host.catalog;
  const tool = tools.get(name);
  if (tool === undefined) throw unknownName(caller, "no-tool", "tool", name, tools.keys());
  caller.require(name);
  return tool;
}

function begin(caller: Caller, name: string, given: Arguments, call: Call, spent: number): Promise<unknown> {
  const tool = find(caller, name);
  const args = tool.readArguments(given);
  if (!tool.spec.confirm) return launch(caller, tool, args, call, spent);
  return confirm(tool, args, call).then(() => launch(caller, tool, args, call, 0));
}

function launch(caller: Caller, tool: Tool, args: Arguments, call: Call, spent: number): Promise<unknown> {
  const { name, background, timeout } = tool.spec;
  call.throwIfCancelled();
  if (!background) {
    call.expireAfter(timeout ?? caller.host.limits.timeout, callAdvice, spent);
    return runInTurn(caller, tool, args, call);
  }
  const taskId = caller.host.tasks.start(caller.identity, (task) =>
    caller.perform("task", name, args, task, () => {
      task.expireAfter(timeout ?? BACKGROUND_TIMEOUT_MS, taskAdvice);
      return runInTurn(caller, tool, args, task);
    }));
  return Promise.resolve({ taskId });
}

function runInTurn(caller: Caller, { spec }: Tool, args: Arguments, call: Call): Promise<unknown> {
  if (spec.concurrency === undefined) return spec.run(args, call, caller);
  const { queues } = caller.host;
  const queue = queues.get(spec.name) ?? new CallQueue(spec.concurrency);
  queues.set(spec.name, queue);
  queue.resize(spec.concurrency);
  return queue.run(call, () => spec.run(args, call, caller));
}

async function confirm({ descriptor }: Tool, args: Arguments, call: Call): Promise<void> {
  const refusal = (cause: string): HostError =>
    new HostError("denied", `it needs the user's confirmation (confirm = true), and ${cause}`);
  if (call.ask === undefined) {
    throw refusal("this client cannot ask for it: use an MCP client that supports elicitation");
  }
  const details = Object.keys(args).length > 0 ? ` with ${quote(args, 4000)}` : "";
  const message = `Run ${descriptor.name}${details}? ${descriptor.description}`;
  const answer = await call.ask({
    kind: "elicitation",
    params: { message, requestedSchema: { type: "object", properties: {} } },
  }).catch((error: Error) => Promise.reject(refusal(error.message)));
  if (!isObject(answer) || answer.action !== "accept") throw refusal("the user did not give it");
}
