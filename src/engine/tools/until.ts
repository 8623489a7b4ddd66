import type { JsonSchema } from "../../schema/json_schema.ts";
import { describeViolations } from "../../schema/violations.ts";
import { HostError } from "../../service/host_error.ts";
import { checker, checksIn, schemaViolations } from "../../steps/checks.ts";
import { agentPatterns } from "../../steps/patterns.ts";
import type { JsonObject } from "../../text/json.ts";
import { messageOf } from "../../text/wording.ts";

const LONGEST_CHECK = 10_000;

/**
 * Whether a value meets the `check` of `until`. That is written as a step's: about the value, or about the result of
 * `engine/get`, which has it under `value`.
 */
export async function testOf(check: JsonObject): Promise<(value: unknown) => boolean> {
  const compile = await agentPatterns();
  try {
    if (Object.keys(check).length === 0) throw new Error(`it is empty: write one such as {"minimum": 100}`);
    if (JSON.stringify(check).length > LONGEST_CHECK) throw new Error(`it has over ${LONGEST_CHECK} characters`);
    const checks = checksIn({ ".": check }).map(({ keys, schema }) => {
      const violations = schemaViolations(schema);
      if (violations.length > 0) throw new Error(describeViolations(violations, "keyword"));
      return checker(keys, schema as JsonSchema, compile, true);
    });
    const isOfResult = Object.keys(check).every((key) => /^value(\.|$)/.test(key));
    const isMet = (value: unknown): boolean => checks.every((each) => each(value).length === 0);
    return (value) => isMet(value) || (isOfResult && isMet({ value }));
  } catch (error) {
    throw new HostError("bad-arguments", `in "until.check", ${messageOf(error)}`);
  }
}
