import type { JsonSchema } from "../schema/json_schema.ts";
import { typedText } from "../schema/typed_text.ts";
import { defined } from "../text/json.ts";
import { uriMatcher } from "../text/uri_template.ts";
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
  /** As the trait of a tool. */
  needsGame?: boolean;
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

export function defineResource(spec: ResourceSpec): Resource {
  const { uri, description, mimeType, inputSchema = {} } = spec;
  const isTemplate = uri.includes("{");
  const readArguments = argumentReader(inputSchema);
  return {
    spec,
    isTemplate,
    descriptor: defined({ uri, name: spec.name ?? uri.replace(/^[^:]*:\/*/, ""), description, mimeType }),
    match: isTemplate ? uriMatcher(uri) : () => undefined,
    readVariables(variables: Arguments): Arguments {
      // Roles allow URIs by their beginning, which a step upwards would make meaningless.
      if (Object.values(variables).flat().some((value) => String(value).split(/[/\\]/).includes(".."))) {
        throw new HostError("outside", `it leads outside what ${uri} may read`);
      }
      return readArguments(typedText(variables, inputSchema) as Arguments);
    },
  };
}
