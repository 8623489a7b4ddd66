import assert from "node:assert/strict";
import { HostProcess } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
import { HOST } from "../support/paths.ts";
import { waitFor } from "../support/wait.ts";

const manifest = {
  game: {
    command: ["sh", "-c", 'while read line; do echo "$line" >> heard; [ "$line" = quit ] && exit; done'],
    stop: "quit",
  },
};
const inTerminal = (line: string) => ({
  manifest,
  ownsStdio: true,
  program: ["script", "-qefc", line, "/dev/null"],
  env: { SHELL: "/bin/sh" },
});

testNeeding(
  [program("script")],
  "in a terminal, typed lines reach the game's console, and Ctrl-C stops it gracefully",
  async () => {
    await using terminal = new HostProcess(inTerminal(`exec ${HOST.map((word) => `'${word}'`).join(" ")}`));
    terminal.child.stdout.pipeTo(new WritableStream());
    const keys = terminal.child.stdin.getWriter();
    await keys.write(new TextEncoder().encode('say "Grüße"; more\n'));
    await waitFor("the line", () => terminal.folder.read("heard"));
    await keys.write(Uint8Array.of(3));
    assert.equal((await terminal.exited).code, 0);
    assert.equal(terminal.folder.read("heard"), 'say "Grüße"; more\nquit\n');
  },
);
