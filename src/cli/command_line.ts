import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { shellWord } from "../system/process/shell_word.ts";
import { IS_STANDALONE, NPM_LAUNCHER } from "../system/runtime.ts";

/** How this program was most likely started, so that advice can be pasted. */
function commandName(): string {
  if (NPM_LAUNCHER !== undefined) return Deno.env.get("npm_command") === "exec" ? "npx gabp-host" : "gabp-host";
  if (!IS_STANDALONE) {
    const isInCheckout = Deno.mainModule.startsWith("file:") &&
      fileURLToPath(Deno.mainModule) === join(Deno.cwd(), "main.ts");
    return isInCheckout ? "deno task start" : "gabp-host";
  }
  const path = Deno.execPath();
  const [folder, name] = [path.replace(/[/\\][^/\\]*$/, ""), path.replace(/.*[/\\]/, "")];
  if ((Deno.env.get("PATH") ?? "").split(Deno.build.os === "windows" ? ";" : ":").includes(folder)) return name;
  return folder === Deno.cwd() ? `./${name}` : shellWord(path);
}

/** A command line of this program, to paste. */
export function commandLine(...words: string[]): string {
  return [commandName(), ...words.map((word) => shellWord(word))].join(" ");
}
