import type { JsonSchema } from "../schema/json_schema.ts";
import { describeViolations } from "../schema/violations.ts";
import { HostError } from "../service/host_error.ts";
import { shortfallIn, type Traits } from "../service/traits.ts";
import { isObject, type JsonObject, mapStrings } from "../text/json.ts";
import { literalPattern } from "../text/pattern.ts";
import { messageOf, quote, shorten } from "../text/wording.ts";
import { checker, checksIn, mapSubschemas, schemaViolations } from "./checks.ts";
import { describeDifference, differences } from "./expect.ts";
import type { Complaint, Difference } from "./failure.ts";
import type { GroupReader, PatternCompiler } from "./patterns.ts";
import { type Filler, isLonePlaceholder } from "./placeholders.ts";
import { namesKey, type Step } from "./step.ts";

const MOST_COMPLAINTS = 3;
const LONGEST_HINT = 800;

export interface JudgeContext {
  compile: PatternCompiler;
  /** Set for a batch, which must not be able to stall the host. */
  isAgents?: boolean;
  /** Takes secrets out of a value before it is cut for a message, so that no half of one is left. */
  redact?(text: string): string;
  /** If set, this hears where each try differs from `expect`, and a step that is out of time holds all the same. */
  forgive?(step: Step, differences: Difference[]): void;
}

/** Says how a result fails a step's `expect` and `check`, or tells of its tool's failure, if it does. */
export type Judge = (result: unknown, isLastTry: boolean, success?: Traits["success"]) => Complaint | undefined;

/** Fills in a step's `expect` and `check` once, for all the results that it may get. Throws a `HostError`. */
export function judgeOf(
  step: Step,
  filler: Filler,
  { compile, isAgents, redact = (text) => text, forgive }: JudgeContext,
): Judge {
  const expected = filler.value(step.expect);
  const checks = checksIn(step.check ?? {}).map(({ keys, schema }) => {
    const filled = filledSchema(schema as JsonSchema, filler);
    const violations = schemaViolations(filled);
    if (violations.length === 0) return checker(keys, filled, (pattern) => compiled(pattern, compile), isAgents);
    const cause = describeViolations(violations, "keyword");
    throw new HostError("bad-arguments", `in the check of ${quote(keys.join("."))} as it is filled in, ${cause}`);
  });
  const show = (value: unknown): string => quote(mapStrings(value, redact));
  const unsuccessful = (result: unknown, { key, values }: NonNullable<Traits["success"]>): string[] => {
    if (shortfallIn(result, { key, values }) === undefined || namesKey(step, key)) return [];
    return checker([key], values === undefined ? { const: true } : { enum: values }, compile)(result);
  };
  return (result, isLastTry, success) => {
    const found = expected === undefined ? [] : differences(expected, result);
    const unreached = success ? unsuccessful(result, success) : [];
    const unmet = [...unreached, ...checks.flatMap((check) => check(result))];
    // An included file is other scenarios' too, and so is never loosened.
    if (unmet.length === 0 && forgive !== undefined && step.source === undefined) {
      forgive(step, found);
      if (isLastTry) return undefined;
    }
    const total = found.length + unmet.length;
    if (total === 0) return undefined;
    const complaints = [...found.slice(0, MOST_COMPLAINTS).map((it) => describeDifference(it, result, show)), ...unmet]
      .slice(0, MOST_COMPLAINTS).concat(total > MOST_COMPLAINTS ? `and ${total - MOST_COMPLAINTS} more` : []);
    // A wait that ran out says what it saw instead, and only its step knows what it was for.
    const hint = shortfallIn(result, success) && (result as JsonObject).hint;
    const asked = Object.entries(step.args ?? {}).map(([key, value]) => `${key} = ${show(value)}`).join(", ");
    const sentences = [
      complaints.join("; "),
      typeof hint === "string" && shorten(redact(hint), LONGEST_HINT),
      unreached.length > 0 && asked && `The step asked for ${shorten(asked, LONGEST_HINT)}.`,
    ].filter((it): it is string => Boolean(it));
    return {
      kind: "mismatch",
      message: sentences.reduce((text, next) => `${text}${text.endsWith(".") ? "" : "."} ${next}`),
      ...found.length > 0 && { expected, differences: found },
    };
  };
}

/** A step's `log` or `error`, filled in and compiled. */
export function filledPattern(pattern: string, filler: Filler, compile: PatternCompiler): GroupReader {
  return compiled(filler.text(pattern, literalPattern), compile);
}

function compiled(pattern: string, compile: PatternCompiler): GroupReader {
  try {
    return compile(pattern);
  } catch (error) {
    throw new HostError("bad-arguments", `as it is filled in, a pattern does not compile (${messageOf(error)})`);
  }
}

/** A value that is put into a schema is a limit or a piece of text, and never more of the schema. */
function filledSchema(schema: JsonSchema, filler: Filler): JsonSchema {
  const inner = mapSubschemas(schema, (each) => filledSchema(each, filler));
  return Object.fromEntries(
    Object.entries(inner).flatMap(([keyword, written]) => {
      if (keyword === "pattern") return [[keyword, filler.text(written as string, literalPattern)]];
      if (keyword === "by") return [[keyword, filler.value(written) ?? null]];
      if (keyword !== "const" && keyword !== "enum" && !isLonePlaceholder(written)) return [[keyword, written]];
      const value = filler.value(written);
      if (value === undefined) return [];
      const isData = keyword === "const" || keyword === "enum" || !(isObject(value) || Array.isArray(value));
      return [[keyword, isData ? value : written]];
    }),
  );
}
