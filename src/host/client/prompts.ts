import { typedText } from "../../schema/typed_text.ts";
import type { Arguments } from "../../service/call.ts";
import type { PromptMessage, PromptService } from "../../service/service.ts";
import { needsGame } from "../requests/requests.ts";
import type { Client } from "./client.ts";
import { readResource } from "./resource_reads.ts";

/** Prompts for one client. */
export function promptService(client: Client): PromptService {
  return {
    list: () => Promise.resolve(client.visible(client.host.catalog.prompts).map((prompt) => prompt.descriptor)),
    get: (name, given, call) =>
      client.perform("prompt", name, given, call, async () => {
        const { catalog, catalog: { prompts }, game } = client.host;
        const prompt = prompts.get(name);
        if (prompt === undefined) throw client.unknownName("bad-arguments", "prompt", name, prompts.keys());
        client.require(name);
        const args = prompt.readArguments(typedText(given, prompt.descriptor.inputSchema) as Arguments);
        const messages: PromptMessage[] = [];
        for (const message of prompt.render(args)) {
          if ("text" in message) {
            messages.push(message);
          } else {
            const { role, uri } = message;
            const done = needsGame({ what: "read", name: uri }, catalog) ? game.letGameRun() : undefined;
            messages.push({ role, resource: { uri, ...await readResource(client, uri, call).finally(done) } });
          }
        }
        return messages;
      }),
  };
}
