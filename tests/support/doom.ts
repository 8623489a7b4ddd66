import { existsSync } from "node:fs";
import { type Lack, program } from "./needs.ts";

export const DOOM_LACKS: Lack[] = [
  program("Xvfb"),
  program("chocolate-doom"),
  existsSync("/usr/share/games/doom/freedoom1.wad") ? undefined : "freedoom is not installed",
];
