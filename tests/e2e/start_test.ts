import assert from "node:assert/strict";
import { startAdapterHost } from "../support/adapter_host.ts";
import { Folder } from "../support/folder.ts";
import { HostProcess, runHost, startHost } from "../support/host_process.ts";
import { fixtureGame } from "../support/paths.ts";
import { Peer } from "../support/peer.ts";
import { freePort } from "../support/wait.ts";

const ONE_TOOL = `tools."a/b" = { shell = ["echo", "hi"] }`;
const TOKEN = "f".repeat(64);

Deno.test("serve says where it listens, how many tools it has and what to type next, all on stderr", async () => {
  await using host = await startHost({ manifest: ONE_TOOL });
  await host.said(/Next, in another terminal: .* tools\n/);
  assert.match(host.stderr, new RegExp(`listening on 127.0.0.1:${host.port} with 1 tool, and 6 built in`));
  assert.match(host.bridge.token, /^[0-9a-f]{64}$/);
  assert.deepEqual([host.stdout, host.stderr.includes(host.bridge.token)], ["", false]);
  assert.equal(host.bridge.metadata.pid, host.child.pid);
});

for (const flag of ["--port", "--adapter-port"]) {
  Deno.test(`a taken ${flag} is exit 1, naming port and flag, with no game launched and no bridge file`, async () => {
    using taken = Deno.listen({ hostname: "127.0.0.1", port: 0 });
    using folder = new Folder();
    const { code, stderr } = await runHost({
      folder,
      manifest: `game.command = ["touch", "launched"]`,
      args: [flag, String(taken.addr.port)],
    });
    assert.equal(code, 1);
    assert.equal(
      stderr,
      `Cannot listen on port ${taken.addr.port}: another program is using it. Choose another with ${flag}.\n`,
    );
    assert.deepEqual([folder.read("launched"), folder.read(".config/gabp/bridge.json")], [undefined, undefined]);
  });
}

Deno.test("the port is the flag's, else the variable's, else the manifest's", async () => {
  const [flag, variable, manifest] = [freePort(), freePort(), freePort()];
  const options = { manifest: `server.port = ${manifest}`, env: { GABP_SERVER_PORT: String(variable) } };
  for (
    const [expected, change] of [[flag, { args: [`--port=${flag}`] }], [variable, {}], [manifest, { env: {} }]] as const
  ) {
    await using host = await startHost({ ...options, ...change } as typeof options);
    assert.equal(host.port, expected);
  }
});

Deno.test("neither the game nor a shell action inherits the token or the port", async () => {
  const tools = { "a/env": { shell: ["env"] } };
  await using host = await startAdapterHost({ tools }, {
    env: { GABP_TOKEN: TOKEN, GABP_SERVER_PORT: "0", KEPT: "yes" },
  });
  const peer = await host.connect(TOKEN);
  for (const seen of [JSON.stringify(await peer.call("test/env")), (await peer.call("a/env")).text]) {
    assert.match(seen, /KEPT/);
    assert.doesNotMatch(seen, /GABP_TOKEN|GABP_SERVER_PORT/);
  }
});

Deno.test("programs run in the manifest's folder, and -- replaces game.command", async () => {
  const files = { "sub dir/m.toml": `game = { command = ["false"], adapter = true }` };
  await using host = await startHost({
    files,
    args: ["--manifest", "sub dir/m.toml", "--", ...fixtureGame("adapter_game")],
  });
  assert.equal((await (await host.connect()).call("test/env")).cwd, host.folder.file("sub dir"));
});

Deno.test("a second host writes its bridge file beside the first, and each removes only its own", async () => {
  await using first = await startHost({ manifest: ONE_TOOL });
  await using second = await startHost({ folder: first.folder });
  const names = () => [...Deno.readDirSync(first.folder.file(".config/gabp"))].map(({ name }) => name).sort();
  assert.deepEqual(names(), [`bridge-${second.child.pid}.json`, "bridge.json"]);
  await second.stop();
  assert.equal(JSON.parse(first.folder.read(".config/gabp/bridge.json")!).token, first.bridge.token);
  assert.deepEqual(names(), ["bridge.json"]);
});

Deno.test("--adopt takes token and transport from a bridge's file, and leaves the file alone", async () => {
  const port = freePort();
  const content = JSON.stringify({ token: TOKEN, transport: { type: "tcp", address: String(port) } });
  await using host = new HostProcess({
    manifest: ONE_TOOL,
    files: { ".config/gabp/bridge.json": content },
    args: ["--adopt"],
  });
  await host.said(/listening/);
  assert.deepEqual(await host.watch(await Peer.connect(port, TOKEN)).call("a/b"), { text: "hi" });
  await host.stop();
  assert.equal(host.folder.read(".config/gabp/bridge.json"), content);
});

Deno.test("a Unix socket is private, is not taken from a living host or a plain file, and goes at the stop", async () => {
  await using host = await startHost({ manifest: ONE_TOOL, args: ["--pipe", "gabp.sock"] });
  const { folder } = host;
  assert.deepEqual(host.bridge.transport, { type: "pipe", address: folder.file("gabp.sock") });
  assert.equal(Deno.statSync(folder.file("gabp.sock")).mode! & 0o777, 0o600);
  assert.match(
    (await runHost({ folder, args: ["--pipe", "gabp.sock"] })).stderr,
    /another program is listening there.*--pipe/,
  );
  assert.match((await runHost({ folder, args: ["--pipe", "gabp.toml"] })).stderr, /not a socket is in the way/);
  assert.deepEqual(await (await host.connect()).call("a/b"), { text: "hi" });
  await host.stop();
  assert.throws(() => Deno.lstatSync(folder.file("gabp.sock")), Deno.errors.NotFound);
  assert.equal(folder.read("gabp.toml"), ONE_TOOL);
});

Deno.test("a start that cannot work says why, with exit 2 for usage or manifest and 1 otherwise", async () => {
  const cases = [
    [{}, 2, /There is no gabp\.toml or gabp\.json.*gabp-host init/],
    [{ manifest: ONE_TOOL, args: ["--port", "http"] }, 2, /--port must be a port number/],
    [{ manifest: ONE_TOOL, args: ["--port", "1", "--stdio"] }, 2, /cannot be used together/],
    [{ manifest: ONE_TOOL, env: { GABP_SERVER_PORT: "x" } }, 2, /GABP_SERVER_PORT must be a port number/],
    [{ manifest: `\ngame.command = ["{{env.NOT_SET}}"]` }, 2, /gabp\.toml:2: .*NOT_SET, which is not set/],
    [{ manifest: `game.command = ["no-such-game"]` }, 1, /"no-such-game" was not found/],
    [{ manifest: `game.command = ["./gabp.toml"]` }, 1, /chmod \+x/],
    [{ manifest: ONE_TOOL, args: ["--adopt"] }, 1, /bridge file .* there is no such file/],
  ] as const;
  for (const [options, expected, cause] of cases) {
    using folder = new Folder();
    const { code, stderr } = await runHost({ ...options as object, folder });
    assert.match(stderr, cause);
    assert.doesNotMatch(stderr, /\n +at /);
    assert.deepEqual([code, folder.read(".config/gabp/bridge.json")], [expected, undefined]);
  }
});
