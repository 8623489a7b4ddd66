import assert from "node:assert/strict";
import { startHost } from "../support/host_process.ts";
import { freePort } from "../support/wait.ts";
import { assertError, UNAVAILABLE } from "./errors.ts";

Deno.test("the value of {{env.NAME}}", async (t) => {
  await using web = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    (request) => new Response(`${request.url} ${request.headers.get("x-key")}`, { status: 403 }),
  );
  const x = { params: { x: { default: "save" } } };
  const failing = {
    "a/stderr": { shell: ["sh", "-c", 'echo "bad key $0" >&2; exit 1', "{{env.KEY}}"] },
    // The excerpt of this one begins in the middle of the value.
    "a/cut": { shell: ["sh", "-c", 'printf "%s%0990d" "$0" 0 >&2; exit 1', "{{env.KEY}}"] },
    "a/unmatched": { shell: ["echo", "{{env.KEY}}"], match: "(?<never>@)" },
    "a/not_json": { shell: ["echo", "{{env.KEY}}"], output: "json" },
    "a/program": { shell: ["{{env.KEY}}"] },
    "a/cwd": { shell: ["true"], cwd: "{{env.FOLDER}}" },
    "a/program_in_cwd": { shell: ["./none"], cwd: "{{env.FOLDER}}/.." },
    "a/file": { ...x, file: "{{env.FOLDER}}{{x}}" },
    "a/outside": { ...x, file: "{{env.FOLDER}}{{x}}/../.." },
    "a/http": {
      http: { url: `http://127.0.0.1:${web.addr.port}/?k={{env.KEY}}`, headers: { "X-Key": "{{env.KEY}}" } },
    },
    "a/http_path": { http: { url: `http://127.0.0.1:${web.addr.port}/{{env.KEY}}` } },
    "a/down": { http: { url: "{{env.URL}}" } },
    "a/header": { http: { url: `http://127.0.0.1:${web.addr.port}/`, headers: { "X-Key": "{{env.LINES}}" } } },
    "a/rcon": { rcon: "list" },
  };
  const manifest = {
    game: { command: ["sh", "-c", 'echo "started with $0"; cat', "{{env.KEY}}"] },
    rcon: { port: freePort(), password: "{{env.KEY}}" },
    tools: {
      ...failing,
      "a/length": { shell: ["sh", "-c", 'printf %s "$0" | wc -c', "{{env.KEY}}"], output: "json" },
      "a/unset": { shell: ["echo", "{{env.NOT_SET}}"] },
    },
  };
  const env = {
    KEY: 'sword "a&b" {{x}} fish',
    FOLDER: "sword/fish/",
    URL: `http://127.0.0.1:${freePort()}/swordfish`,
    LINES: "sword\nfish",
  };
  await using host = await startHost({ manifest, env, files: { "sword/other": "" } });
  const peer = await host.connect();

  await t.step("reaches the action as it is", async () => {
    assert.equal(await peer.call("a/length"), env.KEY.length);
  });

  for (const name of Object.keys(failing)) {
    await t.step(`is not in the error of ${name}`, async () => {
      assert.doesNotMatch((await peer.callError(name)).message, /(?<!pas)sword|fish/);
    });
  }

  await t.step("is not in a listing or a log", async () => {
    await host.said(/started with \[hidden\]/);
    const shown = [await peer.result("tools/list"), await peer.call("host/status"), await peer.call("host/logs")];
    assert.doesNotMatch(JSON.stringify(shown) + host.stderr, /(?<!pas)sword|fish/);
  });

  await t.step("that is not set fails the action that needs it, by name", async () => {
    await assertError(peer.callError("a/unset"), UNAVAILABLE, /variable NOT_SET is not set/);
  });
});
