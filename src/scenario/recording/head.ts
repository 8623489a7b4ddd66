import { assignment } from "../toml_text.ts";

/** What stands above the steps of a recording. */
export function scenarioHead(name: string): string {
  return "# A recording. `gabp-host test` replays it on a fresh game.\n" +
    "# `gabp-host test --loosen` takes out the values that differ from run to run.\n" +
    assignment("name", name.toWellFormed());
}
