import { GabpClient } from "../client/client.ts";
import { playDemo } from "../demo/playthrough.ts";
import { impliedManifest } from "../manifest/load.ts";
import { openInBrowser } from "../system/browser.ts";
import { messageOf } from "../text/wording.ts";
import { hostingOf } from "./hosting.ts";
import { RunningHost } from "./running_host.ts";
import { onTemporaryHost } from "./temporary_host.ts";
import { pageAddress } from "./ui_port.ts";

/** Slow enough for a person to follow each call. */
const WATCHED_PAUSE_MS = 900;

/** Hosts the bundled game, which `gameCommand` starts, and plays it through a client. Returns 0, or `onSignal`. */
export async function runDemo(gameCommand: string[], show: (line: string) => void, onSignal: number): Promise<number> {
  const running = await cryptHost(gameCommand);
  return await onTemporaryHost(hostingOf(running, { quiet: true }), async (target) => {
    await running.launch();
    const client = await GabpClient.connect({ ...target, reconnect: false });
    try {
      show(`The host has launched the game Crypt, and listens on ${client.address}.`);
      await playDemo(client, show);
      return 0;
    } finally {
      await client.close();
    }
  }, onSignal);
}

/** The same on the live page, which then stays for a person to play on, until a signal comes. Returns 0. */
export async function showDemo(gameCommand: string[], show: (line: string) => void, uiPort: number): Promise<number> {
  const running = await cryptHost(gameCommand);
  return await onTemporaryHost(hostingOf(running, { quiet: true }), async (target, signal) => {
    const address = pageAddress(await running.gateway.openPage(uiPort), running.token);
    await running.launch();
    show(`The host has launched the game Crypt. Watch it on the live page:\n\n  ${address}`);
    if (Deno.stdout.isTerminal()) openInBrowser(address);
    const clientInfo = { name: "demo agent", version: running.host.app.version };
    const client = await GabpClient.connect({ ...target, clientInfo, reconnect: false });
    // A person who steps in may well spoil the client's plan.
    await playDemo(client, show, WATCHED_PAUSE_MS)
      .catch((error) => signal.aborted || show(`\nThe client has given up: ${messageOf(error)}`));
    await client.close();
    if (!signal.aborted) {
      show("\nYour turn: on the page, press Restart, click the map and use the arrows. Ctrl-C ends this.");
    }
    return await running.finished;
  }, 0);
}

function cryptHost(gameCommand: string[]): Promise<RunningHost> {
  return RunningHost.create({ ...impliedManifest(gameCommand), app: { name: "Crypt" } });
}
