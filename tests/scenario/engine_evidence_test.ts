import assert from "node:assert/strict";
import { commandsIn } from "../cli/client_runs.ts";
import { gameFolder, HEADLESS_GODOT, PYGAME } from "../support/engines.ts";
import { testNeeding } from "../support/needs.ts";

const getting = (path: string, expect?: object) => ({ call: "engine/get", args: { path }, ...expect && { expect } });

testNeeding(
  PYGAME.lacks,
  "a failure's command repeats it to the frame, and a report's pictures change nothing",
  async () => {
    const { path } = PYGAME;
    using folder = gameFolder(PYGAME, { engine: { watch: { roll: path("roll") } } });
    const steps = [
      { call: "screen/press", args: { keys: "Space", look: false } },
      { call: "host/game", args: { action: "restart" } },
      { call: "screen/press", args: { keys: "Space" } },
      { repeat: [getting(path("x"))], until: { ...getting(path("ticks")), check: { value: { minimum: 100 } } } },
      {
        repeat: [{ call: "engine/step", args: { frames: 6 } }],
        until: { call: "engine/step", args: { frames: 0 }, expect: { frame: -1, watch: { roll: -1 } } },
        within: 1,
      },
    ];
    folder.write("my game.test.json", JSON.stringify({ steps }));
    const { run, shell } = commandsIn(folder);
    const { stdout } = await run("test");
    const [failure] = /step 5, repeat: "until" did not hold after 10 rounds in 1s.*/.exec(stdout) ??
      assert.fail(stdout);
    const [, words] = /To repeat the run: gabp-host (test 'my game.test.json' --seed \d+)$/m.exec(stdout)!;
    const again = await shell(`"$@" ${words} --report report`);
    assert.ok(again.stdout.includes(failure), `${failure}\n${again.stdout}`);
    assert.equal(folder.read("report/index.html")!.match(/class="small"[^>]*><img/g)!.length, 6);
  },
);

testNeeding(
  HEADLESS_GODOT.lacks,
  "an engine that draws nothing gives its labels, also after a script error",
  async () => {
    using folder = gameFolder(HEADLESS_GODOT);
    const steps = [
      { call: "screen/click", args: { text: "Start", look: false } },
      { call: "screen/press", args: { keys: "F1", look: false } },
    ];
    folder.write("a.test.json", JSON.stringify({ steps }));
    const { stdout } = await commandsIn(folder).run("test", "--report", "report");
    assert.match(stdout, /needs attention[^]*The screen:\n[^]*Score: 1[^]*The seed was \d+/);
    const screens = [...folder.read("report/index.html")!.matchAll(/class="small"[^>]*><pre[^>]*>[^<]*Score: (\d)/g)];
    assert.deepEqual(screens.map(([, score]) => score), ["0", "1", "1"]);
  },
);
