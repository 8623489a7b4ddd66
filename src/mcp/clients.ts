import { CLIENT_INFO_META_KEY } from "@modelcontextprotocol/server";
import { isObject } from "../text/json.ts";

/** The `clientInfo.name` of Claude Code, of Codex, and of VS Code's builds, which give their product's name. */
const SHOW_ONLY_STRUCTURED = /^(claude-code|codex-mcp-client|Visual Studio Code|Code - OSS|VSCodium)\b/;

/** Whether a client shows its model a result's `structuredContent` in place of its `content`. */
export function hidesContent(client: string | undefined): boolean {
  return client !== undefined && SHOW_ONLY_STRUCTURED.test(client);
}

/** What a client calls itself in a message, if it does there. */
export function clientName(body: unknown): string | undefined {
  const params = isObject(body) && isObject(body.params) ? body.params : {};
  const info = params.clientInfo ?? (isObject(params._meta) ? params._meta[CLIENT_INFO_META_KEY] : undefined);
  return isObject(info) && typeof info.name === "string" ? info.name : undefined;
}
