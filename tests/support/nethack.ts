import { join } from "node:path";
import { Folder } from "./folder.ts";
import { ROOT } from "./paths.ts";

/** A copy of the NetHack example, and the variables that keep its saves in that folder and not the machine's. */
export function nethackExample() {
  const folder = Folder.copyOf(join(ROOT, "examples/nethack"));
  Deno.mkdirSync(folder.file("playground/save"), { recursive: true });
  Deno.symlinkSync("/usr/lib/games/nethack/nhdat", folder.file("playground/nhdat"));
  for (const name of ["perm", "record", "logfile", "xlogfile"]) folder.write(`playground/${name}`, "");
  // No pet stands in the way, and no fight with it ends the test.
  const NETHACKOPTIONS = "pettype:none,time,!autopickup";
  return { folder, env: { NETHACKDIR: folder.file("playground"), NETHACKOPTIONS } };
}
