import type { JsonSchema } from "../schema/json_schema.ts";
import { type Arguments, Call, type Question } from "../service/call.ts";
import type { Overview } from "../service/gateway.ts";
import { HostError } from "../service/host_error.ts";
import type { Limits } from "../service/limits.ts";
import type { Service } from "../service/service.ts";
import { isObject, parseExactJson, textNestsDeeperThan } from "../text/json.ts";
import { printable } from "../text/printable.ts";
import { messageOf } from "../text/wording.ts";
import { argumentsOf, fieldsOf } from "./forms.ts";
import type { FieldValues, QuestionView, Run, RunOutcome } from "./messages.ts";
import { valueView } from "./values.ts";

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
  readonly #calls = new Map<Call, Run["runId"]>();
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
    const schema = this.#overview.tools().find(({ name }) => name === tool)?.inputSchema ?? {};
    const args = { ...this.#parsed(json), ...argumentsOf(fields, schema) };
    if (textNestsDeeperThan(JSON.stringify(args), this.#limits.json_depth)) throw this.#tooDeep();
    const call = new Call();
    call.ask = (question) => this.#ask(question, call);
    this.#calls.set(call, runId);
    const began = performance.now();
    try {
      const result = await this.#service.tools.call(tool, args, call);
      return { durationMs: performance.now() - began, result: valueView(result, this.#overview.withoutSecrets) };
    } finally {
      this.#calls.delete(call);
      for (const [id, question] of this.#questions) {
        if (question.call === call) this.answer(id, "cancel");
      }
    }
  }

  cancel(runId: string): void {
    for (const [call, id] of this.#calls) if (id === runId) call.cancel();
  }

  answer(id: number, action: "accept" | "decline" | "cancel", fields: FieldValues = {}): void {
    const question = this.#questions.get(id);
    this.#questions.delete(id);
    question?.resolve({ action, ...action === "accept" && { content: argumentsOf(fields, question.schema) } });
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
