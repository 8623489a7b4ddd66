import { bindTemplate, fill } from "../actions/fill.ts";
import type { Prompt } from "../host/catalog.ts";
import { paramsSchema } from "../schema/json_schema.ts";
import { argumentReader } from "../service/arguments.ts";
import { defined } from "../text/json.ts";
import { percentEncoded } from "../text/uri_template.ts";
import type { PromptEntry } from "./manifest.ts";

/** Prepares a prompt's messages, to be filled with its arguments. A checked prompt has no variables. */
export function manifestPrompt(
  name: string,
  { description, params, text, messages = [{ text }] }: PromptEntry,
): Prompt {
  const inputSchema = paramsSchema(params);
  const prepared = messages.map((it) => ({ ...it, template: bindTemplate(it.text ?? it.resource!, undefined) }));
  return {
    descriptor: defined({ name, description, inputSchema }),
    readArguments: argumentReader(inputSchema),
    render: (args) =>
      prepared.map(({ role = "user", resource, template }) => {
        if (resource === undefined) return { role, text: fill(template, args) };
        // A placeholder that stands alone is the whole URI. Among other text, it is one piece of it.
        return { role, uri: fill(template, args, template.length === 1 ? undefined : percentEncoded) };
      }),
  };
}
