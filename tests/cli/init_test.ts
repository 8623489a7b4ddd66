import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { EXAMPLE_FILES } from "../../src/cli/init/example_files.ts";
import { SCREEN_KINDS, screenManifest } from "../../src/cli/init/screen_manifest.ts";
import { loadManifest } from "../../src/manifest/load.ts";
import { Folder } from "../support/folder.ts";
import { GODOT_3, GODOT_4 } from "../support/godot.ts";
import { runHost } from "../support/host_process.ts";
import { type Lack, program, testNeeding } from "../support/needs.ts";
import { freePort } from "../support/wait.ts";
import { commandsIn } from "./client_runs.ts";
import { filesIn } from "./init/template_files.ts";

/** The words of the call that `init` tells the user to try. */
function advisedCall(said: string) {
  return /gabp-host (call .*)/.exec(said)![1].split(" ");
}

Deno.test("init writes a manifest that passes check with no warning, and the call that it advises works", async () => {
  using folder = new Folder();
  const { ok, run } = commandsIn(folder);
  const said = await ok("init");
  assert.deepEqual(await run("check"), { code: 0, stdout: "gabp.toml is valid: 1 tool\n", stderr: "" });
  assert.equal(await ok(...advisedCall(said)), "Hello, Ada!\n");
  assert.match(await ok("test"), /first.test.toml: .* ok .*\n\nok \| 1 passed/);
  assert.equal(await ok("call", "hello/greet", "name=-n $(id) %s", "--manifest", "gabp.toml"), "Hello, -n $(id) %s!\n");
});

const PROGRAMS = {
  python: "python3",
  lua: "lua",
  csharp: "mcs",
  typescript: "deno",
  love: "love",
  godot4: "godot",
};

for (const [template, needed] of Object.entries(PROGRAMS)) {
  testNeeding(
    [program(needed)],
    `the call that init ${template} advises works at once, and its scenario passes`,
    async () => {
      using folder = new Folder();
      const { ok } = commandsIn(folder);
      const said = await ok("init", template);
      assert.deepEqual(filesIn(folder.path), EXAMPLE_FILES[template]);
      assert.match(await ok(...advisedCall(said)), /"(health|score|height)": \d/);
      assert.match(await ok("test"), /1 passed/);
    },
  );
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
  assert.deepEqual([folder.read("main.lua"), readdirSync(folder.path).length], ["-- mine", 5]);
  folder.write(
    "main.lua",
    `${codeAfter("top of main.lua", said)}function love.update() ${codeAfter("love.update", said)} end`,
  );
  assert.equal(await ok(...advisedCall(said)), "Hello, Ada!\n");
});

interface Own {
  template: string;
  needs: Lack[];
  script: string;
  /** Its other files. */
  beside?: Record<string, string>;
  adapter: string;
  /** The script, from the advised lines for its start and for its loop. */
  game(start: string, frame: string): string;
}

const PYTHON = {
  template: "python",
  needs: [program("python3")],
  game: (start: string, frame: string) => `${start}import time\nwhile True:\n  ${frame}  time.sleep(0.01)\n`,
};
const OWN: Own[] = [
  { ...PYTHON, script: "game.py", beside: { "enemy.py": "" }, adapter: "gabp.py" },
  { ...PYTHON, script: "src/snake.py", beside: { "setup.py": "" }, adapter: "src/gabp.py" },
  { ...PYTHON, script: "snake/__main__.py", adapter: "gabp.py" },
  {
    template: "lua",
    needs: [program("lua")],
    script: "snake.lua",
    adapter: "gabp.lua",
    game: (start, frame) => `${start}while true do ${frame} require("socket").sleep(0.01) end`,
  },
  {
    template: "typescript",
    needs: [program("deno")],
    script: "src/index.ts",
    adapter: "src/gabp.ts",
    game: (start, frame) => `${start}setInterval(() => { ${frame} }, 10);`,
  },
  {
    template: "csharp",
    needs: [program("mcs")],
    script: "Snake.cs",
    adapter: "Gabp.cs",
    game: (start, frame) =>
      `class Snake { static void Main(string[] args) { ${start} for (;;) { ${frame} System.Threading.Thread.Sleep(10); } } }`,
  },
];

for (const { template, needs, script, beside, adapter, game } of OWN) {
  testNeeding(needs, `init ${template} adds no sample game beside ${script}, and its advice works`, async () => {
    const own = { ...beside, [script]: "mine" };
    using folder = new Folder(own);
    const { ok } = commandsIn(folder);
    const said = await ok("init", template);
    assert.deepEqual(Object.keys(filesIn(folder.path)).sort(), [...Object.keys(own), adapter, "gabp.toml"].sort());
    assert.equal(folder.read(script), "mine");
    folder.write(script, game(codeAfter("Add .*", said), codeAfter("loop.*", said)));
    assert.equal(await ok(...advisedCall(said)), "Hello, Ada!\n");
  });
}

Deno.test("init knows a project by its tools' files too, and starts it as those do", async () => {
  const cases = [
    ["csharp", { "Snake/Snake.csproj": "" }, ["Snake/Gabp.cs"], /"dotnet", "run", "--project", "Snake\/Snake.csproj"/],
    ["csharp", { "ProjectSettings/ProjectVersion.txt": "" }, ["Assets/Gabp.cs"], /adapter = true/],
    ["typescript", { "package.json": '{"scripts": {"start": "node ."}}' }, ["gabp.ts"], /"npm", "start"/],
    ["lua", { "main.lua": "function love.draw() end" }, ["gabp.lua"], /"love", "\."/],
    ["godot-engine", { "project.godot": "config_version=5" }, [], /kind = "godot"/],
    ["browser", { "index.html": "" }, [], /^ {2}"index.html",$/m],
  ] as const;
  for (const [template, own, added, manifest] of cases) {
    using folder = new Folder(own);
    await commandsIn(folder).ok("init", template);
    assert.deepEqual(Object.keys(filesIn(folder.path)).sort(), [...Object.keys(own), ...added, "gabp.toml"].sort());
    assert.match(folder.read("gabp.toml")!, manifest);
  }
});

for (const [godot, config, format] of [[GODOT_3, 4, 2], [GODOT_4, 5, 3]] as const) {
  const name = `init godot leaves a project of ${godot.command[0]} as it is, and the script that it advises works`;
  testNeeding([godot.lack], name, async () => {
    const project = `; Edited by hand\r\nconfig_version=${config}\r\n` +
      `[application]\nrun/main_scene="res://own.tscn"\n[autoload]\nAgent="*res://agent.gd"\n`;
    using folder = new Folder({
      "project.godot": project,
      "own.tscn": `[gd_scene format=${format}]\n[node name="Own" type="Node"]\n`,
    });
    const { ok } = commandsIn(folder);
    const said = await ok("init", "godot");
    assert.deepEqual([folder.read("project.godot"), readdirSync(folder.path).length], [project, 5]);
    assert.deepEqual((await loadManifest(folder.file("gabp.toml"))).manifest.game?.command, godot.command);
    // The game begins at its pause menu.
    folder.write("agent.gd", `${codeAfter("AutoLoad", said)}func _enter_tree():\n  get_tree().paused = true\n`);
    assert.equal(await ok(...advisedCall(said)), "Hello, Ada!\n");
  });
}

Deno.test("in an empty folder, init godot writes for the newest Godot that is installed, whatever its name", async () => {
  const cases = [
    [{ godot: "3.5.2.stable" }, "config_version=4", "godot"],
    [{ godot: "3.5.2.stable", godot4: "4.2.stable" }, "config_version=5", "godot4"],
  ] as const;
  for (const [versions, config, chosen] of cases) {
    using folder = new Folder();
    for (const [name, version] of Object.entries(versions)) {
      folder.write(`bin/${name}`, `#!/bin/sh\necho ${version}\n`, { mode: 0o755 });
    }
    await runHost({ folder, args: ["init", "godot"], env: { PATH: folder.file("bin") } });
    assert.ok(folder.read("project.godot")!.startsWith(config));
    assert.ok(folder.read("gabp.toml")!.includes(`command = ["${chosen}", `));
  }
});

testNeeding([program("minetestserver")], "the call that init minetest advises works at once", async () => {
  using folder = new Folder();
  const { ok } = commandsIn(folder);
  const said = await ok("init", "minetest");
  assert.deepEqual(filesIn(folder.path), EXAMPLE_FILES.minetest);
  folder.write("minetest.conf", folder.read("minetest.conf")!.replace("30000", String(freePort())));
  assert.match(await ok(...advisedCall(said)), /"name": "(air|\w+:\w+)"/);
  assert.match(await ok("test"), /1 passed/);
});

Deno.test("init writes a screen manifest for a command, whose first look works at once", async () => {
  using folder = new Folder();
  const { ok, run, fails } = commandsIn(folder);
  await fails(2, /init terminal -- mygame/, "init", "terminal");
  await fails(2, /Say where the game draws/, "init", "--", "mygame");
  const said = await ok("init", "terminal", "--", "sh", "-c", `printf '"a"\\n  b'; cat`);
  assert.deepEqual([(await run("check")).code, (await run("check")).stderr], [0, ""]);
  assert.equal(await ok(...advisedCall(said)), `"a"\n  b\n\ncursor: 3, 1\n`);
  assert.match(await ok("test"), /1 passed/);

  for (const kind of SCREEN_KINDS) {
    const text = screenManifest("game", kind, ["C:\\Games\\a.exe"]).replace(/^# (?=\w+ = )/gm, "");
    const { manifest } = await loadManifest(folder.write("all.toml", text));
    assert.deepEqual([manifest.game?.command, manifest.screen?.pause], [["C:\\Games\\a.exe"], true]);
  }
});
