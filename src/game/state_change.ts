import type { StateChange } from "../host/service.ts";
import { isObject, type JsonObject } from "../text/json.ts";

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
