import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { Folder } from "../../support/folder.ts";
import { runHost } from "../../support/host_process.ts";
import { program, testNeeding } from "../../support/needs.ts";

const PROJECT = {
  "game/project.godot": 'config_version=5\n[application]\nconfig/name="Dice"\nrun/main_scene="res://main.tscn"\n',
  "game/main.tscn": '[gd_scene format=3]\n[ext_resource type="Script" path="res://main.gd" id="1"]\n' +
    '[node name="Main" type="Node"]\nscript = ExtResource("1")\n',
  // A class is known by its name only after an import.
  "game/die.gd": "class_name Die\nstatic func roll() -> int:\n\treturn randi()\n",
  "game/main.gd": 'extends Node\nvar roll := Die.roll()\nvar has_save := FileAccess.file_exists("user://save")\n' +
    'func _ready():\n\tFileAccess.open("user://save", FileAccess.WRITE).store_8(1)\n\tprint("roll ", roll)\n',
  "game/run.sh": 'case "$*" in *--import*) echo >>"$IMPORTS";; esac\nexec godot --headless "$@"\n',
  "game/gabp.toml": '[game]\ncommand = ["sh", "run.sh"]\n[engine]\nkind = "godot"\nseed = 1\n' +
    "[test]\nprofile = true\ncopy = true\n",
};
const STEPS = '[[steps]]\ncall = "engine/get"\nargs.path = "Main:has_save"\nexpect.value = false\n';

testNeeding([program("godot")], "Godot's runs share one import, and each has its seed and no save", async () => {
  using folder = new Folder({ ...PROJECT, "game/a.test.toml": STEPS, "game/b.test.toml": `seed = 2\n${STEPS}` });
  Deno.mkdirSync(folder.file("tmp"));
  const before = readdirSync(folder.path, { recursive: true }).sort();
  const { code, stdout, stderr } = await runHost({
    folder,
    args: ["test", "game", "--repeat", "2", "--jobs", "2", "--verbose"],
    env: { IMPORTS: folder.file("imports"), TMPDIR: folder.file("tmp") },
  });
  assert.equal(code, 0, stdout + stderr);
  assert.equal(folder.read("imports"), "\n");
  const rolls = [...stderr.matchAll(/^\[game.(\w).test.toml\] roll (\d+)$/gm)];
  assert.equal(rolls.length, 4, stderr);
  assert.deepEqual([2, 0].map((group) => new Set(rolls.map((it) => it[group])).size), [2, 2]);
  assert.deepEqual(readdirSync(folder.path, { recursive: true }).sort(), [...before, "imports"].sort());
  const again = await runHost({
    folder,
    args: ["test", "game/a.test.toml", "--seed", "2", "--verbose"],
    env: { IMPORTS: "/dev/null" },
  });
  assert.ok(again.stderr.includes(`roll ${rolls.find(([, name]) => name === "b")![2]}\n`), again.stderr);
});
