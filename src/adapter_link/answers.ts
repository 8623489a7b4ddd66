import type { ResourceContent, StateChange } from "../service/service.ts";
import { defined, isObject, type JsonObject } from "../text/json.ts";

/** An adapter's answer to `read`: text, `{mimeType, data}` in base64, GABP's own `{content, …}`, or any JSON value. */
export function contentOf(result: unknown, mimeType: string | undefined): ResourceContent {
  if (typeof result === "string") return { content: result, mimeType: mimeType ?? "text/plain", encoding: "utf-8" };
  const hasOnly = (...keys: string[]): boolean => Object.keys(result as object).every((key) => keys.includes(key));
  if (isObject(result)) {
    const type = typeof result.mimeType === "string" ? result.mimeType : mimeType;
    if (typeof result.data === "string" && typeof result.mimeType === "string" && hasOnly("data", "mimeType")) {
      return { content: result.data, mimeType: type, encoding: "base64" };
    }
    if ("content" in result && hasOnly("content", "mimeType", "encoding")) {
      const encoding = result.encoding === "base64"
        ? "base64"
        : typeof result.content === "string"
        ? "utf-8"
        : undefined;
      return defined({ content: result.content, mimeType: type, encoding });
    }
  }
  return { content: result, mimeType: mimeType ?? "application/json" };
}

/** An adapter's answer to `set`: GABP's own `{applied, errors}`, or anything else to say that all was applied. */
export function stateChangeOf(result: unknown, updates: JsonObject): Required<StateChange> {
  if (!isObject(result) || !("applied" in result || "errors" in result)) return { applied: updates, errors: [] };
  const errors = (Array.isArray(result.errors) ? result.errors : []).filter(isObject)
    .map(({ field, message }) => ({ field: String(field ?? ""), message: String(message ?? "") }));
  if (isObject(result.applied)) return { applied: result.applied, errors };
  const hasFailed = ([name]: [string, unknown]): boolean => errors.some(({ field }) => field === name);
  const isNothing = result.applied === false || Array.isArray(result.applied);
  return { applied: Object.fromEntries(Object.entries(updates).filter((it) => !isNothing && !hasFailed(it))), errors };
}
