import assert from "node:assert/strict";
import { GameConsole } from "../../src/console/game_console.ts";
import { Call } from "../../src/service/call.ts";

Deno.test("no two lines are typed less than the gap apart", async () => {
  const times: number[] = [];
  const console: GameConsole = new GameConsole({
    streams: ["stdout"],
    unfinished: () => undefined,
    write([line]) {
      times.push(performance.now());
      queueMicrotask(
        () => (console.line("stdout", { text: line.replace("echo ", ""), wipes: 0, wasReplaced: false }),
          console.heard("stdout")),
      );
    },
  });
  const ending = { marker: "echo {{marker}}", quiet: 0, stream: "stdout", drain: 0, gap: 30 } as const;
  await Promise.all([console.exchange("a", ending, 100, new Call()), console.exchange("b", ending, 100, new Call())]);
  await console.type("quit", 30);
  assert.equal(times.length, 5);
  assert.deepEqual(times.slice(1).filter((time, at) => time - times[at] < 30), []);
});
