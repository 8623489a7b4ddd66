import { dirname } from "node:path";
import { findProgram } from "../../system/process/find_program.ts";
import { isBatchFile } from "../../system/windows/command_line.ts";

const WORD = /"([^"\n]+)"|'([^'\n]+)'|[^\s"'&|()<>@,;]+/g;
const STARTS_COMMAND = /^(call|\/[ck])$/i;

/** The text of each batch file that some code runs by name, and of those that they run in turn. */
export function batchFilesRunBy(code: string, cwd: string, searchPath?: string): string[] {
  const texts = new Map<string, string>();
  const follow = (text: string, folder: string): void => {
    for (const name of programsIn(text)) {
      // %~dp0 is the batch file's own folder, and many begin by going there.
      const path = name.replace(/^(%~dp0|\$PSScriptRoot)/i, "./").replaceAll("\\", "/");
      for (const from of new Set([cwd, folder])) {
        const file = findProgram(path, from, searchPath, "windows");
        if (file === undefined || !isBatchFile(file) || texts.has(file)) continue;
        texts.set(file, Deno.readTextFileSync(file));
        follow(texts.get(file)!, dirname(file));
      }
    }
  };
  follow(code, cwd);
  return [...texts.values()];
}

/** Looking a word up takes a search of the PATH, so these are only the likely ones. */
function programsIn(code: string): Set<string> {
  const words = Array.from(code.matchAll(WORD), ([word, double, single]) => double ?? single ?? word);
  return new Set(words.filter((word, at) => at === 0 || isBatchFile(word) || STARTS_COMMAND.test(words[at - 1])));
}
