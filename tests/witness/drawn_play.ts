// deno-lint-ignore-file no-explicit-any
// Plays of drawn frames at chosen times, and the steps that they are told as.
import { ScreenReader } from "../../src/screen/reading.ts";
import { ScaledFrame } from "../../src/screen/scaled_frame.ts";
import type { Frame } from "../../src/screen/screen.ts";
import { Call } from "../../src/service/call.ts";
import { defined } from "../../src/text/json.ts";
import { History } from "../../src/witness/history.ts";
import { Hovering } from "../../src/witness/hovering.ts";
import { KeptFrame } from "../../src/witness/kept_frames.ts";
import { Labels } from "../../src/witness/labels.ts";
import type { Launch, Moment, Play, Sight } from "../../src/witness/play.ts";
import { storyOf } from "../../src/witness/story.ts";

const [WIDTH, HEIGHT] = [400, 240];
const LOOK_GAP_MS = 50;

/** A label or a mark, at x and y. A label may have the doubts of a reader. */
export type Thing = [what: string, x: number, y: number, doubts?: string[]];

/** The marks, by whether a pixel of their 16 by 16 is lit. */
const MARKS: Record<string, (x: number, y: number) => boolean> = {
  "▲": (x, y) => x <= y,
  "■": () => true,
  "+": (x, y) => Math.abs(x - 8) < 3 || Math.abs(y - 8) < 3,
};

/** A picture that knows its labels, as an engine's does, so that no reader has to start. */
function drawn(things: Thing[]): Frame {
  const data = new Uint8Array(4 * WIDTH * HEIGHT);
  const fill = (left: number, top: number, width: number, isLit: (x: number, y: number) => boolean) => {
    for (let at = 0; at < 16 * width; at++) {
      const [x, y] = [at % width, Math.floor(at / width)];
      const start = 4 * ((top + y) * WIDTH + left + x);
      if (isLit(x, y)) data.fill(220, start, start + 3);
    }
  };
  const labels = things.flatMap(([text, x, y, doubts]) => {
    if (text in MARKS) return fill(x, y, 16, MARKS[text]) ?? [];
    const width = 8 * text.length;
    fill(x, y, width, (column) => (text.charCodeAt(column >> 3) >> (column & 7) & 1) === 1);
    const edges = Array.from({ length: text.length + 1 }, (_, at) => x + 8 * at);
    return { text, x, y, width, height: 16, edges, doubts };
  });
  return { width: WIDTH, height: HEIGHT, data, labels };
}

export interface Script extends Partial<Pick<Play, "isRunning" | "isExact">> {
  /** What the screen shows at a time, in milliseconds. */
  screen(time: number): Thing[];
  /** Each takes 100 ms, or its `hold`. */
  inputs: [time: number, tool: string, args: any][];
  hovers?: [time: number, x: number, y: number][];
  end: number;
  maxImage?: number;
}

/** The steps of the test, each as its tool and arguments, or as it is. */
export async function told(
  { screen, inputs, hovers = [], end, isRunning = true, isExact = false, maxImage = 1024 }: Script,
) {
  const frames = new Map<string, KeptFrame>();
  const sightAt = (at: number): Sight => {
    const time = Math.max(0, at - at % LOOK_GAP_MS);
    const key = JSON.stringify(screen(time));
    return { time, frame: frames.get(key) ?? frames.set(key, new KeptFrame(drawn(screen(time)))).get(key)! };
  };
  const beginning = (start: number) => ({ start, lostMs: 0, before: sightAt(start), earlier: sightAt(start - 1100) });
  const later = sightAt(end + 2600);
  const history = new History();
  for (let time = 0; time <= later.time; time += LOOK_GAP_MS) history.add(time, sightAt(time).frame.get());
  const moments = inputs.map(([start, name, args], id): Moment => {
    const [acted, isOfScreen] = [start + (args.hold ? 1000 * args.hold : 100), name.startsWith("screen/")];
    return {
      request: { id, name, what: "call", traits: { recordAs: "screen" }, end: { result: {} } } as any,
      args,
      isOfScreen,
      isInstant: false,
      holdsScreenCalls: !isOfScreen,
      mayLackPoint: name === "screen/click",
      acts: true,
      ...beginning(start),
      acted,
      end: acted,
      shown: sightAt(acted),
    };
  });
  const hovering = new Hovering();
  for (const [at, x, y] of hovers) {
    hovering.add({ hover: { x, y }, places: [{ x, y }], at, takesMs: 0 }, () => isRunning ? undefined : sightAt(at));
  }
  moments.push(...hovering.take(history, 0, end));
  moments.sort((a, b) => a.start - b.start);
  const launch: Launch = { start: 0, moments, history, ending: { ...beginning(end), later } };
  const story = await storyOf(
    { launches: [launch], isRunning, isExact, watch: {} },
    new Labels(new ScreenReader(), (text) => text, new Call()),
    (frame) => new ScaledFrame(frame, maxImage),
  );
  const steps: any[] = inputs.flatMap(([, call, args], id) => {
    const { before = [], own, after = [] } = story.calls.get(id) ?? {};
    return [...before, { call, args: defined({ ...args, ...own?.args }), isRetold: own !== undefined }, ...after];
  }).concat(story.ending);
  const argsOf = (tool: string) => steps.filter(({ call }) => call === tool).map(({ args }) => args);
  const waits = argsOf("screen/wait");
  return {
    steps,
    clicks: argsOf("screen/click"),
    texts: waits.flatMap(({ text, texts }) => texts ?? text ?? []) as string[],
    patterns: waits.flatMap(({ pattern }) => pattern ?? []) as string[],
    /** Of the pictures that are waited for in a place. */
    regions: waits.filter(({ image, region }) => image && region).map(({ region }) => region) as number[][],
    sleeps: steps.flatMap(({ sleep }) => sleep ?? []) as string[],
  };
}
