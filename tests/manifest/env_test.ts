import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { runHost, startHost } from "../support/host_process.ts";

const manifest = {
  env: { file: ".env", public: ["WORLD"] },
  game: { command: ["sh", "-c", 'echo "Loaded $0 with $1, and [$KEY]"; cat', "{{env.WORLD}}", "{{env.KEY}}"] },
  roles: { guest: { token: "{{env.GUEST}}", allow: ["a/*"] } },
  tools: { "a/key": { description: "The key.", shell: ["echo", "{{env.KEY}}"] } },
};
const variables = "WORLD=Midgard\r\nKEY=swordfish\r\nGUEST=guest-token\r\n";

Deno.test("[env] supplies variables from a file as Windows saves it, and hides all but the public ones", async () => {
  await using host = await startHost({ manifest, files: { ".env": Buffer.from(`\ufeff${variables}`, "utf16le") } });
  const found = await (await host.connect()).call("host/wait", { pattern: "Loaded Midgard", cursor: 0 });
  assert.equal(found.payload.text, "Loaded Midgard with [hidden], and []");
  assert.deepEqual(await (await host.connect("guest-token")).call("a/key"), { text: "swordfish" });
});

Deno.test("the environment comes before the file", async () => {
  await using host = await startHost({ manifest, files: { ".env": variables }, env: { KEY: "from outside" } });
  assert.deepEqual(await (await host.connect()).call("a/key"), { text: "from outside" });
});

Deno.test("saving the file reloads it, and a broken one changes nothing", async () => {
  await using host = await startHost({ manifest, files: { ".env": variables } });
  const peer = await host.connect();
  host.folder.write(".env", variables.replace("swordfish", "marlin"));
  await host.said(/Reloaded/);
  assert.deepEqual(await peer.call("a/key"), { text: "marlin" });
  host.folder.write(".env", variables.replace("swordfish", "tuna").replace("guest-token", ""));
  await host.said(/has not been reloaded/);
  assert.deepEqual(await peer.call("a/key"), { text: "marlin" });
});

Deno.test("check names a missing file, a variable that it lacks, and a public name that is never used", async () => {
  const { code, stderr } = await runHost({
    manifest: { ...manifest, env: { file: ".env", public: ["WORDL"] } },
    args: ["check"],
  });
  assert.equal(code, 0);
  assert.match(stderr, /env\.file names "\.env", which does not exist yet/);
  assert.match(stderr, /variable KEY, which is not set: set it, or add it to \.env/);
  assert.match(stderr, /names WORDL, which is never used: did you mean "WORLD"\?/);
});
