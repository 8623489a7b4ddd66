import assert from "node:assert/strict";
import { assertNoControls } from "../cli/client_runs.ts";
import { HostProcess, startHost } from "../support/host_process.ts";
import { fixtureGame, HOST } from "../support/paths.ts";
import { waitFor } from "../support/wait.ts";

Deno.test("chat cannot ring, overwrite or clear the operator's terminal", async () => {
  await using host = await startHost({ manifest: { game: { command: fixtureGame("adapter_game"), adapter: true } } });
  const peer = await host.connect();
  await peer.call("test/write", { text: "<Eve> hi\x07\b\rgabp-host: stopped\x1b\x1b[0m[2J\x9b2J end\n" });
  await host.said(/ end\n/);
  assertNoControls(host.stderr);
  assert.doesNotMatch(host.stderr, /^gabp-host: stopped/m);
});

Deno.test("writing to stderr resumes after it has failed, and says that lines are missing", async () => {
  // Once the first reader of the FIFO has left, writes fail as on a full disk. They work again when the next one comes.
  const script = `mkfifo err
    (head -n 1 <err; : >ticks; until [ $(wc -l <ticks) -gt 50 ]; do sleep 0.02; done; cat err >log) >/dev/null 2>&1 &
    exec "$@" 2>err`;
  const game = { command: ["sh", "-c", "while :; do echo tick; echo >>ticks; sleep 0.02; done"] };
  await using host = new HostProcess({ manifest: { game }, program: ["sh", "-c", script, "sh", ...HOST] });
  const resumed = /lines? not shown, as stderr could not be written\ntick\n/;
  await waitFor("the output to resume", () => resumed.test(host.folder.read("log") ?? ""));
});
