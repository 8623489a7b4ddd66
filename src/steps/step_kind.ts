// What a kind of step declares, and what it is given. `kinds.ts` lists them.
import type { JsonSchema } from "../schema/json_schema.ts";
import type { Problem } from "../schema/problem.ts";
import type { Call } from "../service/call.ts";
import type { Limits } from "../service/limits.ts";
import type { Service } from "../service/service.ts";
import type { Traits } from "../service/traits.ts";
import type { GroupReader, PatternCompiler } from "./patterns.ts";
import type { JsonObject } from "../text/json.ts";
import type { Filler } from "./placeholders.ts";
import type { Step, StepVerdict } from "./step.ts";

/** All that there is to say about one kind of step. `Own` holds its keys. */
export interface StepKind<Own = object> {
  /** The key that chooses this kind. */
  key: string;
  /** The schemas of that key, and of those that only this kind has. */
  keys: Record<string, JsonSchema>;
  /** Those of the shared keys that go with it. */
  takes: string[];
  /** Its keys in which placeholders are filled in, and its keys that are patterns. */
  templates?: string[];
  patterns?: string[];
  /** Whether it acts on the game, so that the steps after it wait only for what comes from then on. */
  acts?: boolean;
  label(step: Step & Own): string;
  /** The channel that it waits on. */
  channel?(step: Step & Own): string;
  /** Milliseconds that it may wait on purpose. Default: those of `within`. */
  waitMs?(step: Step & Own): number;
  /** What is wrong with it that its schemas cannot say. */
  problems?(step: Step & Own, rules: StepRules): Problem[];
  /** Ends in one of the verdicts that `StepRun` gives, which apply `expect` and `check`. */
  run(step: Step & Own, run: StepRun): Promise<StepVerdict>;
}

/** What one step works with. Every host loads the kinds, so what only running needs comes from here. */
export interface StepRun {
  context: KindContext;
  call: Call;
  filler: Filler;
  /** A step's pattern, filled in. */
  pattern(written: string): GroupReader;
  /** When the step with this id ended, or for "start" when the steps began, as `performance.now` counts. */
  endOf(id: string): number;
  /** Judges a result that the step has got by itself. */
  verdict(result: unknown): StepVerdict;
  /** Asks and judges the answer: once, or with `within` until the step holds. */
  request(request: StepRequest): Promise<StepVerdict>;
  /** Waits for an event that meets the step. `line` picks lines of the log. */
  event(channel: string, line?: GroupReader): Promise<StepVerdict>;
  /** Does the steps inside it, until the last of them holds. */
  rounds(): Promise<StepVerdict>;
}

export interface KindContext {
  service: Service;
  limits: Pick<Limits, "message_size" | "json_depth">;
  /** That of the file which holds the steps, and from which they name images. A batch has none, and reads no file. */
  folder?: string;
  /** Finds out how a tool's result tells of a failure, such as a wait that ran out. */
  traitsOf(tool: string, call: Call): Promise<Traits>;
  /** Makes a step's call in its stead, with the arguments that are to be sent, by any calls that it needs. */
  mediate?(step: Step, sent: JsonObject, ask: (tool: string, args: JsonObject) => Promise<unknown>): Promise<unknown>;
}

export interface StepRequest {
  /** As in the host's errors: `Cannot call "a/b"`. */
  verb: "call" | "read";
  name: string;
  /** Is asked once the answer is there. */
  traits?(call: Call): Promise<Traits>;
  send(call: Call): Promise<unknown>;
}

/** Who wrote the steps, and what is known before they run. */
export interface StepRules {
  compile: PatternCompiler;
  /** Set for a batch, which may read no variable and must not be able to stall the host. */
  isAgents?: boolean;
  /** Set for a scenario, whose schema has also covered the steps inside steps. */
  isScenario?: boolean;
  /** Whether a name is that of an argument, and the names to suggest. */
  params?: { has(name: string): boolean; names: string[] };
  /** Those of the manifest. */
  tools?: Record<string, DeclaredTool | undefined>;
}

export interface DeclaredTool {
  tags?: string[];
  game?: true;
}

export const TEXT: JsonSchema = { type: "string", minLength: 1 };
export const DURATION: JsonSchema = {
  type: ["string", "number"],
  pattern: "^\\d+(\\.\\d+)? ?(ms|s|m|h)$",
  minimum: 0,
  "x-expected": 'a duration such as "500ms", "30s" or "5m", or a number of seconds',
};
/** The shared keys for any step with a result, and for one that asks for it. */
export const RESULT_KEYS = ["id", "expect", "check", "within"];
export const REQUEST_KEYS = [...RESULT_KEYS, "error", "may_fail", "looks_like"];
export const DEFAULT_WITHIN = "5s";
export const LONGEST_LABEL = 200;
