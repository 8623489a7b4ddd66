import type { JsonObject } from "../text/json.ts";
import { CALL } from "./kinds/call.ts";
import { LOG } from "./kinds/log.ts";
import { READ } from "./kinds/read.ts";
import { REPEAT } from "./kinds/repeat.ts";
import { SLEEP } from "./kinds/sleep.ts";
import { WAIT } from "./kinds/wait.ts";
import { allSteps, innerSteps } from "./nesting.ts";
import type { Step } from "./step.ts";
import type { StepKind } from "./step_kind.ts";

/** Every kind of step, in the order in which messages name them. */
export const STEP_KINDS: readonly StepKind[] = [CALL, READ, WAIT, LOG, SLEEP, REPEAT];

const TEMPLATE_KEYS = [...STEP_KINDS.flatMap(({ templates = [] }) => templates), "expect", "check", "error"];
export const PATTERN_KEYS: readonly string[] = [...STEP_KINDS.flatMap(({ patterns = [] }) => patterns), "error"];

/** The kind of a step in which `stepProblems` has found nothing. */
export function kindOf(step: Step): StepKind {
  return STEP_KINDS.find(({ key }) => key in step)!;
}

/** `chat/say`, `wait chat/message`, `sleep 1s`. */
export function labelOf(step: Step): string {
  return kindOf(step).label(step);
}

/** The channel that a step waits on, if it does. */
export function channelOf(step: Step): string | undefined {
  return kindOf(step).channel?.(step);
}

/** The channels that some steps wait on, with the steps inside them. */
export function channelsIn(steps: readonly Step[]): string[] {
  return allSteps(steps).flatMap(({ step }) => channelOf(step) ?? []);
}

/** The parts of a step in which placeholders are filled in, and those of the steps inside it, each in its place. */
export function templatesOf(step: Step): JsonObject {
  const parts = ownTemplatesOf(step);
  for (const { step: inner, path: [key, at] } of innerSteps(step)) {
    if (at === undefined) parts[key] = templatesOf(inner);
    else ((parts[key] ??= []) as unknown[])[Number(at)] = templatesOf(inner);
  }
  return parts;
}

export function ownTemplatesOf(step: Step): JsonObject {
  const parts: JsonObject = {};
  for (const key of TEMPLATE_KEYS) if (key in step) parts[key] = (step as JsonObject)[key];
  return parts;
}
