import { dirname } from "node:path";
import { loadManifest } from "../../manifest/load.ts";
import { describeProblems } from "../../manifest/problem.ts";
import { manifestWarnings } from "../../manifest/warnings.ts";
import { isNameInUse } from "../../system/files/look_up.ts";
import { writeNewFile } from "../../system/files/new_file.ts";
import { listOf, messageOf } from "../../text/wording.ts";
import type { Command } from "../command.ts";
import { commandLine } from "../command_line.ts";
import { FIRST_SCENARIO, firstScenario } from "../init/first_scenario.ts";
import { planFor } from "../init/plan.ts";
import { TEMPLATES } from "../init/templates.ts";
import { columns, paragraphs } from "../output/layout.ts";
import { note, print } from "../output/print.ts";
import { noteStyle, style } from "../output/style.ts";

export const command: Command = {
  usage: "[TEMPLATE]",
  details: paragraphs(
    "Writes into the working folder, and never overwrites a file. Without a template, it writes a short gabp.toml " +
      "with a tool that works at once, and a scenario that tests it. For any game that a person can play, the templates window and terminal take " +
      "its command line after --, and give an agent its screen and keys. The template engine does so for a Godot, LÖVE or pygame game, and also lets the agent see inside it and step it by frames.",
    "In a project of your own, a template for its language writes no sample game: only the manifest, the adapter " +
      "and a first scenario.",
    `${style.bold("Templates:")}\n${
      columns(Object.entries(TEMPLATES).map(([name, { summary }]) => [style.cyan(name), summary]))
    }`,
  ),
  flags: {},
  words: { least: 0, most: 1 },
  takesGame: true,
  examples: [
    "gabp-host init",
    "gabp-host init python",
    "gabp-host init engine -- godot --path .",
    "gabp-host init window -- chocolate-doom -window",
  ],

  async run({ words: [template], gameCommand }): Promise<number> {
    const { before, firstCall, firstCheck, ...plan } = planFor(template, gameCommand);
    const files = { ...plan.files, [FIRST_SCENARIO]: firstScenario(firstCall, firstCheck) };
    writeAll(files);
    await print(`${style.green("Wrote")} ${listOf(Object.keys(files), "and")}.`);
    await noteWarnings();
    await print(`\n${
      paragraphs(
        before,
        `Try a tool:\n  ${style.bold(commandLine("call", ...firstCall, "--manifest", "gabp.toml"))}`,
        `Run the first scenario:\n  ${style.bold(commandLine("test"))}`,
        `Serve the game:\n  ${style.bold(commandLine("serve"))}`,
        `Connect an agent (or codex, gemini, vscode, cursor, gabs):\n  ${style.bold(commandLine("config", "claude"))}`,
      )
    }`);
    return 0;
  },
};

/** Writes every file or none. */
function writeAll(files: Record<string, string>): void {
  // A new gabp.toml would silently take the place of a gabp.json.
  const taken = [...Object.keys(files), "gabp.json"].filter(isNameInUse);
  if (taken.length > 0) {
    const [verb, them] = taken.length > 1 ? ["are", "them"] : ["is", "it"];
    throw new Error(
      `Nothing was written, because ${listOf(taken, "and")} ${verb} here already: ` +
        `move ${them} away, or run this in an empty folder and copy what you need`,
    );
  }
  const written: string[] = [];
  for (const [name, text] of Object.entries(files)) {
    try {
      Deno.mkdirSync(dirname(name), { recursive: true });
      writeNewFile(name, text);
      written.push(name);
    } catch (error) {
      written.forEach((each) => Deno.removeSync(each));
      throw new Error(`Cannot write ${name} in ${Deno.cwd()}: ${messageOf(error)}`);
    }
  }
}

/** A program that is not installed is better named now than by the first call. */
async function noteWarnings(): Promise<void> {
  const { manifest, file, locate } = await loadManifest("gabp.toml");
  const warnings = manifestWarnings(manifest).filter(({ path }) => path[0] === "game" && path[1] === "command");
  if (warnings.length > 0) note(noteStyle.yellow(describeProblems(file, await locate(warnings))));
}
