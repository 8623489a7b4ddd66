import { blockingAttention, wayOn, withheldMessage } from "../../service/attention_gate.ts";
import type { Arguments, Call } from "../../service/call.ts";
import { notesOf } from "../../service/call_notes.ts";
import { HostError } from "../../service/host_error.ts";
import type { ToolDescriptor, ToolService } from "../../service/service.ts";
import type { Caller, Tool } from "../../service/tool.ts";
import { isObject } from "../../text/json.ts";
import { quote } from "../../text/wording.ts";
import { CallQueue } from "../call_queue.ts";
import { withoutSecrets } from "../requests/observers.ts";
import type { Client } from "./client.ts";

const BACKGROUND_TIMEOUT_MS = 3_600_000;
const NOT_REPEATED = ". It was not run again, and may have had an effect";
const NOT_RUN = ". It has not been run";
const taskAdvice = ({ isHeld }: Call): string => isHeld ? NOT_RUN : NOT_REPEATED;
const callAdvice = ({ isHeld }: Call): string =>
  isHeld ? NOT_RUN : `${NOT_REPEATED}; for slow work, give the tool a longer timeout or background = true`;

/** Tools for one client. A call goes: access, attention, validation, confirmation, task, timeout, queue, action. */
export function toolService(client: Client, caller: Caller): ToolService {
  return {
    list: (call) =>
      client.look("", call, () => client.visible(client.host.catalog.tools).map((tool) => tool.descriptor)),
    get(name, call): Promise<ToolDescriptor> {
      const describe = (): ToolDescriptor => find(client, name, call).descriptor;
      const spec = client.host.catalog.tools.get(name)?.spec;
      if (spec?.refinesAdapterTool) return client.look(name, call, describe);
      return client.perform("look", name, undefined, call, async () => {
        if (spec === undefined) await client.host.awaitAnnouncement(call);
        return describe();
      });
    },
    call: (name, args, call) =>
      client.perform("call", name, args, call, () => {
        if (client.host.catalog.tools.has(name)) return begin(client, caller, name, args, call, 0);
        return client.host.awaitAnnouncement(call).then((spent) => begin(client, caller, name, args, call, spent));
      }),
    withhold: (name, args, reason) => Promise.resolve(client.withhold(name, args, reason)),
  };
}

function find(client: Client, name: string, call: Call): Tool {
  const { tools } = client.host.catalog;
  const tool = tools.get(name);
  if (tool === undefined) throw client.unknownName("no-tool", "tool", name, tools.keys());
  client.requireDuring(call, name);
  return tool;
}

function begin(
  client: Client,
  caller: Caller,
  name: string,
  given: Arguments,
  call: Call,
  spent: number,
): Promise<unknown> {
  const tool = find(client, name, call);
  const item = call.heedsAttention && client.heedsAttention &&
    blockingAttention(client.host.attention.current, tool.descriptor.tags);
  if (item) throw new HostError("withheld", `it ${withheldMessage(item)} ${wayOn(item)}`);
  const args = tool.readArguments(given);
  if (!tool.spec.confirm || call.purpose !== undefined) return launch(client, caller, tool, args, call, spent);
  return confirm(tool, withoutSecrets(args, client.host.redact) as Arguments, call).then(() =>
    launch(client, caller, tool, args, call, 0)
  );
}

function launch(
  client: Client,
  caller: Caller,
  tool: Tool,
  args: Arguments,
  call: Call,
  spent: number,
): Promise<unknown> {
  const { name, background, timeout } = tool.spec;
  call.throwIfCancelled();
  // A stop must see each step finished before the next, and has its own time limit.
  if (call.purpose === "game.stop") return runInTurn(client, caller, tool, args, call);
  if (!background || call.purpose !== undefined) {
    call.expireAfter(timeout ?? client.host.limits.timeout, callAdvice, spent);
    return runInTurn(client, caller, tool, args, call);
  }
  const taskId = client.host.tasks.start(client.identity, (task) =>
    client.perform("task", name, args, task, () => {
      task.heedsAttention = call.heedsAttention;
      task.expireAfter(timeout ?? BACKGROUND_TIMEOUT_MS, taskAdvice);
      return runInTurn(client, caller, tool, args, task);
    }), !notesOf(call).isBeyondRole);
  return Promise.resolve({ taskId });
}

function runInTurn(client: Client, caller: Caller, tool: Tool, args: Arguments, call: Call): Promise<unknown> {
  return client.host.control.guard(tool, args, call, client.origin, () => runQueued(client, caller, tool, args, call));
}

function runQueued(client: Client, caller: Caller, { spec }: Tool, args: Arguments, call: Call): Promise<unknown> {
  if (spec.concurrency === undefined) return spec.run(args, call, caller);
  const { queues } = client.host;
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
