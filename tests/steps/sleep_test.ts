import assert from "node:assert/strict";
import { hostWith } from "../scenario/recording/recorded_host.ts";
import { PYGAME, scenarioIn } from "../support/engines.ts";
import { NO_DEVICES, pygameTest } from "../support/pygame.ts";

Deno.test("a sleep with since ends that long after the step, whatever has come between", async () => {
  // The batch's own timeout would end a sleep of 40s that began anew.
  let ahead = 0;
  const now = performance.now.bind(performance);
  await using it = await hostWith({ "a/now": () => ({ at: now() }), "a/slow": () => void (ahead += 40_000) });
  const batch = async (...steps: object[]) => (await it.call("host/batch", { steps })).results;
  const [first, , last] = await batch({ id: "jump", call: "a/now" }, { sleep: 0.2, since: "jump" }, { call: "a/now" });
  assert.ok(last.at - first.at >= 195);
  performance.now = () => now() + ahead;
  try {
    for (const since of ["jump", "start"]) {
      assert.equal((await batch({ id: "jump", call: "a/now" }, { call: "a/slow" }, { sleep: 40, since })).length, 3);
    }
  } finally {
    performance.now = now;
  }
});

Deno.test("a since that names no earlier step is refused before any step runs", async () => {
  let calls = 0;
  await using it = await hostWith({ "a/go": () => ({ calls: ++calls }) });
  const steps = [{ id: "jump", call: "a/go" }, { sleep: 1, since: "jupm" }];
  await assert.rejects(it.call("host/batch", { steps }), /step 2: "since" names "jupm".*did you mean "jump"/);
  assert.equal(calls, 0);
});

pygameTest("a scenario's realtime comes before the manifest's, and since needs it", async () => {
  const steps = [{ sleep: 0.1, since: "start" }];
  const run = (realtime: boolean) =>
    scenarioIn(PYGAME, { realtime, steps }, { game: { env: NO_DEVICES }, engine: { realtime: !realtime } });
  const [running, held] = await Promise.all([run(true), run(false)]);
  assert.equal(running.code, 0, running.output);
  assert.match(`${held.code} ${held.output}`, /^1 [^]*"since" counts real time/);
});
