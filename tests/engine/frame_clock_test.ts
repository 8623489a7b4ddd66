import assert from "node:assert/strict";
import { FrameClock } from "../../src/engine/frame_clock.ts";
import type { Probe } from "../../src/engine/probe.ts";
import { Call } from "../../src/service/call.ts";
import { HostError } from "../../src/service/host_error.ts";
import { Waiters } from "../../src/service/waiters.ts";
import type { JsonObject } from "../../src/text/json.ts";
import { waitFor } from "../support/wait.ts";

/** A step that is longer runs out of its budget. */
const MOST_FRAMES = 500;

type Step = { frames?: number; until?: number; inputs?: JsonObject[] };

class FakeProbe {
  readonly firstFrame = Promise.resolve();
  readonly faults = { standstill: new HostError("failed", "it stands") };
  /** The frame in which each input came, by its name. */
  readonly came: Record<string, number> = {};
  endedBecause?: HostError;
  requestCount = 0;
  frame = 0;
  stopsAt = Infinity;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(readonly fps: number) {}

  request(_name: string, step: Step) {
    this.requestCount++;
    const answer = this.#queue.then(() => new Promise((resolve) => setTimeout(resolve))).then(() => this.#run(step));
    this.#queue = answer.catch(() => {});
    return answer;
  }

  #run({ frames = 0, until, inputs = [] }: Step) {
    if (this.endedBecause) throw this.endedBecause;
    for (const { name } of inputs) this.came[String(name)] = this.frame + 1;
    const last = until === undefined ? this.frame + frames : Math.ceil(until * this.fps / 1000);
    this.frame = Math.min(last, this.frame + MOST_FRAMES, this.stopsAt);
    return { frame: this.frame, time: this.frame * 1000 / this.fps };
  }
}

function begun(fps = 60) {
  const [clock, probe] = [new FrameClock({ isRealtime: () => false, mustRun: () => false }), new FakeProbe(fps)];
  clock.begin(probe as unknown as Probe);
  return { clock, probe };
}

Deno.test("a time runs the frames that reach it, and one waiter gets them in few steps", async () => {
  for (const [fps, milliseconds, frames] of [[60, 500, 30], [60, 17, 1], [60, 18, 2], [7, 1000, 7], [144, 5000, 720]]) {
    const { clock, probe } = begun(fps);
    assert.equal(await clock.pass(milliseconds, new Call()), false);
    assert.deepEqual([clock.moment.frame, probe.requestCount], [frames, Math.ceil(frames / MOST_FRAMES)]);
  }
});

Deno.test("input is held for exactly its frames, and a read sees the last of them, while another client waits", async () => {
  const { clock, probe } = begun();
  const other = new Call();
  const waiting = assert.rejects(clock.pass(1e9, other), /cancelled/);
  const call = new Call();
  await clock.lead(call, async () => {
    const before = clock.moment.frame;
    clock.send({ name: "down" });
    await clock.passFrames(3, call.inner());
    for (let frames = 3; frames < 6; frames++) {
      assert.equal((await clock.read([])).frame, before + frames);
      await clock.passInputFrame();
    }
    clock.send({ name: "up" });
  });
  assert.equal(await waitFor("the release", () => probe.came.up) - probe.came.down, 6);
  other.cancel();
  await waiting;
  await clock.read([]);
});

Deno.test("a wait that is cancelled or woken runs no further step", async () => {
  const { clock, probe } = begun();
  const [call, early] = [new Call(), new Waiters()];
  const cancelled = assert.rejects(clock.passFrames(1e9, call), /cancelled/);
  call.cancel();
  await cancelled;
  assert.equal((await clock.read([])).frame, MOST_FRAMES);
  const woken = clock.passFrames(1e9, new Call(), early);
  early.wakeAll();
  assert.equal(await woken, true);
  await clock.read([]);
  assert.equal((await clock.read([])).frame, probe.frame);
  assert.ok(probe.frame <= 2 * MOST_FRAMES);
});

Deno.test("a game that runs no more frames fails the wait", async () => {
  const { clock, probe } = begun();
  probe.stopsAt = 4;
  await assert.rejects(clock.passFrames(10, new Call()), /it stands/);
  assert.equal(clock.moment.frame, 4);
});

Deno.test("the game's end cuts a wait short, and the next run begins at 0 with none of the old input", async () => {
  const { clock, probe } = begun();
  const waiting = clock.passFrames(1e9, new Call());
  probe.endedBecause = new HostError("unavailable", "gone");
  assert.equal(await waiting, true);
  clock.send({ name: "stale" });
  const next = new FakeProbe(60);
  clock.begin(next as unknown as Probe);
  await clock.passFrames(2, new Call());
  assert.deepEqual([clock.moment.frame, next.came], [2, {}]);
});
