import { isDeepStrictEqual } from "node:util";
import { parseSource } from "../../manifest/load.ts";
import { decodeSource, sourceEncoding } from "../../manifest/source.ts";
import type { Step } from "../../steps/step.ts";
import { replaceFile } from "../../system/files/new_file.ts";
import { readSettingsFile } from "../../system/files/read_file.ts";
import { textEncoder } from "../../text/encoding.ts";
import { messageOf } from "../../text/wording.ts";
import type { Scenario } from "../outcome.ts";
import { RECORDED_MARK } from "../recording/screen_rows.ts";
import { inlineValue } from "../toml_text.ts";
import { edited, type Edits } from "./edit.ts";
import { jsonLayout, type Layout, tomlLayout } from "./members.ts";
import { missingKeys } from "./removals.ts";

/** The positions of the steps whose `check.text` a recording wrote. */
export function recordedChecks({ path, file }: Scenario): Set<number> {
  const text = decodeSource(readSettingsFile(path), file);
  if (!text.includes(RECORDED_MARK)) return new Set();
  const { members, comments } = layoutOf(text, path);
  const marks = new Set(comments.filter((it) => text.slice(...it).trimEnd() === RECORDED_MARK).map(([from]) => from));
  return new Set(
    members.filter(({ path, range }) => path.slice(2).join() === "check,text" && marks.has(range[1] + 1))
      .map(({ path }) => Number(path[1])),
  );
}

/** Makes a scenario's file say these looser steps, in its own encoding and layout. If it throws, the file is as it was. */
export async function rewriteScenario({ path, file, steps: before }: Scenario, after: Step[]): Promise<void> {
  const says = async (bytes: Uint8Array, steps: Step[]): Promise<boolean> =>
    isDeepStrictEqual(((await parseSource(decodeSource(bytes, file), file)).data as Scenario).steps, steps);
  try {
    const bytes = readSettingsFile(path);
    if (!await says(bytes, before)) throw new Error("its steps were changed meanwhile, so run this again");
    const encoding = sourceEncoding(bytes);
    const [, mark, text] = /^(\ufeff?)(.*)$/s.exec(new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes))!;
    const result = mark + edited(text, layoutOf(text, path), editsBetween(before, after));
    const encoded = textEncoder(encoding)(result);
    if (!await says(encoded, after)) throw new Error("its layout cannot be kept, so take the values out by hand");
    replaceFile(path, encoded);
  } catch (error) {
    throw new Error(`Cannot loosen ${file}: ${messageOf(error)}`, { cause: error });
  }
}

function editsBetween(before: Step[], after: Step[]): Edits {
  const edits: Edits = { remove: [], replace: [] };
  for (const [at, { expect, check }] of after.entries()) {
    edits.remove.push(...missingKeys(before[at].expect, expect, ["steps", at, "expect"]));
    if (check?.text === before[at].check?.text) continue;
    if (check?.text === undefined) edits.remove.push(["steps", at, "check", "text"]);
    else edits.replace.push([["steps", at, "check", "text"], inlineValue(check.text)]);
  }
  return edits;
}

function layoutOf(text: string, path: string): Layout {
  return /\.json$/i.test(path) ? jsonLayout(text) : tomlLayout(text);
}
