import type { Problem } from "../../schema/problem.ts";
import type { StepKind } from "../step_kind.ts";

/** Does some steps again and again, until another holds. The result is that one's. */
export const REPEAT: StepKind = {
  key: "repeat",
  keys: {
    repeat: {
      type: "array",
      items: { type: "object" },
      minItems: 1,
      "x-expected": "a list of one or more steps",
      description: 'Steps to do again and again, until the step "until" holds.',
    },
    until: { type: "object", "x-expected": 'one step, such as { log = "Saved" }' },
  },
  takes: ["id", "within"],
  label: () => "repeat",
  problems({ until }): Problem[] {
    if (until === undefined) {
      return [{ path: ["repeat"], message: `"repeat" needs "until": add the step that ends it` }];
    }
    const key = ["sleep", "repeat"].find((key) => key in until);
    const message = `"until" cannot be a ${key}: make it a call, a read, a wait or a log`;
    return key === undefined ? [] : [{ path: ["until", key], message }];
  },
  run: (_step, run) => run.rounds(),
};
