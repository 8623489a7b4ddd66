import type { ResourceContent } from "../service/service.ts";
import { bytes } from "../text/units.ts";
import type { Output } from "./action.ts";
import { bareType, base64, imageType } from "./media.ts";
import { cut, type ResultShape } from "./result.ts";
import type { ResultKeys } from "./result_keys.ts";

/**
 * A resource's content: the text or the bytes as they are, or the JSON value that `output` or a pattern asks for.
 * GABP has no flag for content that was cut, so text is cut only at a `max_output` of its own, and then says so.
 */
export function resourceContent(
  output: Output,
  entry: ResultKeys & { mime_type?: string },
  shape: ResultShape,
): ResourceContent {
  if (entry.output === "image") {
    const { mimeType, data } = shape.shape(output) as { mimeType: string; data: string };
    return { content: data, mimeType: entry.mime_type ?? mimeType, encoding: "base64" };
  }
  if ((entry.output ?? "text") !== "text" || entry.match !== undefined || entry.match_all !== undefined) {
    return { content: shape.shape(output), mimeType: entry.mime_type ?? "application/json" };
  }

  const mimeType = entry.mime_type ?? imageType(output) ?? bareType(output.mimeType);
  const { text: written, wasReplaced } = shape.decode(output);
  const isSaidToBeText = entry.output === "text" || entry.encoding !== undefined || output.wasReplaced !== undefined;
  const isBinary = !isSaidToBeText && (wasReplaced || written.includes("\0"));
  if (isBinary || entry.max_output === undefined) shape.requireWhole(output);
  if (isBinary) {
    return { content: base64(output.bytes), mimeType: mimeType ?? "application/octet-stream", encoding: "base64" };
  }
  const text = shape.shown(written);
  shape.checkForFailure(written, text, output);
  if (wasReplaced) shape.warnOfReplaced(written);
  const kept = entry.max_output === undefined ? text : cut(text, bytes(entry.max_output));
  const content = output.overflowed || kept.length < text.length ? `${kept}\n[truncated]` : text;
  return { content, mimeType: mimeType ?? "text/plain", encoding: "utf-8" };
}
