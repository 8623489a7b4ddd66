import assert from "node:assert/strict";
import { loadManifest } from "../../src/manifest/load.ts";
import { Folder } from "../support/folder.ts";

const A = "{{free_port.a}}";

Deno.test("a free port is the same wherever its name stands, a number where one is needed, and lasts through a reload", async () => {
  using folder = new Folder();
  const file = folder.write(
    "gabp.json",
    JSON.stringify({
      game: {
        command: ["x", `--port=${A}`, A],
        env: { port: A },
        ready: { port: A },
        console: { tcp: `localhost:${A}` },
      },
      rcon: { port: "{{ free_port.b }}", password: "x" },
      ui: { port: "{{free_port.c}}" },
      tools: { "a/b": { http: { url: `http://127.0.0.1:${A}/`, json: { to: A } } } },
    }),
  );
  const { manifest, ports } = await loadManifest(file);
  const a = ports.get("a")!;
  assert.deepEqual(manifest.game, {
    command: ["x", `--port=${a}`, `${a}`],
    env: { port: `${a}` },
    ready: { port: a },
    console: { tcp: `localhost:${a}` },
  });
  assert.deepEqual(manifest.tools, { "a/b": { http: { url: `http://127.0.0.1:${a}/`, json: { to: a } } } });
  assert.equal(manifest.ui!.port, ports.get("c"));
  using _game = Deno.listen({ hostname: "127.0.0.1", port: a });
  assert.deepEqual((await loadManifest(file, undefined, ports)).manifest, manifest);
  const other = await loadManifest(file);
  assert.equal(new Set([...ports.values(), ...other.ports.values()]).size, 6);
});

Deno.test("a port that is taken is passed over", async () => {
  const { freePort } = await import("../../src/system/net/free_port.ts");
  const next = await freePort() + 1;
  using _taken = Deno.listen({ hostname: "127.0.0.1", port: next });
  assert.notEqual(await freePort(), next);
});

Deno.test("a parameter called free_port keeps its placeholders", async () => {
  using folder = new Folder();
  const tools = { "a/b": { params: { free_port: "object" }, shell: ["echo", A] } };
  assert.deepEqual((await loadManifest(folder.write("gabp.json", JSON.stringify({ tools })))).manifest.tools, tools);
});
