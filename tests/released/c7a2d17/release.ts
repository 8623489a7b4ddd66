import assert from "node:assert/strict";
import { delimiter, dirname } from "node:path";
import { Folder } from "../../support/folder.ts";
import { runHost } from "../../support/host_process.ts";
import { fixture, fixtureText } from "../released.ts";

/** For the games whose command is `deno`, and those that would otherwise open a window on the desktop. */
export const ENV = {
  PATH: dirname(Deno.execPath()) + delimiter + Deno.env.get("PATH"),
  DISPLAY: "",
  WAYLAND_DISPLAY: "",
};

export function releasedPath(name: string) {
  return fixture("c7a2d17", name);
}

export function releasedText(name: string) {
  return fixtureText(`c7a2d17/${name}`);
}

export function releasedJson(name: string) {
  return JSON.parse(releasedText(name));
}

/** A copy of a stand-in game: `town` has an adapter, `cellar` a terminal, and `board` a window. */
export function standIn(name: "town" | "cellar" | "board") {
  const folder = Folder.copyOf(releasedPath(name));
  if (name === "town") folder.write("gabp.ts", releasedText("adapters/gabp.ts"));
  return folder;
}

/** Replaces text that must be in the file. */
export function edit(folder: Folder, file: string, was: string, is: string) {
  const text = folder.read(file)!;
  assert.ok(text.includes(was), `${file} lacks ${was}`);
  folder.write(file, text.replace(was, is));
}

/** Runs a command line that must end with this exit code, and gives its stdout. */
export async function run(folder: Folder, line: string, expected = 0, env: Record<string, string> = {}) {
  const { code, stdout, stderr } = await runHost({ folder, args: line.split(" "), env: { ...ENV, ...env } });
  assert.equal(code, expected, `${line}\n${stdout}${stderr}`);
  return stdout;
}
