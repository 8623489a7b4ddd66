import assert from "node:assert/strict";
import { Folder } from "../support/folder.ts";
import { HostProcess, runHost, startHost } from "../support/host_process.ts";
import { Peer } from "../support/peer.ts";
import { assertKeeps, fixtureText } from "./released.ts";

const FLAGS: Record<string, string[]> = JSON.parse(fixtureText("flags.json"));
const GABP_TOKEN = "0123456789abcdef".repeat(2);
const manifest = fixtureText("town.toml");

/** Runs a command line that must succeed, and gives its stdout. */
async function run(folder: Folder, line: string) {
  const { code, stdout, stderr } = await runHost({ folder, args: line.split(" "), env: { GABP_TOKEN } });
  assert.equal(code, 0, `${line}\n${stderr}`);
  return stdout;
}

Deno.test("each released command has its released flags", async () => {
  using folder = new Folder();
  for (const [command, flags] of Object.entries(FLAGS)) {
    const help = await run(folder, `${command} --help`);
    for (const flag of flags) assert.match(help, new RegExp(`^ +(-\\w, )?${flag}\\s`, "m"), `${command} ${flag}`);
  }
  assert.match(await run(folder, "--version"), /\d+\.\d+\.\d+/);
});

Deno.test("released command lines for a running host print what they did", async () => {
  using folder = new Folder();
  await using host = await startHost({
    folder,
    manifest,
    args: ["serve", "--port", "0", "--quiet"],
    env: { GABP_TOKEN },
  });
  const json = async (line: string) => JSON.parse(await run(folder, `${line} --json`));
  assertKeeps(await json(`tools town/* --tag read-only --port ${host.port} --timeout 30s`), [{ name: "town/greet" }]);
  assert.equal(await run(folder, "call town/greet name=007"), "Hello 007\n");
  assertKeeps(await json('call town/greet {"name":"Ann"}'), { text: "Hello Ann" });
  assert.equal(typeof (await json("call town/grow --detach")).taskId, "string");
  await run(folder, "read gabp://game/map --output map.txt");
  assert.equal(folder.read("map.txt"), "~~^^");
  assertKeeps(await json("status --state --ack"), JSON.parse(fixtureText("status.json")));

  await using watch = new HostProcess({ folder, args: ["watch", "town/*", "--json", "--count", "1"] });
  await watch.said(/Watching/);
  folder.write("town.log", "grew by 2\n");
  assert.equal((await watch.exited).code, 0);
  assertKeeps(JSON.parse(watch.stdout), { channel: "town/grew", seq: 0, payload: { by: "2" } });

  for (const [line, code] of [["call no/such", 1], ["call --no-such-flag", 2], ["check missing.toml", 2]] as const) {
    assert.equal((await runHost({ folder, args: line.split(" ") })).code, code, line);
  }
});

Deno.test("released command lines that need no running host print what they did", async () => {
  using folder = new Folder();
  await run(folder, "init");
  await run(folder, "check gabp.toml");
  assert.match(await run(folder, "skill --manifest gabp.toml"), /hello.greet/);
  folder.write("town.toml", manifest);
  assert.equal(await run(folder, "call town/greet name=Ann --manifest town.toml --verbose"), "Hello Ann\n");
  const tables = { gabs: "games", claude: "mcpServers", vscode: "servers", cursor: "mcpServers" };
  for (const [client, table] of Object.entries(tables)) {
    const { args } = JSON.parse(await run(folder, `config ${client} --name town`))[table].town;
    assert.ok(args.includes(client === "gabs" ? "serve" : "mcp") && args.includes(folder.file("gabp.toml")), client);
  }
  const help = await run(folder, "init --help");
  for (const template of "openttd freeciv minecraft python lua csharp typescript love godot".split(" ")) {
    assert.match(help, new RegExp(`\\b${template}\\b`));
  }
});

Deno.test("--stdio and --pipe still serve GABP", async () => {
  await using onStdio = new HostProcess({ manifest, args: ["--stdio"], env: { GABP_TOKEN }, ownsStdio: true });
  const peer = onStdio.watch(new Peer(onStdio.child.stdout, onStdio.child.stdin));
  assert.equal((await peer.hello(GABP_TOKEN)).app.name, "Town");

  using folder = new Folder();
  const pipe = folder.file("socket");
  await using _onPipe = await startHost({ folder, manifest, args: ["--pipe", pipe], env: { GABP_TOKEN } });
  assert.equal(await run(folder, `call town/greet name=Ann --pipe ${pipe}`), "Hello Ann\n");
});
