import type { AllowedKeys } from "../../screen/allowed_keys.ts";
import type { Gesture } from "../../screen/gesture.ts";
import { keyList } from "../../screen/tools/press.ts";
import type { Call } from "../../service/call.ts";
import { TIME_SLACK_MS } from "../../service/game_wait.ts";
import { HostError } from "../../service/host_error.ts";
import { typedTool } from "../../service/tool.ts";
import type { JsonObject } from "../../text/json.ts";
import type { Chord } from "../../text/key_names.ts";
import { advice } from "../../text/suggest.ts";
import { messageOf, quote } from "../../text/wording.ts";
import type { FrameClock, Moment } from "../frame_clock.ts";
import type { Inspector } from "../inspector.ts";
import { type EngineAccess, type EngineTool, PATH } from "./engine_tool.ts";
import { testOf } from "./until.ts";

const UNTIL_SECONDS = 10;
const NAMES = { type: ["array", "string"], items: { type: "string" }, maxItems: 32, optional: true } as const;

/** How far to run: so many frames, or so much time. */
interface Extent {
  unit: keyof Moment;
  length: number;
}

export const step: EngineTool = ({ kind, allowed, realtime }) =>
  typedTool({
    name: "engine/step",
    description: `${
      realtime ? "Wait for some frames" : "Run the game, which waits between your calls, for an exact number of frames"
    }, holding keys meanwhile. Returns the frame and the watched values, and no picture.`,
    traits: { needsGame: false, isInput: true, success: { key: "matched" }, recordAs: "frames" },
    params: {
      frames: { type: "integer", minimum: 0, maximum: 1_000_000, optional: true, description: "Default: 1." },
      seconds: { type: "number", minimum: 0, maximum: 10_000, optional: true, description: "Game time, for frames." },
      keys: { ...NAMES, description: "Keys to hold together, named as in screen/press." },
      ...kind === "godot" && { actions: { ...NAMES, description: "Actions of the input map to hold." } },
      until: {
        type: "object",
        properties: { path: PATH, check: { type: "object" } },
        required: ["path", "check"],
        additionalProperties: false,
        optional: true,
        description: `Stop at the first frame at which the value at path meets check, a JSON Schema such as ` +
          `{"minimum": 100}. "frames" or "seconds" is then the limit, by default ${UNTIL_SECONDS} seconds.`,
      },
    },
    async run(args, call, { engine, player }): Promise<JsonObject> {
      const [keys, actions] = [heldKeys(keyList(args.keys ?? []), allowed), keyList(args.actions ?? [])];
      const extent = extentOf(args, keys.length + actions.length > 0);
      const until = args.until as { path: string; check: JsonObject } | undefined;
      const goal = until && { path: until.path, isMet: await testOf(until.check) };
      const inspector = await engine.inspector(call);
      await requireActions(actions, allowed, inspector, call);
      return await player.act(call, async (gesture) => {
        const run: Run = { screen: engine.screen, clock: engine.clock, gesture, inspector, call };
        if (goal === undefined) await holding(run, keys, actions, () => pass(run, extent));
        const outcome = goal && await pursue(run, goal, extent, (work) => holding(run, keys, actions, work));
        return { ...await engine.standing(call), ...outcome };
      });
    },
  });

/** One step, in its turn. */
interface Run extends Pick<EngineAccess, "screen"> {
  clock: FrameClock;
  gesture: Gesture;
  inspector: Inspector;
  call: Call;
}

function heldKeys(names: string[], allowed: AllowedKeys): Chord {
  const keys = [...new Set(names.flatMap((name) => allowed.chord(name, "keys")))];
  if (names.length > 1) allowed.together(keys);
  return keys;
}

function extentOf(
  { frames, seconds, until }: { frames?: number; seconds?: number; until?: object },
  holds: boolean,
): Extent {
  if (frames !== undefined && seconds !== undefined) {
    throw new HostError("bad-arguments", `give "frames" or "seconds", not both`);
  }
  if (holds && (frames ?? seconds) === 0) throw new HostError("bad-arguments", "holding takes at least one frame");
  if (frames !== undefined || (seconds ?? until) === undefined) return { unit: "frame", length: frames ?? 1 };
  return { unit: "time", length: (seconds ?? UNTIL_SECONDS) * 1000 };
}

async function requireActions(
  actions: string[],
  allowed: AllowedKeys,
  inspector: Inspector,
  call: Call,
): Promise<void> {
  if (actions.length === 0) return;
  if (allowed.list !== undefined) {
    throw new HostError(
      "denied",
      `"actions" would get round screen.keys, so hold keys that it allows: ${allowed.list}`,
    );
  }
  const known = (await inspector.ask("actions", {}, call)).actions as string[];
  const unknown = actions.find((action) => !known.includes(action));
  if (unknown === undefined) return;
  const own = known.filter((action) => !action.startsWith("ui_") || unknown.startsWith("ui"));
  const fix = advice(unknown, own, "see the project's input map");
  throw new HostError("bad-arguments", `the game has no action ${quote(unknown)}: ${fix}`);
}

function holding(
  { gesture, screen }: Run,
  keys: Chord,
  actions: string[],
  work: () => Promise<unknown>,
): Promise<void> {
  return gesture.holding(keys, async () => {
    for (const action of actions) await screen.action(action, true);
    try {
      await work();
    } finally {
      for (const action of actions) await screen.action(action, false);
    }
  });
}

/** Says whether the game has ended meanwhile. One that has crashed fails the step. */
async function pass({ clock, gesture, call }: Run, { unit, length }: Extent): Promise<boolean> {
  const wasCutShort = await (unit === "time" ? clock.pass(length, call) : clock.passFrames(length, call));
  if (wasCutShort) gesture.throwIfCrashed();
  return wasCutShort;
}

/** Runs frame by frame until the goal is met. If it is met already, nothing is pressed. */
async function pursue(
  run: Run,
  { path, isMet }: { path: string; isMet(value: unknown): boolean },
  { unit, length }: Extent,
  whileHolding: (work: () => Promise<void>) => Promise<void>,
): Promise<JsonObject> {
  const { clock, inspector, call } = run;
  const end = clock.moment[unit] + length - (unit === "time" ? TIME_SLACK_MS : 0);
  const read = async (): Promise<unknown> => (await inspector.watched({ path }, call)).watch.path;
  let value = await read();
  if (!isMet(value) && clock.moment[unit] < end) {
    await whileHolding(async () => {
      while (!isMet(value) && clock.moment[unit] < end && !await pass(run, { unit: "frame", length: 1 })) {
        // If the game has ended with that frame, the next pass says how.
        value = await read().catch((error) => clock.isOver ? value : Promise.reject(error));
      }
    });
  }
  if (isMet(value)) return { matched: true, value };
  const hint = value === null &&
    await inspector.ask("get", { path }, call).then(() => undefined, (error) => `At the end, ${messageOf(error)}`);
  return { matched: false, value, hint: hint || `${path} is ${quote(value)}.` };
}
