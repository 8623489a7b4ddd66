import { basename } from "node:path";
import { assignment } from "../toml_text.ts";

/** What stands above the steps of a recording. */
export function scenarioHead(name: string): string {
  return "# A recording. `gabp-host test` replays it on a fresh game.\n" +
    "# `gabp-host test --loosen` takes out the values that differ from run to run.\n" +
    assignment("name", name.toWellFormed());
}

/** A scenario's name, from its file's. */
export function nameOf(path: string): string {
  return basename(path).replace(/(\.test)?\.toml$/i, "") || "Recorded play";
}
