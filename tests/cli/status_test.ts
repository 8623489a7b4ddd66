import assert from "node:assert/strict";
import { startAdapterHost } from "../support/adapter_host.ts";
import { runHost, startHost } from "../support/host_process.ts";
import { assertNoControls, commandsIn, HOSTILE } from "./client_runs.ts";

Deno.test("status", async (t) => {
  const token = "r".repeat(32);
  await using host = await startAdapterHost({
    app: { name: "Farm" },
    roles: { guest: { token, allow: ["test/add"] } },
  });
  const peer = await host.connect();
  const { pid } = await peer.call("test/env");
  const { ok, json } = commandsIn(host.folder);

  await t.step("shows the server, the game, and with --state its state", async () => {
    const text = await ok("status", "--state");
    assert.match(text, new RegExp(`^Farm\n {2}Server +gabp-host .* on 127.0.0.1:${host.port}, up `));
    assert.match(text, new RegExp(`Game +ready \\(process ${pid}\\)\n +Adapters +stand-in\n`));
    assert.match(text, /Attention +none\n +State +world: \{"time":1\}\n$/);
  });

  await t.step("shows open attention, which --ack acknowledges", async () => {
    await peer.call("test/send", { messages: [{ type: "attention", severity: "error", summary: `Fire ${HOSTILE}` }] });
    const text = await ok("status");
    assert.match(text, /Attention +error, blocking: Fire .*\n.*status --ack/);
    assertNoControls(text);
    assert.equal((await json("status", "--ack")).attention, null);
  });

  await t.step("shows what it can to a role that may not call host/status", async () => {
    const args = ["status", "--json", "--port", String(host.port)];
    const { tools, game } = JSON.parse((await runHost({ args, env: { GABP_TOKEN: token } })).stdout);
    assert.deepEqual([tools, game], [1, undefined]);
  });

  await t.step("shows how the game ended", async () => {
    await peer.callError("test/exit", { code: 3 });
    assert.match(await ok("status"), /Game +exited with code 3/);
  });
});

Deno.test("status --state still shows the status when the state cannot be had", async () => {
  await using host = await startHost({ manifest: { state: { a: { get: { shell: "echo broken >&2; exit 1" } } } } });
  const { code, stdout } = await runHost({ folder: host.folder, args: ["status", "--state"] });
  assert.equal(code, 0);
  assert.match(stdout, /Server .*State +Cannot get the state.*broken/s);
});
