import assert from "node:assert/strict";
import { Agent, ERAS, exchange, GAME, INITIALIZE, WAYS } from "../mcp/agent.ts";
import { createIssuer, OAUTH } from "../mcp/issuer.ts";
import { executable, installExecutable } from "../support/executable.ts";
import { Folder } from "../support/folder.ts";
import { startHost } from "../support/host_process.ts";
import { testNeeding } from "../support/needs.ts";
import { denoCache } from "../support/paths.ts";

const MANIFEST = {
  game: { ...GAME, env: { DENO_DIR: denoCache() } },
  tools: { "world/wipe": { description: "Wipe.", confirm: true, shell: ["echo", "Grüße"] } },
};

testNeeding([executable()], "the executable serves MCP in every way, to old and new clients", async (t) => {
  using folder = new Folder();
  const installed = installExecutable(folder);
  for (const way of WAYS) {
    for (const era of ERAS) {
      await t.step(`${way}, ${era}`, async () => {
        const options = { era, capabilities: { elicitation: {} } };
        await using agent = await Agent.by(way, { ...installed, manifest: MANIFEST }, options);
        assert.deepEqual(await agent.call("world_wipe"), { text: "Grüße" });
        assert.equal(agent.questions.length, 1);
        assert.equal((await agent.call("test_echo", { text: "测".repeat(300_000) })).text, "测".repeat(300_000));
        await agent.follow("gabp://game/motd");
        await agent.call("test_send", { messages: [{ type: "changed", uri: "gabp://game/motd" }] });
        await agent.notified("resources/updated");

        const cancel = new AbortController();
        const cancelled = assert.rejects(agent.result("test_hold", {}, { signal: cancel.signal }));
        await agent.host.said(/holding 1/);
        cancel.abort();
        await Promise.all([cancelled, agent.host.said(/cancelled \d+/)]);

        const held = agent.failure("test_hold");
        await agent.host.said(/holding 2/);
        assert.equal((await (way === "hosting" ? agent.endInput() : agent.host.stop())).code, 0);
        assert.match(await held, /the host is stopping/);
      });
    }
  }

  await t.step("OAuth, with keys from a file and from a URL", async () => {
    for (const [alg, isFile] of [["ES256", true], ["RS256", false]] as const) {
      const issuer = await createIssuer(alg);
      await using keys = Deno.serve(
        { hostname: "127.0.0.1", port: 0, onListen() {} },
        () => new Response(issuer.keySet),
      );
      const jwks = isFile ? folder.write("keys.json", issuer.keySet) : `http://127.0.0.1:${keys.addr.port}/`;
      const manifest = { roles: { viewer: { allow: ["host/status"] } }, mcp: { port: 0, oauth: { ...OAUTH, jwks } } };
      await using host = await startHost({ ...installed, manifest });
      await using agent = await Agent.overHttp(host, await issuer.token());
      assert.deepEqual(await agent.toolNames(), ["host_status"]);
      const forged = await (await createIssuer(alg)).token();
      assert.equal((await exchange(host, INITIALIZE, { Authorization: `Bearer ${forged}` })).status, 401);
    }
  });
});
