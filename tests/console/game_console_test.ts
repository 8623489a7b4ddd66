import assert from "node:assert/strict";
import { GameConsole } from "../../src/console/game_console.ts";
import { inTerminal } from "../../src/game/terminal.ts";
import { Call } from "../../src/host/call.ts";
import { program, testNeeding } from "../support/needs.ts";

Deno.test("no two lines are typed less than the gap apart", async () => {
  const times: number[] = [];
  const console: GameConsole = new GameConsole({
    unfinished: () => "",
    write(line) {
      times.push(performance.now());
      queueMicrotask(() => (console.line("stdout", line.replace("echo ", "")), console.heard("stdout")));
    },
  });
  const ending = { marker: "echo {{marker}}", quiet: 0, stream: "stdout", drain: 0, gap: 30 } as const;
  await Promise.all([console.exchange("a", ending, 100, new Call()), console.exchange("b", ending, 100, new Call())]);
  await console.type("quit", 30);
  assert.equal(times.length, 5);
  assert.deepEqual(times.slice(1).filter((time, at) => time - times[at] < 30), []);
});

testNeeding([program("script")], "a terminal uses the BSD form of script on macOS, and is refused on Windows", () => {
  const launch = { argv: ["/bin/echo", "a b"], cwd: "/", stdin: "piped" } as const;
  const { argv } = inTerminal(launch, "darwin");
  assert.deepEqual(argv.slice(-5, -1), ["-q", "/dev/null", "/bin/sh", "-c"]);
  assert.match(argv.at(-1)!, /exec '\/bin\/echo' 'a b' /);
  assert.throws(() => inTerminal(launch, "windows"), /only on Linux and macOS/);
});
