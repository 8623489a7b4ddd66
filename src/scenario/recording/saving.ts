// A recording's files.
import { Buffer } from "node:buffer";
import { basename, dirname, join, resolve } from "node:path";
import { HostError } from "../../service/host_error.ts";
import { infoAt, isNameInUse } from "../../system/files/look_up.ts";
import { writeNewFile } from "../../system/files/new_file.ts";
import { isInside } from "../../system/files/paths.ts";
import { quote } from "../../text/wording.ts";

/** Beside the scenario. */
export const PICTURE_FOLDER = "screens";

/** The path of a new scenario that a client has named. Throws unless that is free, and under the folder. */
export function newScenarioPath(file: string, folder: string): string {
  const path = resolve(folder, file);
  const refuse = (why: string): HostError =>
    new HostError("bad-arguments", `${quote(file)} ${why}. The recording goes on`);
  if (!/[^/\\]\.toml$/i.test(file) || basename(path).toLowerCase() === "gabp.toml" || /\p{Cc}/u.test(file)) {
    throw refuse(`is no scenario's name: give one such as "menu.test.toml"`);
  }
  if (![path, join(dirname(path), PICTURE_FOLDER)].every((it) => isInside(Deno.realPathSync(folder), realPathOf(it)))) {
    throw refuse("leads out of the manifest's folder: name a file inside it");
  }
  if (isNameInUse(path)) throw refuse("exists, and nothing is overwritten: name a new file");
  let above = dirname(path);
  while (!isNameInUse(above)) above = dirname(above);
  if (!infoAt(above)?.isDirectory) throw refuse(`cannot be made, since ${quote(basename(above))} is no folder`);
  return path;
}

/** Writes the pictures of the scenario at `path`. Each is named by its content, so one that is there is the same. */
export function savePictures(path: string, pictures: Record<string, string>): void {
  for (const [name, data] of Object.entries(pictures)) {
    const file = join(dirname(path), PICTURE_FOLDER, basename(name));
    Deno.mkdirSync(dirname(file), { recursive: true });
    if (!isNameInUse(file)) writeNewFile(file, Buffer.from(data, "base64"));
  }
}

export function saveScenario(path: string, text: string, pictures: Record<string, string>): void {
  Deno.mkdirSync(dirname(path), { recursive: true });
  savePictures(path, pictures);
  writeNewFile(path, text);
}

/** With the links of its existing part followed. */
function realPathOf(path: string): string {
  return infoAt(path) ? Deno.realPathSync(path) : join(realPathOf(dirname(path)), basename(path));
}
