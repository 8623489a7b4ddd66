import assert from "node:assert/strict";
import { RunningHost } from "../../src/app/running_host.ts";
import { OWNER } from "../../src/host/access.ts";
import { loadManifest } from "../../src/manifest/load.ts";
import { Call } from "../../src/service/call.ts";
import { Folder } from "../support/folder.ts";
import { denoRun, fixtureGame } from "../support/paths.ts";
import { waitFor } from "../support/wait.ts";

/** A host in this process, whose `.env` and folder hold its name. */
async function hostNamed(name: string, port: number) {
  const manifest = {
    env: { file: ".env", public: ["WHO"] },
    game: {
      command: [
        "sh",
        "-c",
        'echo "$0 $OWN $(cat name.txt)" > launched; while read -r who; do echo "$who said"; done',
        "{{env.WHO}}",
      ],
      env: { OWN: "{{env.WHO}}" },
      console: { quiet: "20ms", until: "said" },
    },
    audit: { file: "{{env.WHO}}.jsonl" },
    tools: {
      "by/shell": { shell: ["echo", "{{env.WHO}}"] },
      "by/env": { shell: ["sh", "-c", "echo $OWN"], env: { OWN: "{{env.WHO}}" } },
      "by/stdin": { shell: ["cat"], stdin: "{{env.WHO}}" },
      "by/folder": { shell: ["cat", "name.txt"] },
      "by/file": { file: "{{env.WHO}}.txt" },
      "by/url": { http: { url: `http://127.0.0.1:${port}/{{env.WHO}}` } },
      "by/header": { http: { url: `http://127.0.0.1:${port}/`, headers: { "X-Who": "{{env.WHO}}" } } },
      "by/json": { http: { url: `http://127.0.0.1:${port}/`, json: "is {{env.WHO}}" } },
      "by/console": { console: "{{env.WHO}}" },
      "say/back": { params: { text: "string" }, shell: ["echo", "{{text}}"] },
      "by/steps": { steps: [{ call: "say/back", args: { text: "{{env.WHO}}" } }] },
    },
  };
  const files = { "gabp.json": JSON.stringify(manifest), ".env": `WHO=${name}`, "name.txt": name };
  const folder = new Folder({ ...files, [`${name}.txt`]: name });
  const load = async () => (await loadManifest(folder.file("gabp.json"))).manifest;
  const running = await RunningHost.create(await load());
  const { tools } = await running.gateway.admit(OWNER, { via: "host", peer: "test" });
  return {
    folder,
    reload: async () => running.apply(await load()),
    /** Each tool that gives another name than this one. */
    async strangers(expected: string) {
      const found = [];
      for (const tool of Object.keys(manifest.tools).filter((it) => it.startsWith("by/"))) {
        const text = JSON.stringify(await tools.call(tool, {}, new Call()));
        if (text.match(/Ada|Bob|Eve/g)?.join() !== expected) found.push(`${tool}: ${text}`);
      }
      return found;
    },
    async [Symbol.asyncDispose]() {
      await running.stop();
      folder[Symbol.dispose]();
    },
  };
}

Deno.test("two hosts in one process each keep their own variables and folder, also through a reload", async () => {
  await using web = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    async (request) => new Response(`${request.url} ${request.headers.get("x-who")} ${await request.text()}`),
  );
  await using ada = await hostNamed("Ada", web.addr.port);
  await using bob = await hostNamed("Bob", web.addr.port);
  assert.deepEqual([await ada.strangers("Ada"), await bob.strangers("Bob")], [[], []]);
  assert.deepEqual([ada, bob].map(({ folder }) => folder.read("launched")), ["Ada Ada Ada\n", "Bob Bob Bob\n"]);
  await waitFor("each audit file", () => ada.folder.read("Ada.jsonl") && bob.folder.read("Bob.jsonl"));

  for (const [file, text] of [[".env", "WHO=Eve"], ["name.txt", "Eve"], ["Eve.txt", "Eve"]]) {
    ada.folder.write(file, text);
  }
  await ada.reload();
  assert.deepEqual([await ada.strangers("Eve"), await bob.strangers("Bob")], [[], []]);
});

Deno.test("a host that has stopped leaves nothing in memory, no timer and no open file", async () => {
  using folder = new Folder({
    "gabp.json": JSON.stringify({
      game: { command: fixtureGame("terminal_game"), logs: ["game.log"] },
      screen: { kind: "terminal", pause: true },
      adapters: { port: 0 },
      audit: { file: "audit.jsonl" },
      tools: { "a/shell": { shell: ["true"], background: true } },
      resources: { "gabp://game/log": { file: "game.log" } },
    }),
    "draw.txt": "hello",
  });
  const [program, run, ...args] = denoRun("tests/fixtures/many_hosts.ts", folder.file("gabp.json"));
  const { code, stdout, stderr } = await new Deno.Command(program, { args: [run, "--v8-flags=--expose-gc", ...args] })
    .output();
  assert.equal(code, 0, new TextDecoder().decode(stderr));
  assert.deepEqual(JSON.parse(new TextDecoder().decode(stdout)), { hosts: 4, alive: 0, timers: 0, newFiles: 0 });
});
