import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { EXAMPLE_FILES } from "../../src/cli/init/example_files.ts";
import { starterManifest } from "../../src/cli/init/starter_manifest.ts";
import { TEMPLATES } from "../../src/cli/init/templates.ts";
import { loadManifest } from "../../src/manifest/load.ts";
import { Folder } from "../support/folder.ts";
import { program, testNeeding } from "../support/needs.ts";
import { ROOT } from "../support/paths.ts";
import { commandsIn } from "./client_runs.ts";

/** The words of the call that `init` tells the user to try. */
function advisedCall(said: string) {
  return /gabp-host (call .*)/.exec(said)![1].split(" ");
}

function filesIn(folder: string) {
  return Object.fromEntries(readdirSync(folder).map((name) => [name, Deno.readTextFileSync(join(folder, name))]));
}

Deno.test("init writes a manifest that passes check with no warning, and the call that it advises works", async () => {
  using folder = new Folder();
  const { ok, run } = commandsIn(folder);
  const said = await ok("init");
  assert.deepEqual(await run("check"), { code: 0, stdout: "gabp.toml is valid: 1 tool\n", stderr: "" });
  assert.equal(await ok(...advisedCall(said)), "Hello, Ada!\n");
  assert.equal(await ok("call", "hello/greet", "name=-n $(id) %s", "--manifest", "gabp.toml"), "Hello, -n $(id) %s!\n");
});

Deno.test("the starting manifest is valid for Windows, with any folder name, and with its comments switched on", async () => {
  using folder = new Folder();
  const text = starterManifest(`Zoë's "game" \\`, "windows").replace(/^# (?=\[|[\w.]+ = )/gm, "");
  const { manifest } = await loadManifest(folder.write("gabp.toml", text));
  assert.deepEqual([manifest.app?.name, Object.keys(manifest.tools!)], [`Zoë's "game" \\`, [
    "hello/greet",
    "chat/say",
  ]]);
});

Deno.test("every folder in examples/ is a template, with all its files", () => {
  const examples = join(ROOT, "examples");
  const names = readdirSync(examples, { withFileTypes: true }).filter((it) => it.isDirectory()).map((it) => it.name);
  assert.deepEqual(Object.keys(TEMPLATES).sort(), names.sort());
  for (const name of names) assert.deepEqual(EXAMPLE_FILES[name], filesIn(join(examples, name)), name);
});

const PROGRAMS = {
  python: "python3",
  lua: "lua",
  csharp: "mcs",
  typescript: "deno",
  love: "love",
  godot: "godot3-server",
};
for (const [template, needed] of Object.entries(PROGRAMS)) {
  testNeeding([program(needed)], `the call that init ${template} advises works at once`, async () => {
    using folder = new Folder();
    const { ok } = commandsIn(folder);
    const said = await ok("init", template);
    assert.deepEqual(filesIn(folder.path), EXAMPLE_FILES[template]);
    assert.match(await ok(...advisedCall(said)), /"(health|score|height)": \d/);
  });
}

Deno.test("init writes nothing when any of its files, or another manifest, is there", async () => {
  for (const [name, ...template] of [["gabp.toml"], ["gabp.json"], ["gabp.py", "python"]]) {
    using folder = new Folder({ [name]: "mine" });
    await commandsIn(folder).fails(1, new RegExp(`Nothing was written, because ${name} is here`), "init", ...template);
    assert.deepEqual(filesIn(folder.path), { [name]: "mine" });
  }
});

Deno.test("init suggests a template for a slip", async () => {
  using folder = new Folder();
  await commandsIn(folder).fails(2, /did you mean "python"/, "init", "pyton");
});

/** The indented lines of advice that follow a heading, without their indentation. */
function codeAfter(heading: string, said: string) {
  return new RegExp(`${heading}:\n((?: {2}.*\n)+)`).exec(said)![1].replace(/^ {2}/gm, "");
}

testNeeding([program("love")], "init love leaves a project as it is, and the lines that it advises work", async () => {
  const own = { "main.lua": "-- mine", "conf.lua": EXAMPLE_FILES.love["conf.lua"] };
  using folder = new Folder(own);
  const { ok } = commandsIn(folder);
  const said = await ok("init", "love");
  assert.deepEqual([folder.read("main.lua"), readdirSync(folder.path).length], ["-- mine", 4]);
  folder.write(
    "main.lua",
    `${codeAfter("top of main.lua", said)}function love.update() ${codeAfter("love.update", said)} end`,
  );
  assert.equal(await ok(...advisedCall(said)), "Hello, Ada!\n");
});

testNeeding(
  [program("godot3-server")],
  "init godot leaves a project as it is, and the script that it advises works",
  async () => {
    const project =
      `config_version=4\n[application]\nrun/main_scene="res://own.tscn"\n[autoload]\nAgent="*res://agent.gd"\n`;
    using folder = new Folder({
      "project.godot": project,
      "own.tscn": `[gd_scene format=2]\n[node name="Own" type="Node"]\n`,
    });
    const { ok } = commandsIn(folder);
    const said = await ok("init", "godot");
    assert.deepEqual([folder.read("project.godot"), readdirSync(folder.path).length], [project, 4]);
    folder.write("agent.gd", codeAfter("AutoLoad", said));
    assert.equal(await ok(...advisedCall(said)), "Hello, Ada!\n");
  },
);
