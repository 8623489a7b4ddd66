import { requiredManifest } from "../../app/manifest_choice.ts";
import { longMcpNames } from "../../app/mcp_names.ts";
import { addedScreenTools } from "../../app/screen_tools.ts";
import { actionsIn } from "../../manifest/entries.ts";
import { displayName, parseSource } from "../../manifest/load.ts";
import type { Manifest } from "../../manifest/manifest.ts";
import { describeProblems } from "../../manifest/problem.ts";
import { partialCopyWarnings } from "../../manifest/run_settings.ts";
import { decodeSource } from "../../manifest/source.ts";
import { manifestWarnings } from "../../manifest/warnings.ts";
import { scenariosUnder } from "../../scenario/find.ts";
import { type Problem, problem } from "../../schema/problem.ts";
import { pathText } from "../../schema/violations.ts";
import { imageProblems } from "../../steps/image_files.ts";
import type { Step } from "../../steps/step.ts";
import { readSettingsFile } from "../../system/files/read_file.ts";
import { partAt } from "../../text/json.ts";
import { printable } from "../../text/printable.ts";
import { count, listOf } from "../../text/wording.ts";
import type { Command } from "../command.ts";
import { MANIFEST_FLAG } from "../manifest_choice.ts";

export const command: Command = {
  usage: "[FILE] [-- GAME…]",
  details: "Errors give exit code 2. A program or file that is missing, or a variable that is not set, is a warning.",
  flags: { manifest: MANIFEST_FLAG },
  words: { least: 0, most: 1 },
  takesGame: true,
  examples: ["gabp-host check", "gabp-host check servers/lobby.toml"],

  async run(invocation): Promise<number> {
    const { words: [path = invocation.text("manifest")], gameCommand } = invocation;
    const { manifest, file, locate } = await requiredManifest({ manifest: path, gameCommand });
    const found = [
      ...manifestWarnings(manifest),
      ...await missingImages(manifest),
      ...await replacedScreenTools(manifest),
      ...longMcpNames(manifest),
    ];
    const inManifest = await locate(found.map(asWarning));
    const warnings = [...inManifest.map((it) => describeProblems(file, [it])), ...await partialCopies(manifest)];
    if (warnings.length > 0) console.error(printable(warnings.join("\n")));

    const reservation = warnings.length > 0 ? `, with ${count(warnings.length, "warning")}` : "";
    console.log(`${file} is valid: ${contents(manifest)}${reservation}`);
    return 0;
  },
};

function asWarning({ path, message }: Problem): Problem {
  return { path, message: `Warning: ${message}` };
}

/** A line for what each of the manifest's scenarios leaves unprotected. All else about them is for `test` to say. */
async function partialCopies({ game, folder, path }: Manifest): Promise<string[]> {
  if (game?.command === undefined) return [];
  const lines: string[] = [];
  for (const found of scenariosUnder(folder).filter((it) => it.manifest === undefined || it.manifest === path)) {
    try {
      const [file, text] = [displayName(found.path), decodeSource(readSettingsFile(found.path), found.path)];
      const source = text.includes("copy") ? await parseSource(text, file) : undefined;
      const copy = partAt(source?.data, ["copy"]);
      if (!Array.isArray(copy)) continue;
      const line = (await source!.lines()).lineOf(["copy"]);
      const warnings = partialCopyWarnings(copy.map(String), folder, ["copy"]).map(asWarning);
      lines.push(...warnings.map(({ message }) => describeProblems(file, [{ line, message }])));
    } catch {
      // It cannot be read or parsed, so it will not run either.
    }
  }
  return lines;
}

async function missingImages(manifest: Manifest): Promise<Problem[]> {
  const tools = await addedScreenTools(manifest);
  const found = actionsIn(manifest).map(async ({ path, entry }) =>
    (await imageProblems((entry as { steps?: Step[] }).steps ?? [], tools, manifest.folder))
      .map((it) => ({ path: [...path, "steps", ...it.path], message: `${pathText(path)}, ${it.message}` }))
  );
  return (await Promise.all(found)).flat();
}

async function replacedScreenTools({ screen, tools = {} }: Manifest): Promise<Problem[]> {
  const ours = screen === undefined ? [] : (await import("../../screen/tools.ts")).screenTools(screen);
  return ours.filter(({ name }) => name in tools).map(({ name }) =>
    problem(["tools", name], "takes the place of the tool that [screen] adds: rename it to have both")
  );
}

function contents({ tools = {}, events, resources, state, prompts, roles }: Manifest): string {
  const tables = {
    tool: tools,
    event: events,
    resource: resources,
    "state component": state,
    prompt: prompts,
    role: roles,
  };
  const counts = Object.entries(tables).flatMap(([noun, table]) => table ? count(Object.keys(table).length, noun) : []);
  return listOf(counts, "and");
}
