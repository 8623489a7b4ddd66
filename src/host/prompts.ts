import { typedText } from "../schema/typed_text.ts";
import type { ArgumentReader } from "./arguments.ts";
import type { Arguments } from "./call.ts";
import type { Caller } from "./caller.ts";
import { readResource } from "./resource_reads.ts";
import type { PromptDescriptor, PromptMessage, PromptService } from "./service.ts";
import { unknownName } from "./tool_calls.ts";

/** A prompt from the manifest. Each message is text, or the URI of a resource to put in its place. */
export interface Prompt {
  descriptor: PromptDescriptor;
  readArguments: ArgumentReader;
  render(args: Arguments): ({ role: PromptMessage["role"] } & ({ text: string } | { uri: string }))[];
}

/** Prompts for one client. */
export function promptService(caller: Caller): PromptService {
  return {
    list: () => Promise.resolve(caller.visible(caller.host.catalog.prompts).map((prompt) => prompt.descriptor)),
    get: (name, given, call) =>
      caller.perform("prompt", name, given, call, async () => {
        const { prompts } = caller.host.catalog;
        const prompt = prompts.get(name);
        if (prompt === undefined) throw unknownName(caller, "bad-arguments", "prompt", name, prompts.keys());
        caller.require(name);
        const args = prompt.readArguments(typedText(given, prompt.descriptor.inputSchema) as Arguments);
        const messages: PromptMessage[] = [];
        for (const message of prompt.render(args)) {
          if ("text" in message) {
            messages.push(message);
          } else {
            const { role, uri } = message;
            messages.push({ role, resource: { uri, ...await readResource(caller, uri, call) } });
          }
        }
        return messages;
      }),
  };
}
