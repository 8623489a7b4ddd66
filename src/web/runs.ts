import { defaultsFiller } from "../schema/defaults.ts";
import type { JsonSchema } from "../schema/json_schema.ts";
import { type Arguments, Call, type Progress, type Question } from "../service/call.ts";
import type { Overview } from "../service/gateway.ts";
import { HostError } from "../service/host_error.ts";
import type { Limits } from "../service/limits.ts";
import { isReservedTool } from "../service/names.ts";
import type { Service, TaskReport } from "../service/service.ts";
import { shortfallIn, traitsOf } from "../service/traits.ts";
import { isObject, parseExactJson, textNestsDeeperThan } from "../text/json.ts";
import { printable } from "../text/printable.ts";
import { messageOf, shorten } from "../text/wording.ts";
import { argumentsOf, faultIn, fieldsOf, joined } from "./forms.ts";
import type { FieldValues, QuestionView, Run, RunName, RunOutcome, RunProgress } from "./messages.ts";
import { valueView } from "./values.ts";
import { watching } from "./watching.ts";

const TASK_TOOL = "host/task";
const LONGEST_PROGRESS = 400;

interface OpenQuestion {
  call: Call;
  message: string;
  schema: JsonSchema;
  resolve(answer: unknown): void;
}

/** The calls that a person makes from one page, and what these ask of that person. */
export class Runs {
  readonly #service: Service;
  readonly #overview: Overview;
  readonly #limits: Limits;
  readonly #calls = new Map<Call, { runId?: string; progress?: Progress }>();
  readonly #questions = new Map<number, OpenQuestion>();
  #asked = 0;

  constructor(service: Service, overview: Overview, limits: Limits) {
    this.#service = service;
    this.#overview = overview;
    this.#limits = limits;
  }

  get questions(): QuestionView[] {
    const hide = this.#overview.withoutSecrets;
    return [...this.#questions].map(([id, { message, schema }]) => ({
      id,
      message: hide(printable(message)),
      fields: fieldsOf(schema, hide),
    }));
  }

  /** Attention holds none of these back: whoever has it in front of them may well be mending its cause. */
  async run({ runId, tool, json = "", fields = {} }: Run): Promise<RunOutcome> {
    const descriptor = this.#overview.tools().find(({ name }) => name === tool);
    const args = joined(argumentsOf(fields, descriptor?.inputSchema ?? {}), this.#parsed(json));
    if (textNestsDeeperThan(JSON.stringify(args), this.#limits.json_depth)) throw this.#tooDeep();
    const call = new Call();
    call.ask = (question) => this.#ask(question, call);
    call.onProgress = (progress) => this.#calls.has(call) && this.#calls.set(call, { runId, progress });
    this.#calls.set(call, { runId });
    const began = performance.now();
    try {
      const result = await this.#service.tools.call(tool, args, call);
      const hide = this.#overview.withoutSecrets;
      const { taskId, warning } = isObject(result) ? result : {} as Arguments;
      const shortfall = shortfallIn(result, descriptor && traitsOf(descriptor).success)?.cause;
      return {
        durationMs: performance.now() - began,
        result: valueView(result, hide),
        taskId: descriptor?.tags?.includes("background") && typeof taskId === "string" ? taskId : undefined,
        warning: hide(isReservedTool(tool) && typeof warning === "string" ? warning : shortfall),
      };
    } finally {
      this.#calls.delete(call);
      for (const [id, question] of this.#questions) {
        if (question.call === call) this.answer(id, "cancel");
      }
    }
  }

  async progress({ runId, taskId }: RunName): Promise<RunProgress> {
    const hide = this.#overview.withoutSecrets;
    const { status, progress, result, error }: TaskReport = taskId === undefined
      ? { status: "working", progress: [...this.#calls.values()].find((it) => it.runId === runId)?.progress }
      : await this.#service.tools.call(TASK_TOOL, { taskId }, watching()) as TaskReport;
    return {
      status,
      progress: progress && shorten(printable(hide(progressText(progress))), LONGEST_PROGRESS),
      result: status === "completed" ? valueView(result, hide) : undefined,
      error: error && printable(hide(error)),
    };
  }

  async cancel({ runId, taskId }: RunName): Promise<void> {
    for (const [call, run] of this.#calls) if (run.runId === runId) call.cancel();
    if (taskId !== undefined) await this.#service.tools.call(TASK_TOOL, { taskId, cancel: true }, new Call());
  }

  /** An answer that does not fit is refused, and the question stays open. */
  answer(id: number, action: "accept" | "decline" | "cancel", fields: FieldValues = {}): void {
    const question = this.#questions.get(id);
    if (question === undefined) return;
    const content = action === "accept" ? argumentsOf(fields, question.schema) : undefined;
    const fault = content && faultIn(content, question.schema);
    if (fault) throw new HostError("bad-arguments", `The answer does not fit: ${fault}`);
    this.#questions.delete(id);
    // A blank field shows its default, so that is what the person has agreed to.
    question.resolve({ action, ...content && { content: defaultsFiller(question.schema)?.(content) ?? content } });
  }

  #ask({ kind, params: { message, requestedSchema } }: Question, call: Call): Promise<unknown> {
    if (kind !== "elicitation") {
      return Promise.reject(new HostError("unavailable", "the live page has no model to ask"));
    }
    const schema = isObject(requestedSchema) ? requestedSchema : {};
    return new Promise((resolve) =>
      this.#questions.set(++this.#asked, { call, message: String(message), schema, resolve })
    );
  }

  #parsed(json: string): Arguments {
    if (textNestsDeeperThan(json, this.#limits.json_depth)) throw this.#tooDeep();
    let value: unknown;
    try {
      value = parseExactJson(json.trim() || "{}");
    } catch (error) {
      throw new HostError("bad-arguments", `The arguments are not valid JSON: ${messageOf(error)}`);
    }
    if (isObject(value)) return value;
    throw new HostError("bad-arguments", `The arguments must be a JSON object, such as {"name": "value"}`);
  }

  #tooDeep(): HostError {
    const deepest = this.#limits.json_depth;
    return new HostError("bad-arguments", `The arguments nest deeper than ${deepest} levels (limits.json_depth)`);
  }
}

function progressText({ progress, total, message }: Progress): string {
  return [total === undefined ? progress : `${progress} of ${total}`, message].filter((it) => it !== undefined).join(
    ": ",
  );
}
