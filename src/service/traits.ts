// What a tool says of itself, so that nothing has to know it by its name.
import { isObject, own } from "../text/json.ts";
import { listOf, quote } from "../text/wording.ts";
import type { Call } from "./call.ts";
import type { Shortfall } from "./call_notes.ts";
import type { Service } from "./service.ts";

/** How a call of a tool becomes a step of a recording, if not as a call that expects its whole result. */
export type RecordAs =
  /** It looks at the host, and would say something else in each run. */
  | "nothing"
  /** It waits for what other calls have set going, so the step waits for the event or the task that it found. */
  | "event"
  | "task"
  /** Only the game's state is the same in each run. */
  | "state"
  /** It gives the screen: as all that it is called for, or as what came of it. */
  | "look"
  | "screen"
  /** It runs an engine's frames, and gives no screen. */
  | "frames";

export interface Traits {
  /** False if it works while the game is held, or runs the game's clock itself. Only the host asks, so it is no tag. */
  needsGame?: boolean;
  /** For a tool that tells of a failure in its result: the key, and its good values. Without any, it must be true. */
  success?: { key: string; values?: string[] };
  /** For a tool that gives another's result: its `success`, given a way to find that of any tool. The catalog asks. */
  borrowSuccess?(successOf: (tool: string) => Traits["success"]): Traits["success"];
  /** Whether it presses keys or works the pointer. */
  isInput?: boolean;
  /** Whether it makes the calls that its argument `steps` lists. */
  takesSteps?: boolean;
  recordAs?: RecordAs;
}

const PREFIX = "trait:";

/**
 * What the first releases knew by name. Their hosts tag no traits, and neither do the manifests and adapters that were
 * written for them, whose own `screen/…` tools stand in for ours. A new tool never gets a row.
 */
const RELEASED: Record<string, Traits> = {
  "host/wait": { success: { key: "matched" } },
  "host/task": { success: { key: "status", values: ["working", "completed", "cancelled"] } },
  "host/batch": { takesSteps: true },
  "screen/look": { recordAs: "look" },
  "screen/wait": { recordAs: "screen", success: { key: "matched" } },
  "screen/*": { recordAs: "screen", isInput: true },
};

/** GABP's descriptors take no new keys, so traits travel as tags: `trait:input`, `trait:success=matched`. */
export function traitTags({ success, isInput, takesSteps, recordAs }: Traits): string[] {
  return [
    success && `success=${[success.key, ...success.values ?? []].join(",")}`,
    isInput && "input",
    takesSteps && "steps",
    recordAs && `record=${recordAs}`,
  ].flatMap((word) => word ? PREFIX + word : []);
}

/** The traits in a tool's descriptor. */
export function traitsOf({ name, tags = [] }: { name: string; tags?: readonly string[] }): Traits {
  const words = new Map<string, string>();
  for (const tag of tags.filter((it) => it.startsWith(PREFIX))) {
    const [word, value = ""] = tag.slice(PREFIX.length).split("=");
    words.set(word, value);
  }
  if (words.size === 0) return own(RELEASED, name) ?? own(RELEASED, name.replace(/\/.*/s, "/*")) ?? {};
  const [key, ...values] = words.get("success")?.split(",") ?? [];
  return {
    success: key ? { key, values: values.length > 0 ? values : undefined } : undefined,
    isInput: words.has("input"),
    takesSteps: words.has("steps"),
    recordAs: words.get("record") as RecordAs | undefined,
  };
}

/** How a result tells of its tool's failure, if it does. One that lacks the key does not. */
export function shortfallIn(result: unknown, success: Traits["success"]): Shortfall | undefined {
  if (success === undefined || !isObject(result) || !(success.key in result)) return undefined;
  const { key, values = [true] } = success;
  if (values.some((value) => value === result[key])) return undefined;
  return { key, cause: `${quote(key)} is not ${listOf(values.map((value) => quote(value)), "or")}` };
}

/** Whether a call with these arguments holds or presses anything. A step of an engine's may only let frames pass. */
export function pressesAnything({ recordAs }: Traits, args: unknown): boolean {
  return recordAs !== "frames" || (isObject(args) && (args.keys ?? args.actions) !== undefined);
}

/** The tags that say something to a person or a model. */
export function plainTags(tags: readonly string[] = []): string[] {
  return tags.filter((tag) => !tag.startsWith(PREFIX));
}

/** Looks up the traits of a service's tools, once for each. One that has just gone is known only by its name. */
export function traitsFinder({ tools }: Service): (name: string, call: Call) => Promise<Traits> {
  const known = new Map<string, Traits>();
  return async (name, call) => {
    const describe = (): Promise<{ name: string }> =>
      call.withInner((it) => tools.get(name, it)).catch(() => ({ name }));
    if (!known.has(name)) known.set(name, traitsOf(await describe()));
    return known.get(name)!;
  };
}
