import { join } from "node:path";
import { infoAt, namesIn } from "../../system/files/look_up.ts";

const DEEPEST = 32;

/** The files that Godot counts as a project's, by their paths after res://. */
export function filesOf(project: string, under: string = ""): string[] {
  const names = namesIn(join(project, under)).sort();
  if (under !== "" && (names.includes(".gdignore") || names.includes("project.godot"))) return [];
  return names.filter((name) => !name.startsWith(".")).flatMap((name) => {
    const info = infoAt(join(project, under, name));
    if (info?.isDirectory) return under.split("/").length > DEEPEST ? [] : filesOf(project, `${under}${name}/`);
    return info?.isFile ? [under + name] : [];
  });
}

/** A file's text, or none if it cannot be read. Godot itself tells of that when it needs the file. */
export function textOf(...path: string[]): string {
  try {
    return Deno.readTextFileSync(join(...path));
  } catch {
    return "";
  }
}
