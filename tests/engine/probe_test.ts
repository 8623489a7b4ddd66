import assert from "node:assert/strict";
import { Probe } from "../../src/engine/probe.ts";
import { Game } from "../../src/game/game.ts";
import { Host } from "../../src/host/host.ts";
import { HostError } from "../../src/service/host_error.ts";
import { Processes } from "../../src/system/process/processes.ts";
import { FakeClock } from "../support/clock.ts";

Deno.test("a probe that never says hello fails the calls that wait, and later ones at once, with what to try", async () => {
  using clock = new FakeClock();
  const probe = new Probe(new Host("token", (host) => new Game(host, new Processes())), {
    hangMs: 10_000,
    silenceAdvice: "Start the engine itself.",
    lastOutput: () => "no such option",
    redact: (text) => text,
    onRecovery: () => {},
  });
  const silence = { message: /run for 15s, and the host's probe has not answered.* Start the engine itself$/ };
  probe.started();
  const waiting = probe.request("get");
  clock.advance(15_000);
  await assert.rejects(waiting, { ...silence, gameOutput: "no such option" });
  await assert.rejects(probe.request("get"), silence);
  probe.close(new HostError("unavailable", "the game has ended"));
  await assert.rejects(probe.request("get"), /has ended/);
});
