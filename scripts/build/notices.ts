import { join } from "node:path";
import { run } from "./script.ts";

/** What `deno info --json` says of npm packages. */
interface Graph {
  modules: { npmPackage?: string }[];
  npmPackages: Record<string, { name: string; version: string; dependencies: string[]; localPath: string }>;
}

/** The licences of the libraries that the program imports. A bundle drops them, and they ask to travel with the code. */
export async function thirdPartyNotices(): Promise<string> {
  const { modules, npmPackages }: Graph = JSON.parse(
    await run([Deno.execPath(), "info", "--json", "main.ts"], "Cannot list the libraries of the program."),
  );
  const used = new Set(modules.flatMap(({ npmPackage }) => npmPackage ?? []));
  for (const id of used) npmPackages[id].dependencies.forEach((dependency) => used.add(dependency));
  return [...used].sort().map((id) => {
    const { name, version, localPath } = npmPackages[id];
    return `# ${name} ${version}\n\n${licenceIn(localPath).trim()}\n`;
  }).join("\n");
}

function licenceIn(folder: string): string {
  const file = [...Deno.readDirSync(folder)].find(({ name, isFile }) => isFile && /^licen[cs]e/i.test(name));
  if (file !== undefined) return Deno.readTextFileSync(join(folder, file.name));
  return `Licence: ${JSON.parse(Deno.readTextFileSync(join(folder, "package.json"))).license}`;
}
