import type { JsonSchema } from "../schema/json_schema.ts";

const DURATION: JsonSchema = {
  type: ["string", "number"],
  pattern: "^\\d+(\\.\\d+)? ?(ms|s|m|h)$",
  minimum: 0,
  "x-expected": 'a duration such as "500ms", "30s" or "5m", or a number of seconds',
};
const TEXT: JsonSchema = { type: "string", minLength: 1 };

const KEYS: Record<string, JsonSchema> = {
  call: { ...TEXT, description: "A tool to call." },
  args: { type: "object", description: "The arguments of the call." },
  read: { ...TEXT, description: "The URI of a resource to read." },
  wait: { ...TEXT, description: "A channel: wait for an event on it, counting from the start of the last call." },
  log: { ...TEXT, description: "A pattern: wait likewise for a line of the game's output." },
  sleep: { ...DURATION, description: 'A time to let pass, such as "500ms".' },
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

const SCREEN_KEYS: Record<string, JsonSchema> = {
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
};

/** The schema of a list of steps. Only a scenario has stored screens. */
export function stepsSchema({ hasScreens = false } = {}): JsonSchema {
  return {
    description: "Done in order, until one fails. Each has one of call, read, wait, log and sleep.",
    type: "array",
    minItems: 1,
    "x-expected": "a list of one or more steps",
    items: { type: "object", properties: { ...KEYS, ...hasScreens && SCREEN_KEYS }, additionalProperties: false },
  };
}
