import { findProgram } from "../../src/system/process/find_program.ts";
import { program } from "./needs.ts";

// On some systems, `godot` is Godot 3.
function lackOfGodot4() {
  const file = findProgram("godot", ".");
  const version = file && new TextDecoder().decode(new Deno.Command(file, { args: ["--version"] }).outputSync().stdout);
  return version?.startsWith("4.") ? undefined : "Godot 4 is not installed as godot";
}

/** Each version without a window, for the project in the working folder. */
export const GODOT_3 = { lack: program("godot3-server"), command: ["godot3-server", "--path", "."] };
export const GODOT_4 = { lack: lackOfGodot4(), command: ["godot", "--headless", "--path", "."] };
