// `--loosen`: replays a scenario until what it expects is the same from run to run.
import type { Difference } from "../../steps/failure.ts";
import type { Step } from "../../steps/step.ts";
import { defined, isObject, partAt } from "../../text/json.ts";
import { literalPattern } from "../../text/pattern.ts";
import { quote } from "../../text/wording.ts";
import type { Scenario, ScenarioOutcome } from "../outcome.ts";
import { hasWords } from "../recording/screen_rows.ts";
import { removablePath, without } from "./removals.ts";
import { recordedChecks, rewriteScenario } from "./scenario_file.ts";

const MOST_REPLAYS = 10;
/** After a change. A value that is one of a few is often the same twice. */
const STEADY_REPLAYS = 2;
const SHORTEST_ROW = 8;

export interface LoosenContext {
  /** Runs it on a fresh game. With `forgive`, a step holds although it differs from `expect`. Nothing if interrupted. */
  replay(scenario: Scenario, forgive?: (step: Step, found: Difference[]) => void): Promise<ScenarioOutcome | undefined>;
  /** Reads the file again. */
  load(): Promise<Scenario>;
}

/** What was done to one step. */
export interface Loosened {
  /** `took out "date" (was 3, got 4)`. */
  changes: string[];
  checksNothing: boolean;
}

/** Loosens one scenario's file. What it has done stays known if it is interrupted, or throws. */
export class Loosening {
  /** As its file says now. */
  scenario: Scenario;
  /** By the step's position. */
  readonly loosened: Map<number, Loosened> = new Map();
  readonly #context: LoosenContext;

  constructor(scenario: Scenario, context: LoosenContext) {
    this.scenario = scenario;
    this.#context = context;
  }

  /** The outcome of the last replay, which the file as it is now has had. */
  async run(): Promise<ScenarioOutcome | undefined> {
    for (let replays = 1, steady = 0; replays < MOST_REPLAYS; replays++) {
      const before = this.scenario;
      const outcome = await this.#replay();
      steady = this.scenario === before ? steady + 1 : 0;
      if (outcome === undefined) return undefined;
      if (steady === replays || steady === STEADY_REPLAYS || (steady > 0 && outcome.status === "failed")) {
        return outcome;
      }
    }
    return await this.#context.replay(this.scenario);
  }

  async #replay(): Promise<ScenarioOutcome | undefined> {
    const { scenario } = this;
    const marked = recordedChecks(scenario);
    const rows = scenario.steps.map((step, at) => marked.has(at) ? recordedRow(step) : undefined);
    const tried = scenario.steps.map((step, at) => rows[at] === undefined ? step : withRow(step, undefined));
    const found = new Map<Step, Difference[]>();
    const outcome = await this.#context.replay({ ...scenario, steps: tried }, (step, all) => found.set(step, all));
    if (outcome === undefined) return undefined;

    const changes = scenario.steps.map((): string[] => []);
    const looser = scenario.steps.map((step, at) => {
      const { status, result } = outcome.steps[at];
      const rest = withoutDifferences(step, found.get(tried[at]) ?? [], changes[at]);
      return rows[at] === undefined || status !== "passed" ? rest : withCommonRow(rest, rows[at], result, changes[at]);
    });
    if (changes.some((each) => each.length > 0)) {
      await rewriteScenario(scenario, looser);
      looser.forEach((step, at) => changes[at].length > 0 && this.#note(at, step, changes[at]));
      this.scenario = await this.#context.load();
    }
    return { ...outcome, scenario, steps: outcome.steps.map((each, at) => ({ ...each, step: scenario.steps[at] })) };
  }

  #note(position: number, { expect, check, looks_like }: Step, changes: string[]): void {
    this.loosened.set(position, {
      changes: [...this.loosened.get(position)?.changes ?? [], ...changes],
      checksNothing: expect === undefined && check === undefined && looks_like === undefined,
    });
  }
}

function withoutDifferences(step: Step, differences: Difference[], changes: string[]): Step {
  let { expect } = step;
  for (const { path, actual } of differences) {
    const removed = removablePath(step.expect, path);
    // As the file has it, so that no secret is filled in.
    const was = partAt(expect, removed.map(String));
    if (was === undefined) continue;
    expect = without(expect, removed);
    const name = removed.length === 0 ? "all of expect" : quote(removed.join("."));
    const place = removed.length < path.length ? ` at ${quote(path.join("."))}` : "";
    changes.push(`took out ${name}: ${contrast(was, actual)}${place}`);
  }
  return defined({ ...step, expect });
}

/** Of texts with several lines, the first line that differs. */
function contrast(was: unknown, got: unknown): string {
  if (typeof was !== "string" || typeof got !== "string" || !was.includes("\n")) {
    return `expected ${quote(was)}, got ${got === undefined ? "nothing" : quote(got)}`;
  }
  const [expected, actual] = [was.split("\n"), got.split("\n")];
  const at = [...expected, undefined].findIndex((line, at) => line !== actual[at]);
  return `in line ${at + 1}, ${contrast(expected[at] ?? "", actual[at])}`;
}

/** The text that a recorded check looks for, unless a person has made more of it. */
function recordedRow({ check, within }: Step): string | undefined {
  const schema = check?.text;
  if (within !== undefined || !isObject(schema) || Object.keys(schema).join() !== "pattern") return undefined;
  const row = String(schema.pattern).replace(/\\(.)/g, "$1");
  return literalPattern(row) === schema.pattern ? row : undefined;
}

function withRow(step: Step, row: string | undefined): Step {
  const check = defined({ ...step.check, text: row && { pattern: literalPattern(row) } });
  return defined({ ...step, check: Object.keys(check).length > 0 ? check : undefined });
}

/** Keeps the longest run of a row's words that this screen has too. */
function withCommonRow(step: Step, row: string, result: unknown, changes: string[]): Step {
  const screen = String(partAt(result, ["text"]) ?? "");
  if (screen.includes(row)) return step;
  const words = [...row.matchAll(/\S+/g)];
  let longest = "";
  for (const [at, first] of words.entries()) {
    for (const last of words.slice(at + 1)) {
      const run = row.slice(first.index, last.index + last[0].length);
      if (!screen.includes(run)) break;
      if (run.length > longest.length && hasWords(run)) longest = run;
    }
  }
  if (longest.length < SHORTEST_ROW) {
    changes.push(`took out the row ${quote(row)}, which this screen did not have`);
    return withRow(step, undefined);
  }
  changes.push(`narrowed the row ${quote(row)} to ${quote(longest)}`);
  return withRow(step, longest);
}
