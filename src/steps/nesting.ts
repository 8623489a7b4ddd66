// Steps inside steps. None of them need have been checked yet.
import type { Path } from "../schema/violations.ts";
import { isObject } from "../text/json.ts";
import type { Step } from "./step.ts";

export interface PlacedStep {
  step: Step;
  path: Path;
}

/** Those directly inside a step. */
export function innerSteps({ repeat, until }: Step): PlacedStep[] {
  if (!Array.isArray(repeat)) return [];
  return [...repeat.map((step, at) => ({ step, path: ["repeat", at] })), { step: until!, path: ["until"] }]
    .filter(({ step }) => isObject(step));
}

/** Some steps and all those inside them, in the order in which they end. Each path starts at the list. */
export function allSteps(steps: readonly Step[]): PlacedStep[] {
  const withInner = ({ step, path }: PlacedStep): PlacedStep[] => [
    ...innerSteps(step).flatMap((inner) => withInner({ step: inner.step, path: [...path, ...inner.path] })),
    { step, path },
  ];
  return steps.flatMap((step, at) => withInner({ step, path: [at] }));
}
