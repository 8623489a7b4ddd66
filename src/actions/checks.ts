// Checks of single values, which action kinds and the manifest's own tables share.
import { createChecker } from "../schema/checker.ts";
import type { JsonSchema } from "../schema/json_schema.ts";
import type { Path } from "../schema/violations.ts";
import { type Encoding, encodingName, isUtf16 } from "../text/encoding.ts";
import { own } from "../text/json.ts";
import { advice } from "../text/suggest.ts";
import { messageOf, quote } from "../text/wording.ts";
import { compilePattern } from "../text/pattern.ts";
import { type Problem, problem, stringsIn } from "../schema/problem.ts";
import { isPlaceholder, parseTemplate, type Placeholder } from "../text/template.ts";

const SINGLE_QUOTES = "write it in single quotes in TOML, and double each backslash in JSON";

export function patternProblems(path: Path, pattern: string | undefined): Problem[] {
  if (pattern === undefined) return [];
  if (pattern.includes("\b")) return [problem(path, `holds a backspace, made from \\b: ${SINGLE_QUOTES}`)];
  try {
    compilePattern(pattern);
    return [];
  } catch (error) {
    return [badPattern(path, error)];
  }
}

function badPattern(path: Path, error: unknown): Problem {
  const cause = messageOf(error).split(": ").at(-1)!.toLowerCase();
  const fix = cause === "invalid escape"
    ? "remove the backslash before a character that is not special, such as - _ : or #"
    : "put a backslash before a literal ( [ * + or ?";
  return problem(path, `is not a regular expression (${cause}): ${fix}`);
}

/** `"C:\temp\new"` is valid TOML and JSON, and means a tab and a line break. */
export function filePathProblems(path: Path, file: string | undefined): Problem[] {
  if (file === undefined || !/\p{Cc}/u.test(file)) return [];
  return [problem(path, `holds a control character, made from a backslash in ${quote(file)}: ${SINGLE_QUOTES}`)];
}

/** The program, and each argument that starts like a Windows path. */
export function commandProblems(path: Path, argv: string[] | undefined): Problem[] {
  if (argv?.[0] === "") return [problem([...path, 0], "is empty: name the program")];
  return (argv ?? []).flatMap((word, position) =>
    position === 0 || /^[A-Z]:\p{Cc}/u.test(word) ? filePathProblems([...path, position], word) : []
  );
}

export function encodingProblems(path: Path, encoding: Encoding | undefined): Problem[] {
  const labels = [encoding ?? []].flat();
  return labels.flatMap((label) => {
    if (encodingName(label) === undefined) {
      return problem(
        path,
        `cannot be ${quote(label)}: use a label such as "utf-8", "utf-16le", "gbk" or "windows-1252"`,
      );
    }
    const fix = "name it alone, or leave it out, since a byte-order mark always wins";
    return labels.length > 1 && isUtf16(label) ? problem(path, `cannot try ${quote(label)} line by line: ${fix}`) : [];
  });
}

export function oneLineProblems(path: Path, line: string | undefined): Problem[] {
  return line !== undefined && /[\r\n]/.test(line) ? [problem(path, "must be one line: remove the line break")] : [];
}

/** Placeholders, anywhere inside a value, that name no argument or no part of one. */
export function placeholderProblems(path: Path, value: unknown, input: JsonSchema): Problem[] {
  return stringsIn(value, path).flatMap(({ path, text }) =>
    parseTemplate(text).filter(isPlaceholder).flatMap((placeholder) => {
      const fault = placeholderFault(placeholder, input);
      return fault === undefined ? [] : [problem(path, `uses {{${placeholder.name}}}, which ${fault}`)];
    })
  );
}

function placeholderFault({ path }: Placeholder, input: JsonSchema): string | undefined {
  let schema = input;
  for (const [depth, key] of path.entries()) {
    const owner = path.slice(0, depth).join(".");
    if (typeof schema.type === "string" && !["object", "array"].includes(schema.type) && depth > 0) {
      return `looks inside a ${schema.type}: write {{${owner}}}`;
    }
    const inner = own(schema.properties, key);
    if (inner !== undefined) {
      schema = inner;
      continue;
    }
    if (schema.properties === undefined || schema.additionalProperties || schema.patternProperties) return undefined;
    const known = Object.keys(schema.properties);
    return depth === 0
      ? `is not a parameter: ${advice(key, known, `declare it, as in params.${key} = "string"`, 1)}`
      : `is not a property of ${owner}: ${advice(key, known, "declare it under properties", 1)}`;
  }
}

/** A schema that cannot be applied, and defaults that their own schema refuses. */
export function schemaProblems(
  path: Path,
  schema: JsonSchema | undefined,
  propertiesAt: Path = ["properties"],
): Problem[] {
  if (schema === undefined) return [];
  const place = (inner: Path): Path =>
    inner[0] === "properties" ? [...path, ...propertiesAt, ...inner.slice(1)] : [...path, ...inner];
  try {
    const check = createChecker(schema);
    const withDefault = Object.entries(schema.properties ?? {}).filter(([, property]) =>
      property?.default !== undefined
    );
    if (withDefault.length === 0) return [];
    return check(Object.fromEntries(withDefault.map(([name, property]) => [name, property.default])))
      .filter((violation) => violation.kind === "invalid" && violation.path.length > 0)
      .map(({ path: [name, ...rest], complaint }) =>
        problem(place(["properties", name, "default", ...rest]), complaint)
      );
  } catch (error) {
    const cause = messageOf(error);
    const pattern = stringsIn(schema, []).find((it) => it.path.at(-1) === "pattern" && cause.includes(`/${it.text}/`));
    if (pattern !== undefined) return [badPattern(place(pattern.path), error)];
    return [problem(path, `cannot be used as a schema (${cause}): correct the pattern or the "$ref"`)];
  }
}

/** Two keys of which a table may have only one. */
export function clashProblems(path: Path, table: object, first: string, second: string): Problem[] {
  if (!(first in table && second in table)) return [];
  return [problem([...path, second], `cannot be used together with ${quote(first)}: remove one of the two`)];
}
