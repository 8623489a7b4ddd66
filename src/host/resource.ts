import { UriTemplateMatcher } from "uri-template-matcher";
import type { JsonSchema } from "../schema/json_schema.ts";
import { typedText } from "../schema/typed_text.ts";
import { defined } from "../text/json.ts";
import { type ArgumentReader, argumentReader } from "./arguments.ts";
import type { Arguments, Call } from "./call.ts";
import { HostError } from "./host_error.ts";
import type { ResourceContent, ResourceDescriptor } from "./service.ts";

/** What the manifest or an adapter says about a resource. A `uri` with `{variables}` is an RFC 6570 template. */
export interface ResourceSpec {
  uri: string;
  name?: string;
  description?: string;
  mimeType?: string;
  /** For a template's variables. */
  inputSchema?: JsonSchema;
  /** Milliseconds. */
  timeout?: number;
  read(uri: string, variables: Arguments, call: Call): Promise<ResourceContent>;
}

/** A resource or a template of resources, prepared for reads. */
export interface Resource {
  readonly spec: ResourceSpec;
  readonly descriptor: ResourceDescriptor;
  readonly isTemplate: boolean;
  /** The variables that make the template spell `uri`, if any do. */
  match(uri: string): Arguments | undefined;
  readonly readVariables: ArgumentReader;
}

const URI = /^[a-z][a-z0-9+.-]*:(?:[\w\-.~:/?#@!$&'()*+,;=]|%[0-9a-f]{2})+$/i;
const EXPRESSION = /\{([+#./;?&]?)([\w,*]+)\}/g;
// Matching backtracks, so its input is kept short.
const LONGEST_URI = 2048;

/** Whether the text is a URI, or a template that expands to one. */
export function isUriOrTemplate(text: string): boolean {
  return URI.test(text.replace(EXPRESSION, "x"));
}

/** The variables of a URI template. Those of the query may be left out. */
export function templateVariables(uri: string): { name: string; optional: boolean }[] {
  return [...uri.matchAll(EXPRESSION)].flatMap(([, operator, names]) =>
    names.replaceAll("*", "").split(",").map((name) => ({ name, optional: operator === "?" || operator === "&" }))
  );
}

export function defineResource(spec: ResourceSpec): Resource {
  const { uri, description, mimeType, inputSchema = {} } = spec;
  const isTemplate = uri.includes("{");
  const readArguments = argumentReader(inputSchema);
  return {
    spec,
    isTemplate,
    descriptor: defined({ uri, name: spec.name ?? uri.replace(/^[^:]*:\/*/, ""), description, mimeType }),
    match: isTemplate ? templateMatcher(uri) : () => undefined,
    readVariables(variables: Arguments): Arguments {
      // Roles allow URIs by their beginning, which a step upwards would make meaningless.
      if (Object.values(variables).flat().some((value) => String(value).split(/[/\\]/).includes(".."))) {
        throw new HostError("outside", `it leads outside what ${uri} may read`);
      }
      return readArguments(typedText(variables, inputSchema) as Arguments);
    },
  };
}

/** The library gives a variable nothing when a query follows it, as in `{x}{?layer}`, so the query is matched apart. */
function templateMatcher(template: string): Resource["match"] {
  const [query = ""] = /\{\?[^}]*\}(?:\{&[^}]*\})*$/.exec(template) ?? [];
  const queryNames = templateVariables(query).map(({ name }) => name);
  const matcher = new UriTemplateMatcher();
  matcher.add(template.slice(0, template.length - query.length));
  return (uri) => {
    const split = query !== "" && uri.includes("?") ? uri.indexOf("?") : uri.length;
    const given = [...new URLSearchParams(uri.slice(split))];
    if (uri.length > LONGEST_URI || given.some(([name]) => !queryNames.includes(name))) return undefined;
    try {
      const variables = matcher.match(uri.slice(0, split))?.params;
      return variables && { ...variables, ...Object.fromEntries(given) };
    } catch {
      // A broken percent escape.
      return undefined;
    }
  };
}
