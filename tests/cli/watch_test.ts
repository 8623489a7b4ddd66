import assert from "node:assert/strict";
import { LibGabServer } from "../fixtures/lib_gab_server.ts";
import { startAdapterHost } from "../support/adapter_host.ts";
import { Folder } from "../support/folder.ts";
import { HostProcess } from "../support/host_process.ts";
import { waitFor } from "../support/wait.ts";
import { advertise, assertNoControls, commandsIn, HOSTILE } from "./client_runs.ts";

Deno.test("watch", async (t) => {
  await using host = await startAdapterHost();
  const peer = await host.connect();
  const { start, fails } = commandsIn(host.folder);
  const emit = (channel: string, payload: unknown) =>
    peer.call("test/send", { messages: [{ type: "event", channel, payload }] });

  await t.step("prints a line of JSON for each event, and exits after --count", async () => {
    await using watch = start("watch", "test/tick", "--json", "--count", "500");
    await watch.said(/Watching test\/tick\./);
    await peer.call("test/burst", { count: 600 });
    assert.equal((await watch.exited).code, 0);
    assert.deepEqual(
      watch.stdout.trimEnd().split("\n").map((line) => JSON.parse(line)),
      Array.from({ length: 500 }, (_, n) => ({ channel: "test/tick", seq: n, payload: { n, padding: "" } })),
    );
  });

  await t.step("shows every channel without control codes, until Ctrl-C", async () => {
    await using watch = start("watch");
    await watch.said(/Watching/);
    await peer.call("test/write", { text: "The sun\x07 rises\n" });
    await emit("test/tick", HOSTILE);
    await waitFor(
      "both events",
      () => /\d\d:\d\d:\d\d {2}system\/log +The sun.* rises\n.*test\/tick/.test(watch.stdout),
    );
    assert.equal((await watch.stop("SIGINT")).code, 0);
    assertNoControls(watch.stdout);
  });

  await t.step("takes in a channel that matches its pattern and appears later", async () => {
    await using watch = start("watch", "test/*", "--count", "1");
    await watch.said(/Watching/);
    const tools = [{ name: "test/send", description: "Send." }];
    await peer.call("test/send", {
      messages: [{ type: "hello", name: "stand-in", tools, events: ["test/tick", "test/new"] }],
    });
    await waitFor("the event", async () => (await emit("test/new", 1), watch.stdout.includes("test/new")));
  });

  await t.step("ends quietly when its reader has gone", async () => {
    await using watch = new HostProcess({ folder: host.folder, args: ["watch", "test/tick"], ownsStdio: true });
    await watch.said(/Watching/);
    await Promise.all([watch.child.stdout.cancel(), watch.child.stdin.close()]);
    await emit("test/tick", 1);
    assert.equal((await watch.exited).code, 0);
    assert.match(watch.stderr, /^Watching[^\n]*\n$/);
  });

  await t.step("suggests a channel for a slip", () => fails(1, /did you mean "test\/tick"/, "watch", "test/tik"));
});

Deno.test("watch lasts through a restart of the host", async () => {
  using folder = new Folder();
  await using first = await startAdapterHost({}, { folder });
  await using watch = commandsIn(folder).start("watch", "test/tick");
  await watch.said(/Watching/);
  await first.stop();
  await watch.said(/Waiting for the server/);
  await using second = await startAdapterHost({}, { folder });
  await watch.said(/The server is back/);
  const peer = await second.connect();
  await waitFor(
    "an event",
    async () => (await peer.call("test/burst", { count: 1 }), watch.stdout.includes("test/tick")),
  );
});

Deno.test("watch works with a server built on Lib.GAB, and warns of a channel that it lacks", async () => {
  await using server = await LibGabServer.start();
  using folder = new Folder();
  advertise(server, folder);
  await using watch = commandsIn(folder).start("watch", "system/l*", "no/such", "--count", "1");
  await watch.said(/no channel "no\/such"[^]*Watching system\/log\./);
  server.emit("system/log", { message: "测试" });
  assert.equal((await watch.exited).code, 0);
  assert.match(watch.stdout, /system\/log {2}\{"message":"测试"\}\n$/);
});
