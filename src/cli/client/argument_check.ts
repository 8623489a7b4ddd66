import { createChecker } from "../../schema/checker.ts";
import { type JsonSchema, typesOf } from "../../schema/json_schema.ts";
import { parametersOf } from "../../schema/parameters.ts";
import { describeViolations } from "../../schema/violations.ts";
import type { ToolDescriptor } from "../../service/service.ts";
import type { JsonObject } from "../../text/json.ts";
import { quote } from "../../text/wording.ts";

const SCALARS = ["integer", "number", "boolean"];

/**
 * Refuses a mistyped name, a missing argument, and text where a number or a boolean belongs. Lib.GAB would run the
 * tool all the same, with a default in that place. The rest is the server's to judge: Lib.GAB lists an enum as an object.
 */
export function checkArguments({ name, inputSchema }: ToolDescriptor, args: JsonObject): void {
  const parameters = parametersOf(inputSchema);
  const properties = parameters.map(({ name, schema }): [string, JsonSchema] => {
    const isScalar = typesOf(schema).length > 0 && typesOf(schema).every((type) => SCALARS.includes(type));
    return [name, isScalar && typeof args[name] === "string" ? { type: schema.type } : {}];
  });
  const violations = createChecker({
    properties: Object.fromEntries(properties),
    required: parameters.filter((it) => it.isRequired).map((it) => it.name),
    additionalProperties: inputSchema.additionalProperties !== false || "patternProperties" in inputSchema,
  })(args);
  if (violations.length > 0) {
    throw new Error(`Cannot call ${quote(name)}: ${describeViolations(violations, "argument")}`);
  }
}
