// Godot's import, and the commands that are no plain run of a project.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { GODOT_4 } from "../support/godot.ts";
import { play, projectOf, sceneOf } from "../support/godot_game.ts";
import { testNeeding } from "../support/needs.ts";
import { runOn } from "../support/windowed.ts";

const test = (name: string, body: () => Promise<void>) => testNeeding([GODOT_4.lack], name, body);
const svg = (width: number) => `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="4"></svg>`;
const importsBy = (...games: { host: { stderr: string } }[]) =>
  games.filter(({ host }) => host.stderr.includes("Godot is importing")).length;

/** As in docs/engines.md. */
const AUTOLOAD = `extends Node

func _init():
	if OS.has_environment("GABP_PROBE_SCRIPT"):
		load(OS.get_environment("GABP_PROBE_SCRIPT")).new(Engine.get_main_loop())
	queue_free()
`;

test("a project is imported once by two hosts, and again only when an asset changes", async () => {
  using project = projectOf(`var width = preload("res://icon.svg").get_width() + Rules.BONUS`, {
    "icon.svg": svg(8),
    "rules.gd": "class_name Rules\nconst BONUS = 100\n",
    "main.tscn": sceneOf("Main", "main.gd", ` uid="uid://c4a7w1b2m3n4p"`),
  }, `[application]\nrun/main_scene="uid://c4a7w1b2m3n4p"`);
  const settings = project.read("project.godot");
  {
    const games = await Promise.all([play(project), play(project)]);
    await using one = games[0], two = games[1];
    assert.deepEqual([await one.get("Main:width"), await two.get("Main:width"), importsBy(one, two)], [108, 108, 1]);
  }
  project.write("rules.gd", "class_name Rules\nconst BONUS = 200\n");
  {
    await using game = await play(project);
    assert.deepEqual([await game.get("Main:width"), importsBy(game)], [208, 0]);
  }
  project.write("icon.svg", svg(16));
  await using game = await play(project);
  assert.deepEqual([await game.get("Main:width"), await game.attention()], [216, null]);
  assert.equal(project.read("project.godot"), settings);
});

test("a project with nothing to import is left as it is", async () => {
  using project = projectOf("");
  await using game = await play(project);
  await game.step();
  assert.ok(!existsSync(project.file(".godot")));
});

test("an import that fails, and Godot 3, are refused with what to do", async () => {
  using project = projectOf("", { "icon.svg": svg(8) });
  project.write("run.sh", `#!/bin/sh\necho "no room for $@" >&2\nexit 7\n`, { mode: 0o755 });
  await assert.rejects(
    play(project, ["./run.sh"]),
    /import exited with code 7: run "godot --headless --import".*no room/s,
  );
  project.write("project.godot", "config_version=4\n");
  await assert.rejects(play(project, ["./run.sh"]), /needs Godot 4, and the project is for Godot 3/);
});

test("a packed game is refused, until an override.cfg lets the probe in", async () => {
  const main = "var ticks = 0\nvar roll\nfunc _process(_delta):\n\tticks += 1\n\troll = randi()\n\trandomize()";
  using project = projectOf(main, {
    "pack.gd": `extends SceneTree
func _init():
	var packer = PCKPacker.new()
	packer.pck_start("res://build/game.pck")
	for file in ["project.godot", "main.tscn", "main.gd"]: packer.add_file("res://" + file, "res://" + file)
	packer.flush()
	quit()`,
    "build/gabp_probe.gd": AUTOLOAD,
  });
  await runOn({}, "godot", "--headless", "--path", project.path, "--script", "pack.gd");
  const command = ["godot", "--headless", "--main-pack", project.file("build/game.pck")];
  await assert.rejects(play(project, command), /runs no Godot project.*override\.cfg/);
  project.write("build/override.cfg", `[autoload]\nGabpProbe="${project.file("build/gabp_probe.gd")}"\n`);
  const run = async () => {
    await using game = await play(project, command, { seed: 1 });
    await game.step({ frames: 9 });
    return [await game.get("Main:ticks"), await game.attention(), await game.get("Main:roll")];
  };
  const first = await run();
  assert.deepEqual([first.slice(0, 2), await run()], [[10, null], first]);
});
