import { findProgram } from "../../src/system/process/find_program.ts";
import { Processes } from "../../src/system/process/processes.ts";
import { Folder } from "./folder.ts";
import type { Lack } from "./needs.ts";
import { waitFor } from "./wait.ts";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const found = () => NAMES.map((name) => findProgram(name, ".")).find((path) => path !== undefined);

export function chromium(): Lack {
  return found() === undefined ? "chromium is not installed" : undefined;
}

/** Chromium without a window or any traffic of its own. It says "DevTools listening on ws://…" on stderr. */
export function chromiumCommand(profile: string, debuggingPort = 0) {
  return [
    found()!,
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--disable-dev-shm-usage",
    "--no-first-run",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
    // As root it does not start with its sandbox.
    ...Deno.uid() === 0 ? ["--no-sandbox"] : [],
    `--user-data-dir=${profile}`,
    `--remote-debugging-port=${debuggingPort}`,
  ];
}

/** Starts Chromium with one page, for `await using`. `endpoint` is the WebSocket of the whole browser. */
export async function startChromium(url = "about:blank") {
  const [profile, processes] = [new Folder(), new Processes()];
  const stop = async () => {
    await processes.close(2000);
    profile[Symbol.dispose]();
  };
  const argv = [...chromiumCommand(profile.path), url];
  const { child } = processes.spawn({ argv, cwd: profile.path, env: { HOME: profile.path }, stdin: "null" });
  let said = "";
  for (const output of [child.stdout, child.stderr]) {
    output.pipeTo(new WritableStream({ write: (bytes) => void (said += new TextDecoder().decode(bytes)) }));
  }
  try {
    const listening = () => /DevTools listening on (\S+)\s/.exec(said);
    const [, endpoint] = await waitFor(() => `Chromium to listen:\n${said}`, listening);
    return { endpoint, port: Number(new URL(endpoint).port), [Symbol.asyncDispose]: stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
