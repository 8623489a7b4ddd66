import { type Checker, createChecker } from "../schema/checker.ts";
import { defaultsFiller } from "../schema/defaults.ts";
import { type JsonSchema, typesOf } from "../schema/json_schema.ts";
import { describeViolations } from "../schema/violations.ts";
import { own } from "../text/json.ts";
import { quote } from "../text/wording.ts";
import type { Arguments } from "./call.ts";
import { HostError } from "./host_error.ts";

/** Fills in defaults and validates, or throws a `HostError` that names each argument at fault. */
export type ArgumentReader = (args: Arguments) => Arguments;

/** Prepares a schema once. Throws for a schema that cannot be applied. */
export function argumentReader(schema: JsonSchema, check: Checker = createChecker(schema)): ArgumentReader {
  const fill = defaultsFiller(schema);
  const integers = Object.keys(schema.properties ?? {})
    .filter((name) => typesOf(schema.properties![name]).includes("integer"));
  return (given) => {
    const args = fill === undefined ? given : fill(given);
    const violations = check(args);
    if (violations.length > 0) throw new HostError("bad-arguments", describeViolations(violations, "argument"));
    for (const name of integers) {
      const value = own(args, name);
      if (typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER) throw rounded(name);
    }
    return args;
  };
}

// GABP brings such an integer digit for digit. The MCP SDK has rounded it before we see it.
function rounded(name: string): HostError {
  const advice = "an id of that size needs a parameter of type string";
  return new HostError("bad-arguments", `argument ${quote(name)} is past 2^53 and would be rounded: ${advice}`);
}
