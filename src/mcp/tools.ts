import type { CallToolResult, Tool } from "@modelcontextprotocol/server";
import { oncePerSchema } from "../schema/json_schema.ts";
import type { Arguments, Call } from "../service/call.ts";
import { Holds } from "../service/holds.ts";
import { HostError } from "../service/host_error.ts";
import type { Limits } from "../service/limits.ts";
import { isReservedTool } from "../service/names.ts";
import type { Service, ToolDescriptor } from "../service/service.ts";
import { traitsOf } from "../service/traits.ts";
import { isObject } from "../text/json.ts";
import { advice } from "../text/suggest.ts";
import { quote } from "../text/wording.ts";
import { SlipReader } from "./argument_slips.ts";
import { ATTENTION_TOOLS, attentionTools, holdReason, runAttentionTool } from "./attention_gate.ts";
import { fitToolResult } from "./fit.ts";
import { TASK_TOOL } from "./tasks.ts";
import { isBackground, listedTool, promisedOutput } from "./tool_listing.ts";
import { gabpSpellings, mcpName, ToolNames } from "./tool_names.ts";
import { toolError, toolResult } from "./tool_result.ts";

/** Gives the answer to a call that has started a task, for a client that knows MCP tasks. */
export type TaskResponder = (taskId: string) => CallToolResult | Promise<CallToolResult>;

/** The client of one request. */
export interface Requester {
  /** It would show its model the structured content alone. */
  hidesContent?: boolean;
  taskResponder?: TaskResponder;
}

/** A service's tools under their MCP names. */
export class Tools {
  readonly holds: Holds = new Holds();
  readonly #service: Service;
  readonly #limits: Limits;
  readonly #warn: (text: string) => void;
  readonly #slipReader = oncePerSchema((schema) => new SlipReader(schema));
  #names = new ToolNames<ToolDescriptor>([]);
  /** Changes of the catalog: how many there have been, and how many the names have taken in. */
  #changes = 0;
  #changesListed = 0;

  constructor(service: Service, limits: Limits, warn: (text: string) => void) {
    this.#service = service;
    this.#limits = limits;
    this.#warn = warn;
    service.onChange(({ kind }) => kind === "catalog" && this.#changes++);
  }

  async list(call: Call, hidesContent = false): Promise<Tool[]> {
    await this.#refresh(call);
    return [...this.#names.tools].map(([name, tool]) => listedTool(name, tool, this.#isTask(tool), hidesContent));
  }

  /** A failure is a result that the model can read. Only a tool that is not this client's to call is thrown. */
  async call(name: string, given: Arguments, call: Call, requester: Requester = {}): Promise<CallToolResult> {
    let tool: ToolDescriptor | undefined;
    try {
      tool = await this.#find(name, call);
      const clash = this.#names.clashes.get(name);
      if (clash !== undefined) return await this.#withhold(name, given, clash);
      const args = tool === undefined ? given : this.#meant(tool, given);
      const rounded = Object.keys(args).find((key) => holdsRoundedId(args[key]));
      if (rounded !== undefined) {
        const cause = `argument ${quote(rounded)} holds an integer past 2^53, which MCP has rounded`;
        const fix = "an id of that size needs a parameter of type string";
        return await this.#withhold(tool?.name ?? name, args, `Cannot call ${quote(name)}: ${cause}; ${fix}`);
      }
      return tool === undefined
        ? await this.#callUnlisted(name, args, call, requester)
        : await this.#run(tool, args, call, requester);
    } catch (error) {
      if (!(error instanceof HostError)) throw error;
      if (tool === undefined && error.kind === "denied") throw error;
      if (tool !== undefined || error.kind !== "no-tool") return await this.#failure(error, requester);
      const fix = advice(name, this.#names.tools.keys(), "list the tools to see what there is");
      throw new HostError("no-tool", `Cannot call ${quote(name)}: there is no such tool; ${fix}`);
    }
  }

  async #refresh(call: Call): Promise<void> {
    const changes = this.#changes;
    const tools = await this.#service.tools.list(call);
    this.#names = new ToolNames([...tools, ...attentionTools(this.#service.attention)]);
    this.#changesListed = changes;
    for (const text of [...this.#names.clashes.values(), ...this.#names.shortenings]) this.#warn(text);
  }

  async #find(name: string, call: Call): Promise<ToolDescriptor | undefined> {
    const known = this.#names.tools.get(name);
    const isStale = this.#changesListed < this.#changes;
    // Listing waits for a game that is starting, which is just when the host's own tools are wanted.
    if (known === undefined || (isStale && (!isReservedTool(known.name) || traitsOf(known).takesSteps))) {
      await this.#refresh(call);
    }
    return this.#names.tools.get(name);
  }

  /** The steps of a batch hold other tools' MCP names and arguments, of which its own schema says nothing. */
  #meant(called: ToolDescriptor, given: Arguments): Arguments {
    const args = this.#slipReader(called.inputSchema).read(given, this.#limits.json_depth);
    if (!Array.isArray(args.steps) || !traitsOf(called).takesSteps) return args;
    return { ...args, steps: args.steps.map((step) => this.#meantStep(step, this.#limits.json_depth)) };
  }

  #meantStep(step: unknown, depth: number): unknown {
    if (!isObject(step) || depth === 0) return step;
    if (Array.isArray(step.repeat)) {
      const repeat = step.repeat.map((each) => this.#meantStep(each, depth - 1));
      return { ...step, repeat, ...isObject(step.until) && { until: this.#meantStep(step.until, depth - 1) } };
    }
    if (typeof step.call !== "string") return step;
    const tool = this.#names.tools.get(mcpName(step.call));
    if (tool === undefined) return step;
    const call = step.call.includes("/") ? step.call : tool.name;
    return { ...step, call, ...isObject(step.args) && { args: this.#meant(tool, step.args) } };
  }

  async #run(tool: ToolDescriptor, args: Arguments, call: Call, requester: Requester): Promise<CallToolResult> {
    const { attention, tools } = this.#service;
    if (ATTENTION_TOOLS.includes(tool)) {
      return await this.#result(await runAttentionTool(tool, args, attention), requester);
    }
    const held = await holdReason(mcpName(tool.name), tool.tags ?? [], attention);
    if (held !== undefined) return await this.#withhold(tool.name, args, held);
    // Attention may open while the tool makes calls of its own.
    call.heedsAttention = true;
    // A host in this process knows the length of each input. Of one in another, only the argument tells.
    call.holds = this.holds;
    const send = (): Promise<unknown> => tools.call(tool.name, args, call);
    const { hold } = args;
    const isHold = typeof hold === "number" && traitsOf(tool).isInput;
    const result = await (isHold ? this.holds.during(call, hold * 1000, send) : send());
    const taskId = this.#isTask(tool) && isObject(result) ? result.taskId : undefined;
    if (requester.taskResponder && typeof taskId === "string") return await requester.taskResponder(taskId);
    return await this.#result(result, requester, tool);
  }

  #result(result: unknown, { hidesContent = false }: Requester, tool?: ToolDescriptor): Promise<CallToolResult> {
    const schema = tool && promisedOutput(tool, hidesContent);
    return fitToolResult(toolResult(result, { schema, hidesContent }), this.#limits, schema !== undefined);
  }

  /** The steps before a failed one have run, and the model must learn what they gave. */
  async #failure(error: HostError, { hidesContent }: Requester): Promise<CallToolResult> {
    const { data } = error;
    const failure = toolError(error.message);
    if (Array.isArray(data?.results) && data.results.length > 0) {
      failure.content = [...failure.content, ...toolResult({ results: data.results }, { hidesContent }).content];
    }
    return await fitToolResult(failure, this.#limits);
  }

  /** A role without `host/task` could not follow a task. */
  #isTask(tool: ToolDescriptor): boolean {
    return isBackground(tool) && this.#names.tools.has(mcpName(TASK_TOOL));
  }

  /** The service has the last word on a name that is not listed, so that a refusal is worded and audited there. */
  async #callUnlisted(name: string, args: Arguments, call: Call, requester: Requester): Promise<CallToolResult> {
    const { attention, tools } = this.#service;
    for (const spelling of gabpSpellings(name)) {
      const isDenied = await tools.get(spelling, call).then(() => false, (error) => error.kind === "denied");
      if (isDenied) return await this.#result(await tools.call(spelling, args, call), requester);
    }
    const held = await holdReason(name, [], attention);
    return held === undefined
      ? await this.#result(await tools.call(name, args, call), requester)
      : await this.#withhold(name, args, held);
  }

  async #withhold(name: string, args: Arguments, why: string): Promise<CallToolResult> {
    await this.#service.tools.withhold(name, args, why);
    return toolError(why);
  }
}

/** The SDK reads a 64-bit id as the nearest double, which would name another player. */
function holdsRoundedId(value: unknown): boolean {
  if (typeof value === "number") return Math.abs(value) > Number.MAX_SAFE_INTEGER && Math.abs(value) <= 2 ** 64;
  return typeof value === "object" && value !== null && Object.values(value).some(holdsRoundedId);
}
