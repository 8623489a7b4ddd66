import assert from "node:assert/strict";
import { readCommand } from "../../src/engine/kinds/godot_command.ts";
import { Folder } from "../support/folder.ts";

const read = (folder: Folder, ...argv: string[]) => readCommand({ argv, cwd: folder.path, env: {} });

Deno.test("the probe's arguments go before the game's own, also behind a wrapper", () => {
  using folder = new Folder({ "godot/project.godot": "" });
  for (
    const line of [
      "godot4 --path godot NEW -- --path x",
      "xvfb-run -a -- /opt/Godot_v4.6.x86_64 --path godot NEW ++ a",
      "flatpak run org.godotengine.Godot --path godot level.tscn NEW",
      "engine --path godot NEW -- a",
    ]
  ) {
    const command = read(folder, ...line.split(" ").filter((it) => it !== "NEW"));
    assert.deepEqual([command.with(["NEW"]).join(" "), command.project], [line, folder.file("godot")]);
  }
});

Deno.test("a shell's line is made to pass the arguments on, and a script that does not is refused", () => {
  using folder = new Folder({ "game/project.godot": "", "deaf.sh": "godot --path game\n" });
  folder.write("run.sh", `cd "$(dirname "$0")/game"\nexec godot --headless "$@"\n`);
  const inline = read(folder, "sh", "-c", "cd game && A=1 godot -- a");
  assert.deepEqual(inline.with(["NEW"]), ["sh", "-c", 'cd game && A=1 godot "$@" -- a', "sh", "NEW"]);
  const script = read(folder, "sh", "run.sh");
  assert.deepEqual([inline.project, script.project], [folder.file("game"), folder.file("game")]);
  assert.ok(script.words.includes("--headless"));
  assert.throws(() => read(folder, "sh", "deaf.sh"), /add "\$@"/);
});

Deno.test("the editor is refused, and an exported game is no project, even in its project's folder", () => {
  using folder = new Folder({ "project.godot": "", "one.x86_64": "", "one.pck": "", "two.exe": "MZ GDPC" });
  assert.throws(() => read(folder, "godot", "-e"), /with "-e", Godot does not run the game/);
  assert.equal(read(folder, "godot").project, folder.path);
  for (const name of ["./one.x86_64", "./two.exe"]) assert.equal(read(folder, name).project, undefined);
});
