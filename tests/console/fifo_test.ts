import assert from "node:assert/strict";
import { attachTo, MARKER, MAY_HAVE_RUN, startTyping, typing } from "./remote_host.ts";

Deno.test("a FIFO that is missing, or is a plain file, is named, and nothing is written in its place", async () => {
  await using host = await startTyping({ game: { console: { fifo: "in" } } });
  assert.match(await host.failure("status"), /the FIFO "in" does not exist: start the server/);
  assert.equal(host.folder.read("in"), undefined);
  host.folder.write("in", "mine");
  assert.match(await host.failure("status"), /cannot open the FIFO "in": it is not a FIFO; remove it/);
  assert.equal(host.folder.read("in"), "mine");
});

Deno.test("a FIFO with no output to read says that replies need game.logs", async () => {
  await using game = await attachTo("fifo", {}, {}, { game: { logs: [] } });
  const { text, hint } = await game.peer.call("a/type", { line: "echo a" });
  assert.deepEqual([text, /replies need game\.logs/.test(hint)], ["", true], hint);
});

for (
  const [reader, script] of [
    ["opens it anew for each line", 'while :; do read -r line < in && echo "$line" | sed "s/^echo //"; done'],
    [
      "acts only at the end of its input",
      'while :; do lines=$(cat in); echo "$lines" | sed -n "s/^echo //p" >&2; done',
    ],
  ]
) {
  Deno.test(`no line is lost to a reader of a FIFO that ${reader}`, async () => {
    await using host = await startTyping({
      game: { command: ["sh", "-c", `mkfifo in; ${script}`], console: { fifo: "in", ...MARKER } },
    });
    const words = ["a", "b", "c", "d", "e"];
    assert.deepEqual(await Promise.all(words.map((word) => host.type(`echo ${word}`))), words);
  });
}

Deno.test("a FIFO that is full holds up neither the host nor the game's stop", async () => {
  await using host = await startTyping({
    game: {
      command: ["sh", "-c", "mkfifo in; exec 3<>in; echo ready; exec sleep 600"],
      ready: "^ready",
      stop: "quit",
      stop_timeout: "500ms",
      console: { fifo: "in" },
    },
    tools: { "a/hasty": typing({ timeout: "2s" }) },
  });
  await host.peer.call("host/game", { action: "start" });
  assert.match(await host.failure("x".repeat(200_000), "a/hasty"), MAY_HAVE_RUN);
  assert.equal((await host.stop()).code, 0);
  assert.match(host.stderr, /its console did not take the line/);
});
