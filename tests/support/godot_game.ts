// Small Godot projects that a test writes for itself, played through [engine].
import { Folder } from "./folder.ts";
import { GODOT_4 } from "./godot.ts";
import { startHost } from "./host_process.ts";

export const WINDOWED = ["godot", "--path", "."];

/** A scene of one node, which has this script. */
export const sceneOf = (name: string, script: string, header = "") =>
  `[gd_scene format=3${header}]\n[ext_resource type="Script" path="res://${script}" id="1"]\n` +
  `[node name="${name}" type="Node2D"]\nscript = ExtResource("1")\n`;

/** A project of 640x480 whose main scene is the Node2D `Main`. `settings` go at the end of project.godot. */
export function projectOf(main: string, files: Record<string, string | Uint8Array> = {}, settings = "") {
  return new Folder({
    "project.godot": `config_version=5\n[application]\nrun/main_scene="res://main.tscn"\n` +
      `[display]\nwindow/size/viewport_width=640\nwindow/size/viewport_height=480\n${settings}\n`,
    "main.tscn": sceneOf("Main", "main.gd"),
    "main.gd": `extends Node2D\n${main}\n`,
    ...files,
  });
}

/** A host for that project, for `await using`. */
export async function play(project: Folder, command: string[] = GODOT_4.command, engine: object = {}, screen?: object) {
  const manifest = { game: { command, cwd: project.path }, engine: { kind: "godot", ...engine }, screen };
  const host = await startHost({ files: { "gabp.json": JSON.stringify(manifest) }, args: ["serve"] });
  const peer = await host.connect();
  return {
    host,
    peer,
    get: async (path: string) => (await peer.call("engine/get", { path })).value,
    step: (args: object = {}) => peer.call("engine/step", args),
    click: (text: string) => peer.call("screen/click", { text, look: false }),
    attention: async () => (await peer.result("attention/current")).attention,
    [Symbol.asyncDispose]: () => host[Symbol.asyncDispose](),
  };
}
