import type { JsonSchema } from "../../schema/json_schema.ts";
import { type Problem, problem } from "../../schema/problem.ts";
import { pathText } from "../../schema/violations.ts";
import { templatesOf } from "../../steps/kinds.ts";
import { allSteps } from "../../steps/nesting.ts";
import { authorPatterns } from "../../steps/patterns.ts";
import { partsOf } from "../../steps/placeholders.ts";
import { stepProblems } from "../../steps/problems.ts";
import { stepsSchema } from "../../steps/schema.ts";
import type { Step } from "../../steps/step.ts";
import type { DeclaredTool } from "../../steps/step_kind.ts";
import { mapStrings, own } from "../../text/json.ts";
import type { ActionKind, PlacedAction } from "../action.ts";
import { placeholderProblems } from "../checks.ts";

export interface StepsEntry {
  steps?: Step[];
}

/** The manifest's tools, as far as steps look at them. */
export interface ToolTables {
  tools?: Record<string, (StepsEntry & DeclaredTool) | undefined>;
}

/** Calls other tools and waits for events, in order. */
export const STEPS: ActionKind<StepsEntry, ToolTables> = {
  key: "steps",
  keys: { steps: stepsSchema() },
  yieldsJson: true,
  // Each step is a request of its own.
  worksWithoutGame: true,
  // The other placeholders may name a step, which only `problems` knows.
  templates: ({ steps }) => ({ steps: keepingOnly((name) => name === "env", steps) }),
  getsAllArguments: () => true,
  problems: (action, manifest) => action.entry.steps === undefined ? [] : problemsOf(action, manifest),
  load: async () => (await import("./run.ts")).RUNNER,
};

function problemsOf({ path, entry, input }: PlacedAction<StepsEntry>, { tools }: ToolTables): Problem[] {
  const place = [...path, "steps"];
  if (path[0] === "resources" || path[0] === "state") {
    return [problem(place, "works only in a tool and in game.stop: use another action here")];
  }
  const names = Object.keys(input.properties ?? {});
  const circle = path[0] === "tools" ? circleFrom(String(path[1]), tools!) : undefined;
  return [
    ...stepProblems(entry.steps!, {
      compile: authorPatterns,
      params: { names, has: (name) => names.includes(name) || isOpen(input) },
      tools,
    }).map((it) => ({ path: [...place, ...it.path], message: `${pathText(path)}, ${it.message}` })),
    ...placeholderProblems(place, keepingOnly((name) => names.includes(name), entry.steps), input),
    ...circle ? [problem(place, `go in a circle (${circle.join(" → ")}): take one of these calls out`)] : [],
  ];
}

function isOpen({ properties, additionalProperties, patternProperties }: JsonSchema): boolean {
  return properties === undefined || Boolean(additionalProperties) || patternProperties !== undefined;
}

/** The steps' texts, each cut down to the placeholders whose first word is wanted. */
function keepingOnly(isWanted: (name: string) => boolean, steps: Step[] = []): unknown {
  return mapStrings(steps.map(templatesOf), (text) =>
    partsOf(text).map((part) => {
      if (typeof part === "string" || "literal" in part) return "";
      const name = "variable" in part ? `env.${part.variable}` : part.name;
      return isWanted(name.split(".")[0]) ? `{{${name}}}` : "";
    }).join(""));
}

/** The shortest way by which a tool's steps come to call that tool again. */
function circleFrom(start: string, tools: NonNullable<ToolTables["tools"]>): string[] | undefined {
  const ways = new Map([[start, [start]]]);
  for (const [name, way] of ways) {
    for (const { step: { call } } of allSteps(own(tools, name)?.steps ?? [])) {
      if (call === start) return [...way, start];
      if (call !== undefined && !ways.has(call)) ways.set(call, [...way, call]);
    }
  }
}
