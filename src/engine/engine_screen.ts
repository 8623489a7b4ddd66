import { type Point, requireBounded, type Size } from "../picture/picture.ts";
import type { Button, Closed, Frame, Label, Pointer, Screen } from "../screen/screen.ts";
import { ENGINE_STROKE_MS } from "../screen/timings.ts";
import { HostError } from "../service/host_error.ts";
import type { JsonObject } from "../text/json.ts";
import type { Key } from "../text/key_names.ts";
import type { FrameClock } from "./frame_clock.ts";
import { Keyboard } from "./keyboard.ts";
import type { Probe } from "./probe.ts";

const DOUBLE_CLICK_MS = 200;
const TYPED_KEYS: Record<string, Key> = { "\n": "Enter", "\t": "Tab" };

/** The answer to `probe/look`. */
interface Look extends Size {
  isDrawn: boolean;
  isPointerTaken?: boolean;
  labels?: Omit<Label, "edges">[];
}

/** One run of the game. */
interface Run {
  probe: Probe;
  pictureFile: string;
  redact(text: string): string;
  keyboard: Keyboard;
  /** The input that has put each key or button down. */
  presses: Map<string, JsonObject>;
  lastClick?: { button: Button; time: number; count: number };
  /** What the game showed after that frame. */
  seen?: { after: number; frame: Frame };
}

/** An engine as a screen. Its input waits in the clock, and reaches the game with the next frame. */
export class EngineScreen implements Screen, Pointer {
  readonly env = {};
  readonly pointer: Pointer = this;
  isTaken = false;
  readonly #clock: FrameClock;
  readonly #tapMs: () => number | undefined;
  #run!: Run;
  #edits = 0;
  #blank = new Uint8Array();

  constructor(clock: FrameClock, tapMs: () => number | undefined) {
    this.#clock = clock;
    this.#tapMs = tapMs;
  }

  get strokeMs(): number {
    return this.#tapMs() ?? ENGINE_STROKE_MS;
  }

  begin(run: Pick<Run, "probe" | "pictureFile" | "redact">): void {
    this.#run = { ...run, keyboard: new Keyboard(), presses: new Map() };
  }

  /** For a change to the game that took no frame. */
  forget(): void {
    this.#run.seen = undefined;
    this.#edits++;
  }

  async capture(): Promise<Frame> {
    const [run, { frame: after }, edits] = [this.#run, this.#clock.moment, this.#edits];
    const { probe, seen } = run;
    if (seen?.after === after && !probe.endedBecause && !probe.faults.fatal) return seen.frame;
    const { width, height, isDrawn, isPointerTaken, labels } = await probe.request<Look>("look", { picture: true });
    requireBounded({ width, height });
    this.isTaken = isPointerTaken === true;
    const frame = {
      width,
      height,
      data: isDrawn ? await readPicture(run.pictureFile, width * height) : this.#blankOf(width * height),
      ...!isDrawn && { isUndrawn: true },
      ...Array.isArray(labels) && { labels: labels.flatMap((label) => withEdges(label, run.redact)) },
    };
    // The game may have been edited while its picture was read.
    if (edits === this.#edits) run.seen = { after, frame };
    return frame;
  }

  async key(key: Key, isDown: boolean): Promise<void> {
    await this.#change(`key ${key}`, isDown, () => this.#run.keyboard.change(key, isDown));
  }

  async type(text: string, signal: AbortSignal): Promise<void> {
    for (const character of text) {
      signal.throwIfAborted();
      const key = TYPED_KEYS[character] ?? character;
      await this.key(key, true);
      await this.key(key, false);
      await this.#clock.passInputFrame();
    }
  }

  action(action: string, down: boolean): Promise<void> {
    return this.#change(`action ${action}`, down, () => [{ type: "action", action, down }]);
  }

  isGrabbed(): Promise<boolean> {
    return Promise.resolve(this.isTaken);
  }

  moveTo(point: Point): Promise<void> {
    this.#run.lastClick = undefined;
    return this.#send({ type: "move", ...point });
  }

  moveBy(distance: Point): Promise<void> {
    return this.#send({ type: "moveBy", ...distance });
  }

  button(button: Button, down: boolean): Promise<void> {
    return this.#change(`button ${button}`, down, () => {
      const [last, time] = [this.#run.lastClick, this.#clock.now()];
      const follows = last?.button === button && time - last.time <= Math.max(DOUBLE_CLICK_MS, 3 * this.strokeMs);
      if (down) this.#run.lastClick = { button, time, count: follows ? last.count + 1 : 1 };
      return [{ type: "button", button, down, clicks: this.#run.lastClick?.count ?? 1 }];
    });
  }

  scroll(direction: "up" | "down"): Promise<void> {
    return this.#send({ type: "wheel", notches: direction === "down" ? 1 : -1 });
  }

  async askToClose(): Promise<Closed> {
    await this.#send({ type: "close" });
    return "window";
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  #send(input: JsonObject): Promise<void> {
    return Promise.resolve(this.#clock.send(input));
  }

  /** What goes down stays down for a frame at least, or a game that polls would miss it. */
  async #change(name: string, isDown: boolean, inputsOf: () => JsonObject[]): Promise<void> {
    const run = this.#run;
    const press = run.presses.get(name);
    if (!isDown && press === undefined) return;
    if (!isDown && this.#clock.isPending(press!)) await this.#clock.passInputFrame().catch(() => {});
    if (run !== this.#run) return;
    const inputs = inputsOf();
    inputs.forEach((input) => this.#clock.send(input));
    if (isDown) run.presses.set(name, inputs[0] ?? {});
    else run.presses.delete(name);
  }

  #blankOf(pixels: number): Uint8Array {
    return this.#blank.length === 4 * pixels ? this.#blank : this.#blank = new Uint8Array(4 * pixels);
  }
}

async function readPicture(file: string, pixels: number): Promise<Uint8Array> {
  const data = await Deno.readFile(file).catch(() => undefined);
  if (data?.length !== 4 * pixels) throw new HostError("unavailable", "the game's picture could not be read");
  // A picture has blue first.
  for (let at = 0; at < data.length; at += 4) {
    const red = data[at];
    data[at] = data[at + 2];
    data[at + 2] = red;
  }
  return data;
}

/** An engine tells only where a whole line stands, so its letters are taken to be of one width. */
function withEdges(label: Omit<Label, "edges">, redact: (text: string) => string): Label[] {
  const text = redact(label.text).trim();
  const [x, y, width, height] = [label.x, label.y, Math.max(1, label.width), Math.max(1, label.height)].map(Math.round);
  const edges = Array.from({ length: text.length + 1 }, (_, index) => x + Math.round(width * index / text.length));
  return text === "" ? [] : [{ ...label, text, x, y, width, height, edges }];
}
