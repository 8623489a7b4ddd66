import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { bareType } from "../../actions/media.ts";
import type { RunOutcome } from "../outcome.ts";
import { GENERATOR, reportPage } from "./page.ts";

const PAGE = "index.html";
const SCREENS = "screens";
// No SVG, which can hold a script.
const ENDINGS = new Map(["png", "jpeg", "gif", "webp", "bmp"].map((ending) => [`image/${ending}`, ending]));
const OWN_PICTURE = /^screen-[0-9a-f]{16}\.\w+$/;

/** Why a report cannot be written into a folder, if so. It replaces only an earlier report. */
export function reportObstacle(folder: string): string | undefined {
  if (existsSync(folder) && !Deno.statSync(folder).isDirectory) return `${folder} is a file, and a report is a folder`;
  const page = join(folder, PAGE);
  const isOurs = (): boolean => Deno.statSync(page).isFile && Deno.readTextFileSync(page).includes(GENERATOR);
  return existsSync(page) && !isOurs() ? `${page} exists, and is not an earlier report` : undefined;
}

/** Writes the page and its pictures, and returns the page's path. */
export function writeReport(folder: string, run: RunOutcome): string {
  const screens = join(folder, SCREENS);
  const kept = new Set<string>();
  Deno.mkdirSync(folder, { recursive: true });
  const page = reportPage(run, (mimeType, bytes) => {
    const ending = ENDINGS.get(bareType(mimeType)!);
    if (ending === undefined) return undefined;
    const name = `screen-${createHash("sha256").update(bytes).digest("hex").slice(0, 16)}.${ending}`;
    Deno.mkdirSync(screens, { recursive: true });
    if (!kept.has(name)) Deno.writeFileSync(join(screens, name), bytes);
    kept.add(name);
    return `${SCREENS}/${name}`;
  });
  Deno.writeTextFileSync(join(folder, PAGE), page);
  for (const { name } of existsSync(screens) ? [...Deno.readDirSync(screens)] : []) {
    if (OWN_PICTURE.test(name) && !kept.has(name)) Deno.removeSync(join(screens, name));
  }
  return join(folder, PAGE);
}
