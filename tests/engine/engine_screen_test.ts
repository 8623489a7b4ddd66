import assert from "node:assert/strict";
import { EngineScreen } from "../../src/engine/engine_screen.ts";
import { FrameClock } from "../../src/engine/frame_clock.ts";
import type { Probe } from "../../src/engine/probe.ts";

Deno.test("a look that is under way during an edit is not kept for the next", async () => {
  let width = 1;
  const probe = { faults: {}, request: () => Promise.resolve({ width, height: 1, isDrawn: false }) };
  const screen = new EngineScreen(new FrameClock({ isRealtime: () => false, mustRun: () => false }), () => undefined);
  screen.begin({ probe: probe as unknown as Probe, pictureFile: "", redact: (text) => text });
  const early = screen.capture();
  width = 2;
  screen.forget();
  assert.deepEqual([(await early).width, (await screen.capture()).width], [1, 2]);
});
