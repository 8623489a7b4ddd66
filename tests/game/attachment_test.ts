import assert from "node:assert/strict";
import { RunningHost } from "../../src/app/running_host.ts";
import { Call } from "../../src/service/call.ts";
import { program, testNeeding } from "../support/needs.ts";
import { waitFor } from "../support/wait.ts";

testNeeding(
  [program("sh")],
  "every attachment of a game has its say in the launch, and hears of the whole run",
  async () => {
    const running = await RunningHost.create({
      folder: ".",
      game: { command: ["sh", "-c", 'echo "$A $B"; exec cat'] },
    });
    await using _stop = { [Symbol.asyncDispose]: () => running.stop() };
    const attached = (env: Record<string, string>) => {
      const [heard, ready] = [[] as string[], Promise.withResolvers<void>()];
      running.game.attachments.push({
        prepare: () => Promise.resolve({ env }),
        started: () => heard.push("started"),
        output: (chunk) => heard.push(new TextDecoder().decode(chunk)),
        ready: () => ready.promise,
        stopping: () => heard.push("stopping"),
        ended: () => heard.push("ended"),
      });
      return { heard, ready };
    };
    const [first, second] = [attached({ A: "first", B: "first" }), attached({ B: "second" })];
    await running.launch();
    first.ready.resolve();
    await waitFor("the game's line", () => second.heard.length === 2);
    assert.equal(running.game.status().state, "starting");
    second.ready.resolve();
    await running.game.whenReady(new Call());
    await running.game.stop();
    for (const { heard } of [first, second]) {
      assert.deepEqual(heard, [
        "started",
        "first second\n",
        "stopping",
        "ended",
      ]);
    }
  },
);
