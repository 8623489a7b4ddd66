import assert from "node:assert/strict";
import { CHECKS } from "../../src/conformance/run.ts";
import { FixtureServer } from "../fixtures/gabp_server/server.ts";
import { Folder } from "../support/folder.ts";
import { runHost, type RunOptions, startHost } from "../support/host_process.ts";
import { HOST } from "../support/paths.ts";
import { those } from "./examine.ts";

const UNHURRIED = ["--listen", "50ms", "--timeout", "30"];

function conformance(args: string[], options: RunOptions = {}) {
  return runHost({ ...options, args: ["conformance", ...UNHURRIED, ...args] });
}

async function report(args: string[], options: RunOptions) {
  const { code, stdout, stderr } = await conformance(["--json", ...args], options);
  assert.equal(code, 0, stdout + stderr);
  return JSON.parse(stdout);
}

Deno.test("our host passes with nothing that emits events, is found unaided, and runs no tool", async () => {
  await using host = await startHost({
    manifest: `tools."a/touch" = { description = "Grüße", shell = ["touch", "touched"] }`,
  });
  const { ok, address, summary, checks } = await report([], { folder: host.folder });
  assert.deepEqual(those(checks, "fail", "warn", "skip"), [
    "skip reads/resource",
    "skip tools/call",
    "skip tools/unknown",
    "skip events/order",
    "skip events/unasked",
  ]);
  assert.deepEqual({ ok, address, summary }, {
    ok: true,
    address: `127.0.0.1:${host.port}`,
    summary: { pass: CHECKS.length - 5, warn: 0, fail: 0, skip: 5 },
  });
  assert.equal(host.folder.read("touched"), undefined);
});

Deno.test("our host passes every check over a Unix socket, with a game, a call and a read", async () => {
  await using host = await startHost({
    args: ["--pipe", "gabp.sock"],
    files: { "motd.txt": "测试" },
    manifest: `
      game.command = ["sh", "-c", "while read line; do echo $line; echo done; done"]
      tools."chat/say" = { params.text = "string", console = "{{text}}", until = "^done" }
      resources."gabp://game/motd".file = "motd.txt"
    `,
  });
  const asked = ["--call", "chat/say", "--arguments", `{"text": "Grüße"}`, "--read", "gabp://game/motd"];
  const { checks } = await report(["--pipe", "gabp.sock", ...asked], {
    folder: host.folder,
    env: { GABP_TOKEN: host.bridge.token },
  });
  assert.deepEqual(those(checks, "fail", "warn", "skip"), []);
});

Deno.test("our host passes with a game that has an adapter, and with a role that may see little", async () => {
  const token = "0123456789abcdef".repeat(2);
  await using host = await startHost({
    manifest: {
      game: { command: [...HOST, "demo", "--game"], adapter: true },
      roles: { guest: { token, allow: ["host/status"] } },
    },
  });
  for (const GABP_TOKEN of [host.bridge.token, token]) {
    const { checks } = await report(["--port", String(host.port)], { env: { GABP_TOKEN } });
    assert.deepEqual(those(checks, "fail", "warn"), []);
  }
});

Deno.test("each check gets a line, a failure gives its cause and exit code 1, and a warning does not", async () => {
  await Promise.all(([["no-code-32601", 1], ["no-content-type", 0]] as const).map(async ([fault, expected]) => {
    await using server = await FixtureServer.start(fault);
    const { code, stdout } = await conformance(["--port", String(server.port)], { env: { GABP_TOKEN: server.token } });
    assert.equal(code, expected);
    assert.equal(stdout.match(/^(pass|warn|fail|skip) /gm)!.length, CHECKS.length);
    assert.match(stdout, /^skip {2}tools\/call +no tool is called without --call NAME$/m);
    if (expected === 0) return assert.match(stdout, /\n\n\d+ passed, 0 failed, 1 warning, 3 skipped\n$/);
    assert.match(stdout, /^fail {2}errors\/method .*got error -31000.*expected error -32601 \[gabp.md 6, 10\]$/m);
  }));
});

Deno.test("a server that is not there is one line and exit code 1", async () => {
  using folder = new Folder();
  const { code, stdout, stderr } = await conformance(["--pipe", "no.sock"], { folder, env: { GABP_TOKEN: "x" } });
  assert.deepEqual({ code, stdout }, { code: 1, stdout: "" });
  assert.match(stderr, /^Cannot connect to .*no\.sock: nothing is listening there.*\n$/);
});

Deno.test("wrong flags are explained, with exit code 2", async () => {
  const cases: [string[], RegExp][] = [
    [["--arguments", "{}"], /add --call NAME/],
    [["--call", "a/b", "--arguments", "text=hi"], /--arguments must be a JSON object/],
    [["--listen", "soon"], /--listen must be a time such as/],
    [["--timeout", "0"], /more than 0/],
  ];
  for (const [args, message] of cases) {
    const { code, stderr } = await runHost({ args: ["conformance", ...args] });
    assert.equal(code, 2);
    assert.match(stderr, message);
  }
});
