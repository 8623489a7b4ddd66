/** The keywords of a JSON Schema that we look at ourselves. The validator knows the rest. */
export interface JsonSchema {
  type?: string | string[];
  description?: string;
  default?: unknown;
  enum?: unknown[];
  const?: unknown;
  properties?: Record<string, JsonSchema>;
  required?: string[];
  additionalProperties?: boolean | JsonSchema;
  items?: JsonSchema;
  [keyword: string]: unknown;
}

/** Named parameters in short: a type name or a schema each, required unless it has a `default` or is `optional`. */
export type Params = Record<string, string | JsonSchema>;

/** The object schema that `params` stands for. It refuses unknown arguments. */
export function paramsSchema(params: Params = {}): JsonSchema {
  const properties: [string, JsonSchema][] = [];
  const required: string[] = [];
  for (const [name, param] of Object.entries(params)) {
    const { optional, ...schema } = typeof param === "string" ? { type: param } as JsonSchema : param ?? {};
    properties.push([name, schema]);
    if (optional !== true && schema.default === undefined) required.push(name);
  }
  return {
    type: "object",
    properties: Object.fromEntries(properties),
    ...(required.length > 0 && { required }),
    additionalProperties: false,
  };
}

/** The types that a schema names, which may be none. */
export function typesOf(schema: JsonSchema | undefined): string[] {
  return [schema?.type ?? []].flat();
}

/** Remembers what `derive` gives for each schema, for as long as that schema lives. */
export function oncePerSchema<T>(derive: (schema: JsonSchema) => T): (schema: JsonSchema) => T {
  const known = new WeakMap<JsonSchema, T>();
  return (schema) => {
    if (!known.has(schema)) known.set(schema, derive(schema));
    return known.get(schema)!;
  };
}
