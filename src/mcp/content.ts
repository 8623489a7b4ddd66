import type { ContentBlock, ReadResourceResult } from "@modelcontextprotocol/server";
import type { ResourceContent } from "../service/service.ts";
import { defined } from "../text/json.ts";

/** An image or a sound, if that is what the type and the base64 data are. */
export function mediaBlock(mimeType: unknown, data: unknown): ContentBlock | undefined {
  if (typeof mimeType !== "string" || typeof data !== "string") return undefined;
  const [type] = mimeType.split("/");
  if (type !== "image" && type !== "audio") return undefined;
  const unwrapped = data.replace(/[\r\n]/g, "");
  const isBase64 = unwrapped !== "" && unwrapped.length % 4 === 0 && /^[A-Za-z0-9+/]*={0,2}$/.test(unwrapped);
  return isBase64 ? { type, mimeType, data: unwrapped } : undefined;
}

/** What a read has given, as MCP carries it. */
export function resourceContents(
  uri: string,
  { content, mimeType, encoding }: ResourceContent,
): ReadResourceResult["contents"][number] {
  if (typeof content !== "string") {
    return { uri, mimeType: mimeType ?? "application/json", text: JSON.stringify(content ?? null) };
  }
  return defined({ uri, mimeType, ...(encoding === "base64" ? { blob: content } : { text: content }) });
}
