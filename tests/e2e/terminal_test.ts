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
const COMMAND = HOST.map((word) => `'${word}'`).join(" ");
const BRIDGE = ".config/gabp/bridge.json";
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
    await using terminal = new HostProcess(inTerminal(`exec ${COMMAND}`));
    terminal.child.stdout.pipeTo(new WritableStream());
    const keys = terminal.child.stdin.getWriter();
    await keys.write(new TextEncoder().encode('say "Grüße"; more\n'));
    await waitFor("the line", () => terminal.folder.read("heard"));
    await keys.write(Uint8Array.of(3));
    assert.equal((await terminal.exited).code, 0);
    assert.equal(terminal.folder.read("heard"), 'say "Grüße"; more\nquit\n');
  },
);

testNeeding(
  [program("script")],
  "after Ctrl-Z and bg the host serves on, and after fg it takes lines again",
  async () => {
    await using terminal = new HostProcess(inTerminal("bash --norc -i"));
    let screen = "";
    terminal.child.stdout.pipeThrough(new TextDecoderStream()).pipeTo(
      new WritableStream({ write: (text) => void (screen += text) }),
    );
    const keys = terminal.child.stdin.getWriter();
    const type = async (text: string, effect: () => unknown) => {
      await keys.write(new TextEncoder().encode(text));
      await waitFor(() => `the effect of ${text} in ${screen}`, effect);
    };
    await type(`${COMMAND}\n`, () => screen.includes("Lines that you type"));
    await type("\x1a", () => screen.includes("Stopped"));
    await type("bg; echo > one\n", () => terminal.folder.read("one"));
    await type("echo > two\n", () => terminal.folder.read("two"));
    terminal.bridge = JSON.parse(terminal.folder.read(BRIDGE)!);
    await (await terminal.connect()).result("session/ping");
    await type("echo > three; fg; exit\n", () => terminal.folder.read("three"));
    await type("back\n", () => terminal.folder.read("heard") === "back\n");
    await type("\x03", () => terminal.folder.read("heard") === "back\nquit\n");
  },
);

testNeeding(
  [program("script")],
  "a closed terminal stops the game gracefully, though stderr goes to a file",
  async () => {
    await using terminal = new HostProcess(inTerminal(`exec ${COMMAND} 2> host.log`));
    terminal.child.stdout.pipeTo(new WritableStream());
    await waitFor("the greeting", () => terminal.folder.read("host.log")?.includes("is listening"));
    await terminal.stop("SIGKILL");
    await waitFor("the stop line", () => terminal.folder.read("heard") === "quit\n");
    assert.equal(terminal.folder.read(BRIDGE), undefined);
  },
);
