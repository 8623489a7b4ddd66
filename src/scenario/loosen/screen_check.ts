// What a step looks for on the screen, and how to ask for a part of that.
import { HostError } from "../../service/host_error.ts";
import { namesKey, type Step } from "../../steps/step.ts";
import { defined, isObject, type JsonObject, partAt } from "../../text/json.ts";
import { milliseconds } from "../../text/units.ts";
import { quote } from "../../text/wording.ts";
import { without } from "./removals.ts";

export type Ask = (tool: string, args: JsonObject) => Promise<JsonObject>;
export type Point = { x: number; y: number };

export const WAIT = "screen/wait";
const DEFAULT_SECONDS = { wait: 10, aim: 5 };
const NOT_FOUND = /\bno (text|match) |is there \d+ times/;
const POLL_SECONDS = 0.2;

/** How a try has ended. `result` throws where the step would have failed with an error. */
export interface Answer {
  isMet: boolean;
  result(): JsonObject;
}

export interface ScreenCheck {
  /** Texts that may go one by one, or else the name of the one thing that is sought. */
  sought: string[];
  areTexts: boolean;
  /** Whether it waits for them to go. */
  isGone?: boolean;
  /** The step's own timeout. */
  seconds: number;
  /** Makes the step's call, which has the arguments `sent`, for some of what it seeks. */
  attempt(sent: JsonObject, some: string[], seconds: number, ask: Ask): Promise<Answer>;
  /** For a wait: looks for some of it again, with no input. */
  again?(sent: JsonObject, some: string[], seconds: number, ask: Ask): Promise<boolean>;
  /** A result with which the replay goes on after a miss. */
  passOver(sent: JsonObject, missed: Answer, ask: Ask): Promise<JsonObject> | JsonObject;
  /** The step that seeks only some of it, if anything is left of the step. */
  narrowed(step: Step, some: string[]): Step | undefined;
  /** What stands in for it, for the user. */
  instead?: string;
}

/** `point` is where the step's input was given in the play. */
export function screenChecksOf(step: Step, point: Point | undefined): ScreenCheck[] {
  const { call = "", args = {}, expect, check, error, looks_like, within, source } = step;
  if (source || !call.startsWith("screen/") || (error ?? looks_like) !== undefined) return [];
  if (JSON.stringify([args, expect]).includes("{{")) return [];
  const text = partAt(expect, ["text"]);
  if (call === "screen/look") {
    const isCells = args.region !== undefined && within !== undefined && typeof text === "string" && !check;
    return isCells ? [cellsCheck(args.region, text, milliseconds(within) / 1000)] : [];
  }
  if (within !== undefined) return [];
  const wait = call === WAIT ? args : args.wait;
  const mustMatch = !namesKey({ check }, "matched") && partAt(expect, ["matched"]) !== false;
  const seeks = isObject(wait) && ["text", "texts", "pattern", "image"].some((key) => key in wait);
  return [
    ...point && ("text" in args || "image" in args) ? [aimCheck(call, args, point)] : [],
    ...seeks && mustMatch ? [waitCheck(call, wait)] : [],
  ];
}

function waitCheck(call: string, wait: JsonObject): ScreenCheck {
  const texts = (wait.texts ?? (wait.text === undefined ? undefined : [wait.text])) as string[] | undefined;
  const waitIn = (args: JsonObject): JsonObject => call === WAIT ? args : args.wait as JsonObject;
  const withWait = (args: JsonObject, it?: JsonObject): JsonObject =>
    call === WAIT ? it! : defined({ ...args, wait: it });
  const seeking = (given: JsonObject, some: string[]): JsonObject => {
    const { text: _, texts: __, ...others } = given;
    if (texts === undefined) return given;
    return "text" in given && some.length === 1 ? { ...given, text: some[0] } : { texts: some, ...others };
  };
  return {
    sought: texts ?? ["pattern" in wait ? `the pattern ${quote(wait.pattern)}` : pictureName(wait)],
    areTexts: texts !== undefined,
    isGone: wait.gone === true,
    seconds: Number(wait.timeout ?? DEFAULT_SECONDS.wait),
    async attempt(sent, some, timeout, ask): Promise<Answer> {
      const result = await ask(call, withWait(sent, { ...seeking(waitIn(sent), some), timeout }));
      return { isMet: result.matched !== false, result: () => result };
    },
    again: async (sent, some, timeout, ask) =>
      (await ask(WAIT, { ...seeking(waitIn(sent), some), timeout, look: false, read: false })).matched === true,
    passOver: (_, missed) => ({ ...missed.result(), matched: true }),
    narrowed(step, some): Step | undefined {
      if (some.length > 0) return { ...step, args: withWait(step.args!, seeking(waitIn(step.args!), some)) };
      const rest = defined({ ...step, expect: without(step.expect, ["matched"]) });
      if (call !== WAIT) return { ...rest, args: withWait(step.args!) };
      // Its result is still needed.
      const args = defined({ until: "timeout", timeout: 0, look: wait.look, read: wait.read });
      return isUsed(rest) ? { ...rest, args } : undefined;
    },
  };
}

function aimCheck(call: string, args: JsonObject, point: Point): ScreenCheck {
  const atPoint = ({ text: _, image: _i, region: _r, index: _n, timeout: _t, ...others }: JsonObject): JsonObject => ({
    ...point,
    ...others,
  });
  return {
    sought: ["text" in args ? `the label ${quote(args.text)}` : pictureName(args)],
    areTexts: false,
    seconds: Number(args.timeout ?? DEFAULT_SECONDS.aim),
    attempt: (sent, _, timeout, ask) =>
      ask(call, { ...sent, timeout }).then((result) => ({ isMet: true, result: () => result }), (error) => {
        if (!(error instanceof HostError) || !NOT_FOUND.test(error.message)) throw error;
        return {
          isMet: false,
          result(): never {
            throw error;
          },
        };
      }),
    passOver: (sent, _, ask) => ask(call, atPoint(sent)),
    narrowed: (step, some) => some.length > 0 ? step : { ...step, args: atPoint(step.args!) },
    instead: `x = ${point.x}, y = ${point.y}`,
  };
}

/** A part of a terminal's board or map. */
function cellsCheck(region: unknown, text: string, seconds: number): ScreenCheck {
  return {
    sought: [`the cells ${quote(text, 40)} at ${JSON.stringify(region)}`],
    areTexts: false,
    seconds,
    async attempt(sent, _, timeout, ask): Promise<Answer> {
      for (const end = performance.now() + 1000 * timeout;;) {
        const result = await ask("screen/look", sent);
        const isMet = result.text === text;
        if (isMet || performance.now() >= end) return { isMet, result: () => result };
        // This also lets a paused game run.
        await ask(WAIT, { until: "timeout", timeout: POLL_SECONDS, look: false });
      }
    },
    passOver: (_, missed) => ({ ...missed.result(), text }),
    narrowed(step, some): Step | undefined {
      const rest = defined({ ...step, expect: without(step.expect, ["text"]) });
      return some.length > 0 ? step : isUsed(rest) ? rest : undefined;
    },
  };
}

function isUsed({ id, expect, check }: Step): boolean {
  return (id ?? expect ?? check) !== undefined;
}

function pictureName({ image }: JsonObject): string {
  const file = partAt(image, ["file"]);
  return file === undefined ? "the picture" : `the picture ${quote(file)}`;
}
