import assert from "node:assert/strict";
import { assertError, FAILED } from "../actions/errors.ts";
import { startAdapterHost } from "../support/adapter_host.ts";

Deno.test("published state past limits.state_size is refused by name, and the rest stays", async () => {
  await using host = await startAdapterHost({ limits: { state_size: "1KiB" } });
  const peer = await host.connect();
  const publish = (state: object) => peer.call("test/send", { messages: [{ type: "state", state }] });
  await publish({ map: "small" });
  await publish({ map: "x".repeat(2000) });
  await host.said(/refused the state "map".*limits\.state_size/);
  await assertError(peer.error("state/get", { components: ["map"] }), FAILED, /limits\.state_size/);
  await publish({ map: "small again" });
  assert.deepEqual((await peer.result("state/get")).state, { world: { time: 1 }, map: "small again" });
});
