import { findProgram } from "./process/find_program.ts";
import { spawnGroupLeader } from "./runtime.ts";

/** Has the user's browser open an address, and says whether there was one to ask. It outlives this program. */
export function openInBrowser(address: string): boolean {
  const [name, ...args] = opener();
  const program = name === undefined ? undefined : findProgram(name, Deno.cwd());
  if (program === undefined) return false;
  try {
    spawnGroupLeader(program, { args: [...args, address], stdin: "null", stdout: "null", stderr: "null" }).child
      .unref();
    return true;
  } catch {
    return false;
  }
}

function opener(): string[] {
  const chosen = Deno.env.get("BROWSER");
  if (chosen) return [chosen];
  if (Deno.build.os === "darwin") return ["open"];
  if (Deno.build.os === "windows") return ["rundll32", "url.dll,FileProtocolHandler"];
  // Without a desktop, xdg-open starts a text browser, which cannot show the page.
  return Deno.env.get("DISPLAY") || Deno.env.get("WAYLAND_DISPLAY") ? ["xdg-open"] : [];
}
