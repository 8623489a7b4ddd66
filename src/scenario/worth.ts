// Whether a step says anything of the game, beyond that its call has succeeded.
import { type Traits, traitsOf } from "../service/traits.ts";
import { checksIn } from "../steps/checks.ts";
import { channelOf } from "../steps/kinds.ts";
import { namesKey, type Step } from "../steps/step.ts";
import { isObject, partAt } from "../text/json.ts";

/** What a screen tool or an engine says of the call itself. Any game gives the same. */
const OF_THE_CALL = ["width", "height", "mimeType", "ranFor", "frame"];
/** Waits that any game meets, also one that has hung. */
const MET_BY_ANY = ["timeout", "still"];

/** Of a step that has held, with its result and its tool's traits. The steps inside a `repeat` count for themselves. */
export function checksSomething(step: Step, result: unknown, traits: Traits = {}): boolean {
  const { args = {}, error, looks_like, threshold = 0 } = step;
  if (error !== undefined || channelOf(step) !== undefined) return true;
  if (looks_like !== undefined && threshold < 1) return true;
  if (traits.takesSteps && Array.isArray(args.steps)) {
    const checks = (inner: Step, at: number): boolean =>
      "repeat" in inner ||
      checksSomething(inner, partAt(result, ["results", `${at}`]), traitsOf({ name: inner.call ?? "" }));
    if (args.steps.some(checks)) return true;
  }

  const given = isObject(result) ? result : {};
  // The input has had to find its text or its image.
  if (traits.isInput && "at" in given) return true;
  const waitKey = traits.success?.values === undefined ? traits.success?.key : undefined;
  const isForTime = MET_BY_ANY.some((it) => it === (isObject(args.wait) ? args.wait : args).until);
  if (waitKey !== undefined && waitKey in given && !isForTime && !namesKey(step, waitKey)) return true;

  const isOfScreen = traits.recordAs === "screen" || traits.recordAs === "look" || "mimeType" in given ||
    "watch" in given;
  const idle = [...isOfScreen ? OF_THE_CALL : [], ...isForTime ? [waitKey] : []];
  return keysNamedBy(step).some((key) => !idle.includes(key));
}

/** The keys of the result for which `expect` or `check` has a condition, with "" for the whole. */
function keysNamedBy({ expect, check = {} }: Step): string[] {
  const isCondition = (value: unknown): boolean =>
    isObject(value) ? Object.values(value).some(isCondition) : value !== undefined;
  const expected = Object.entries(isObject(expect) ? expect : { "": expect }).filter(([, it]) => isCondition(it));
  // This is how a step says that a wait may end either way.
  const checked = checksIn(check).filter(({ schema }) => JSON.stringify(schema) !== `{"type":"boolean"}`);
  return [...expected.map(([key]) => key), ...checked.map(({ keys }) => keys[0].split(".")[0])];
}
