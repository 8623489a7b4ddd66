import { MOST_PIXELS, type Picture } from "../../picture/picture.ts";
import { HostError } from "../../service/host_error.ts";
import type { Key } from "../../text/key_names.ts";
import { playBack, type Played } from "../playback.ts";
import type { Act, Acted } from "../player.ts";
import { isText, requirePicture, type ScaledFrame } from "../scaled_frame.ts";
import type { Button } from "../screen.ts";
import { stripOf } from "../strip.ts";
import { type Step, stepsOf, type TimedInput } from "../timeline.ts";
import type { ToolSettings } from "./params.ts";
import { inputTool, type ScreenTool } from "./screen_tool.ts";

const LONGEST_SECONDS = 600;
const LONGEST_MOVE = 10_000;
const NUMBER = { type: "number" } as const;

/** One of `inputs`, as it is given. */
interface Given {
  at: number;
  key?: string;
  button?: Button;
  hold?: number;
  x?: number;
  y?: number;
  move?: number[];
  scroll?: number;
}

export const play: ScreenTool = (settings) => {
  const isWindow = settings.kind === "window";
  return inputTool(settings, {
    name: "screen/play",
    what: "Play timed inputs that may overlap, as to jump while running.",
    params: {
      inputs: {
        type: "array",
        minItems: 1,
        maxItems: 10_000,
        description: `Each has at (seconds), and a key or button (hold seconds, or a tap), a point x, y${
          isWindow ? ", or a relative move [dx, dy]" : ""
        }.`,
        items: {
          type: "object",
          required: ["at"],
          additionalProperties: false,
          properties: {
            at: { ...NUMBER, minimum: 0 },
            key: { type: "string" },
            button: { enum: ["left", "middle", "right"] },
            hold: { ...NUMBER, minimum: 0 },
            x: NUMBER,
            y: NUMBER,
            scroll: { type: "integer", minimum: -200, maximum: 200 },
            ...isWindow && { move: { type: "array", items: NUMBER, minItems: 2, maxItems: 2 } },
          },
        },
      },
      strip: {
        type: "integer",
        minimum: 1,
        maximum: 16,
        optional: true,
        description: `Return this many evenly spaced moments${isWindow ? " as one picture, not to point in" : " too"}.`,
      },
    },
    prepare(args): Act {
      const inputs = (args.inputs as unknown as Given[]).map((it, index) => about(index, () => timed(it, settings)));
      return async (gesture, frame) => {
        const { strip = 0 } = args;
        if (strip > 0) requirePicture(frame.frame);
        // The moments are kept whole until the end.
        if (strip * frame.frame.width * frame.frame.height > MOST_PIXELS) {
          throw new HostError("bad-arguments", `the window is too large for a strip of ${strip}: ask for fewer`);
        }
        const steps = stepsOf(
          inputs.map((it, index) => about(index, () => inFrame(it, frame))),
          gesture.screen.strokeMs,
        );
        requireAllowed(steps, settings);
        const lookTimes = Array.from({ length: strip }, (_, index) => steps.at(-1)!.at * (index + 1) / strip);
        return resultOf(await playBack(gesture, steps, lookTimes));
      };
    },
  });
};

function timed({ at, key, button, hold, x, y, move, scroll }: Given, { allowed }: ToolSettings): TimedInput {
  const [isPress, isMove] = [(key ?? button) !== undefined, (x ?? y ?? move ?? scroll) !== undefined];
  const faults: [boolean, string][] = [
    [!isPress && !isMove, `it does nothing: give "key", "button", "x" and "y", or "move"`],
    [(x === undefined) !== (y === undefined), `give both "x" and "y"`],
    [move !== undefined && x !== undefined, `give either "x" and "y", or "move"`],
    [hold !== undefined && !isPress, `"hold" needs a "key" or a "button"`],
    [at + (hold ?? 0) > LONGEST_SECONDS, `it ends after ${LONGEST_SECONDS}s: "at" and "hold" are in seconds`],
    [Math.hypot(...move ?? []) > LONGEST_MOVE, `"move" is longer than ${LONGEST_MOVE} pixels: split it`],
  ];
  for (const [isFault, fault] of faults) if (isFault) throw new HostError("bad-arguments", fault);
  const from = Math.round(at * 1000);
  return {
    at: from,
    keys: key === undefined ? [] : allowed.chord(key, "key"),
    button,
    holdMs: hold ? Math.round((at + hold) * 1000) - from : undefined,
    point: x === undefined ? undefined : { x, y: y! },
    distance: move && { x: move[0], y: move[1] },
    notches: scroll,
  };
}

function inFrame({ point, distance, ...input }: TimedInput, frame: ScaledFrame): TimedInput {
  return { ...input, point: point && frame.point(point), distance: distance && frame.distance(distance) };
}

/** Judges the keys that are down together as a chord. */
function requireAllowed(steps: readonly Step[], { allowed }: ToolSettings): void {
  const down = new Set<Key>();
  const keySteps = steps.filter((it) => "key" in it);
  keySteps.forEach(({ key, isDown, at, input }, index) => {
    down[isDown ? "add" : "delete"](key);
    // A listed chord may begin with a key that is not allowed by itself.
    const isHalfWay = keySteps[index + 1]?.isDown && keySteps[index + 1].at === at;
    if (isDown && !isHalfWay) about(input, () => allowed.together([...down]), ` at ${at / 1000}s`);
  });
}

/** Says in an error which input it is about. */
function about<T>(index: number, work: () => T, when = ""): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof HostError ? new HostError(error.kind, `inputs[${index}]${when}: ${error.message}`) : error;
  }
}

function resultOf({ moments, late, unsent }: Played): Acted {
  const hint = unsent !== undefined
    ? `inputs[${unsent}] and those after it were not sent.`
    : late && `inputs[${late.input}] came ${seconds(late.byMs)}s late.`;
  const more = { ...hint && { hint } };
  if (moments.length === 0) return { more };
  if (isText(moments[0].frame)) {
    const texts = moments.map(({ at, frame }) => ({
      at: seconds(at),
      text: isText(frame) ? frame.rows.join("\n").trimEnd() : "",
    }));
    return { more: { ...more, moments: texts } };
  }
  const frame = stripOf(moments.map((it) => it.frame as Picture));
  return { frame, more: { ...more, moments: moments.map(({ at }) => seconds(at)) } };
}

function seconds(milliseconds: number): number {
  return Math.round(milliseconds / 10) / 100;
}
