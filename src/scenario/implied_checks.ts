import type { Step } from "../steps/step.ts";
import { isObject, type JsonObject, own } from "../text/json.ts";

/** Our own tools that tell of a failure in their result: its key, and what that must be. */
const IMPLIED: Record<string, [key: string, schema: JsonObject]> = {
  "host/wait": ["matched", { const: true }],
  "screen/wait": ["matched", { const: true }],
  "host/task": ["status", { enum: ["working", "completed", "cancelled"] }],
};

/** A wait that has run out of time and a task that has failed fail their step, unless it speaks of that key itself. */
export function withImpliedCheck(step: Step): Step {
  const { call = "", expect, check = {} } = step;
  const [key, schema] = own(IMPLIED, call) ?? [];
  if (key === undefined || (isObject(expect) && key in expect)) return step;
  return { ...step, check: { [key]: schema, ...check } };
}
