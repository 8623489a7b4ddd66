import type { JsonSchema } from "../schema/json_schema.ts";
import { listOf } from "../text/wording.ts";
import { STEP_KINDS } from "./kinds.ts";
import { DURATION, TEXT } from "./step_kind.ts";

const KEYS: Record<string, JsonSchema> = {
  ...Object.assign({}, ...STEP_KINDS.map(({ keys }) => keys)),
  id: {
    type: "string",
    pattern: "^[A-Za-z_][A-Za-z0-9_-]*$",
    "x-expected": "a word of letters, digits, _ and -",
    description: "A name for the result. Later steps can say {{name.key}}.",
  },
  expect: { description: "The result must have these values. Its objects may have more keys." },
  check: {
    type: "object",
    description: 'Paths in the result, each with a JSON Schema for its value: {"players.0.hp": {"minimum": 1}}.',
  },
  error: { ...TEXT, description: "A pattern. The call or read must fail, with a message that matches." },
  within: {
    ...DURATION,
    description: "The longest wait, by default 5s. A read or a read-only call is repeated until the step holds.",
  },
};

/** Where a scenario's schema has that of a step. */
const STEP = { $ref: "#/properties/steps/items" };

const SCENARIO_KEYS: Record<string, JsonSchema> = {
  include: { ...TEXT, description: 'A file whose steps are done here, such as "start.steps.toml".' },
  repeat: { ...KEYS.repeat, items: STEP },
  until: STEP,
  may_fail: { type: "boolean", description: "The tool may refuse the call or its arguments. It must still answer." },
  looks_like: {
    type: "string",
    pattern: "\\.(png|txt)$",
    "x-expected": "the name of a .png file, or of a .txt file for a terminal",
    description: "The stored screen that the result must look like. --update writes it.",
  },
  tolerance: {
    type: "number",
    minimum: 0,
    exclusiveMaximum: 1,
    "x-expected": "a share from 0 to below 1, such as 0.02 for 2%",
    description: "The share of pixels or cells that may differ. Default 0.",
  },
  threshold: {
    type: "number",
    minimum: 0,
    maximum: 1,
    "x-expected": "a number from 0 to 1, such as 0.1 for a tenth of the way from black to white",
    description: "How far a pixel's red, green or blue may be off before it counts as differing. Default 0.",
  },
};

/** The schema of a list of steps. Only a scenario has stored screens, and includes files. */
export function stepsSchema({ hasScreens = false } = {}): JsonSchema {
  return {
    description: `Done in order, until one fails. Each has one of ${listOf(STEP_KINDS.map(({ key }) => key), "and")}.`,
    type: "array",
    minItems: 1,
    "x-expected": "a list of one or more steps",
    items: { type: "object", properties: { ...KEYS, ...hasScreens && SCENARIO_KEYS }, additionalProperties: false },
  };
}
