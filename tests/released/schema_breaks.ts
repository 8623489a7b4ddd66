// deno-lint-ignore-file no-explicit-any
// A tool's schemas may grow. These functions list the changes that would break a caller of the released tool.
import { isDeepStrictEqual } from "node:util";

const LOWER_BOUNDS = ["minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties"];
const UPPER_BOUNDS = ["maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties"];
/** Keywords that can only be dropped, since there is no telling whether another value takes more. */
const OTHER_LIMITS = ["const", "pattern", "format", "multipleOf", "uniqueItems", "prefixItems", "allOf", "not", "if"];

/** What today's schema of arguments refuses, or reads differently, that the released one took. */
export function argumentBreaks(today: any, released: any, path: string, wasRequired = false): string[] {
  if (today === undefined) return [`${path} is gone`];
  const { anyOf, oneOf, ...common } = today;
  if (anyOf ?? oneOf) {
    const each: string[][] = (anyOf ?? oneOf).map((choice: any) =>
      argumentBreaks({ ...common, ...choice }, released, path, wasRequired)
    );
    return each.some((breaks) => breaks.length === 0) ? [] : each.flat();
  }

  const changed: string[] = [];
  const limits = (keyword: string, takesAsMuch: (is: any, was: any) => boolean) => {
    const [is, was] = [today[keyword], released[keyword]];
    if (is !== undefined && (was === undefined || !takesAsMuch(is, was))) changed.push(keyword);
  };
  limits("type", (is, was) => hasTypes(is, was));
  limits("enum", (is, was) => hasAll(is, was));
  for (const keyword of LOWER_BOUNDS) limits(keyword, (is, was) => is <= was);
  for (const keyword of UPPER_BOUNDS) limits(keyword, (is, was) => is >= was);
  for (const keyword of OTHER_LIMITS) limits(keyword, isDeepStrictEqual);
  if (today.additionalProperties === false) limits("additionalProperties", isDeepStrictEqual);
  if (!hasAll(released.required ?? [], today.required ?? [])) changed.push("required");
  // No released call left a required argument out, and a flag that is left out is false.
  const isHarmless = released.default === undefined && (wasRequired || today.default === false);
  if (!isHarmless && !isDeepStrictEqual(today.default, released.default)) changed.push("default");

  return [
    ...changed.map((keyword) => change(path, keyword, today, released)),
    ...today.items === undefined ? [] : argumentBreaks(today.items, released.items ?? {}, `${path}[]`),
    ...Object.entries(released.properties ?? {}).flatMap(([key, schema]) =>
      argumentBreaks(today.properties?.[key], schema, `${path}.${key}`, released.required?.includes(key))
    ),
  ];
}

/** What the released schema of a result promised, and today's does not. */
export function resultBreaks(today: any, released: any, path: string): string[] {
  if (today === undefined) return [`${path} is gone`];
  const changed: string[] = [];
  if (released.type !== undefined && !hasTypes(released.type, today.type)) changed.push("type");
  if (today.enum !== undefined && !hasAll(today.enum, released.enum ?? [])) changed.push("enum");
  if (!hasAll(today.required ?? [], released.required ?? [])) changed.push("required");
  return [
    ...changed.map((keyword) => change(path, keyword, today, released)),
    ...released.items === undefined ? [] : resultBreaks(today.items, released.items, `${path}[]`),
    ...Object.entries(released.properties ?? {}).flatMap(([key, schema]) =>
      resultBreaks(today.properties?.[key], schema, `${path}.${key}`)
    ),
  ];
}

/** What breaks a caller of these released tools, among the tools that `tools/list` gives today. */
export function toolBreaks(today: any[], released: any[]): string[] {
  return released.flatMap(({ name, tags = [], inputSchema, outputSchema }) => {
    const tool = today.find((it) => it.name === name);
    if (tool === undefined) return [`${name} is gone`];
    return [
      ...tags.filter((tag: string) => !tool.tags?.includes(tag)).map((tag: string) => `${name} lost the tag ${tag}`),
      ...argumentBreaks(tool.inputSchema, inputSchema, `${name} arguments`),
      ...resultBreaks(tool.outputSchema, outputSchema, `${name} result`),
    ];
  });
}

function hasAll(list: unknown[], items: unknown[]) {
  return items.every((item) => list.includes(item));
}

function hasTypes(wider: string | string[], narrower: string | string[] | undefined) {
  const types = [wider].flat();
  return hasAll(types.includes("number") ? [...types, "integer"] : types, [narrower].flat());
}

function change(path: string, keyword: string, today: any, released: any) {
  return `${path}: ${keyword} is ${JSON.stringify(today[keyword])}, and was ${JSON.stringify(released[keyword])}`;
}
