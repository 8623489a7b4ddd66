import type { ContentBlock, GetPromptResult, Prompt } from "@modelcontextprotocol/server";
import type { Arguments, Call } from "../service/call.ts";
import type { PromptMessage, Service } from "../service/service.ts";
import { defined } from "../text/json.ts";
import { mediaBlock, resourceContents } from "./content.ts";

export async function listPrompts(service: Service, call: Call): Promise<Prompt[]> {
  return (await service.prompts.list(call)).map((
    { name, description, inputSchema: { properties = {}, required } },
  ) => ({
    name,
    description: description ?? name,
    arguments: Object.entries(properties).map(([name, { description }]) =>
      defined({ name, description, required: required?.includes(name) === true })
    ),
  }));
}

export async function getPrompt(service: Service, name: string, args: Arguments, call: Call): Promise<GetPromptResult> {
  const messages = await service.prompts.get(name, args, call);
  return { messages: messages.map((message) => ({ role: message.role, content: contentOf(message) })) };
}

function contentOf(message: PromptMessage): ContentBlock {
  if ("text" in message) return { type: "text", text: message.text };
  const { resource } = message;
  const media = resource.encoding === "base64" ? mediaBlock(resource.mimeType, resource.content) : undefined;
  return media ?? { type: "resource", resource: resourceContents(resource.uri, resource) };
}
