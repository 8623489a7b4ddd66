import type { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import type { Service } from "../service/service.ts";
import { defined, isObject, type JsonObject } from "../text/json.ts";
import type { Step } from "./step.ts";

/**
 * The result of input to a paused game that had not answered in time, once the game has run twice as long again. Released
 * hosts gave it that time by themselves, and steps that were written for them count on it. They had no engines.
 */
export async function afterOvertime(result: unknown, step: Step, service: Service, call: Call): Promise<unknown> {
  if (!isObject(result) || typeof result.ranFor !== "number" || step.args?.peek || "frame" in result) return undefined;
  const { changed, settled, hint: _, ...rest } = result;
  if (changed !== false && settled !== false) return undefined;
  const { look, read, styles } = step.args ?? {};
  const args = defined({ until: "settled", timeout: Math.min(2 * result.ranFor, 10), look, read, styles });
  try {
    const { matched: _, ...later } = await call.withInner((it) =>
      service.tools.call("screen/wait", args, it)
    ) as JsonObject;
    return { ...rest, ...later, ranFor: result.ranFor + Number(later.ranFor) };
  } catch (error) {
    // The role may not wait, and then the step's own failure says more.
    call.throwIfCancelled();
    if (!(error instanceof HostError)) throw error;
  }
}
