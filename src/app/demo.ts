import { GabpClient } from "../client/client.ts";
import { playDemo } from "../demo/playthrough.ts";
import { impliedManifest } from "../manifest/load.ts";
import { hostingOf } from "./hosting.ts";
import { RunningHost } from "./running_host.ts";
import { onTemporaryHost } from "./temporary_host.ts";

/** Hosts the bundled game, which `gameCommand` starts, and plays it through a client. Returns 0, or `onSignal`. */
export async function runDemo(gameCommand: string[], show: (line: string) => void, onSignal: number): Promise<number> {
  const running = await RunningHost.create({ ...impliedManifest(gameCommand), app: { name: "Crypt" } });
  return await onTemporaryHost(hostingOf(running, true), async (target) => {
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
