import { readdirSync } from "node:fs";
import { join } from "node:path";

/** Without scenarios and their stored screens. */
export function filesIn(folder: string) {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" });
  const files = names.filter((name) =>
    Deno.statSync(join(folder, name)).isFile && !/\.test\.toml$|^screens/.test(name)
  );
  return Object.fromEntries(files.map((name) => [name, Deno.readTextFileSync(join(folder, name))]));
}
