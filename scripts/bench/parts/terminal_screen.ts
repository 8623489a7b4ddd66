import { join } from "node:path";
import { delay } from "../../../src/system/delay.ts";
import { inScratchFolder, run } from "../../build/script.ts";
import { interleaved, row } from "../comparison.ts";
import { Load } from "../load.ts";
import { median, milliseconds } from "../measurements.ts";
import { Server } from "../servers.ts";

// For each key it paints all 24 rows anew, in colours, with the number of keys so far.
const PAINTER = `
Deno.stdin.setRaw(true);
let keys = 0;
const row = (y) => "\\x1b[" + y + ";1H\\x1b[3" + y % 7 + "m" + ("keys " + keys + " ").padEnd(79, "#.");
const paint = () => Deno.stdout.writeSync(new TextEncoder().encode(Array.from({ length: 24 }, (_, y) => row(y + 1)).join("")));
paint();
for await (const chunk of Deno.stdin.readable) keys += chunk.length, paint();`;
const GAME = [Deno.execPath(), "eval", "--no-config", PAINTER];
const MANIFEST = `[game]\ncommand = ${JSON.stringify(GAME)}\n[screen]\nkind = "terminal"\n`;
const PRESS = `{"keys":["x"],"look":false}`;

export async function terminalScreen(): Promise<void> {
  await using host = await Server.host({ manifest: MANIFEST, isProbed: true });
  using load = await Load.connect(host);
  const look = async (): Promise<string> => (await load.call<{ text: string }>("screen/look", "{}")).text;

  await inScratchFolder(async (folder) => {
    const tmux = (...args: string[]): Promise<string> =>
      run(["tmux", "-f", "/dev/null", "-S", join(folder, "socket"), ...args], "tmux has failed.");
    await tmux("new-session", "-d", "-x", "80", "-y", "24", ...GAME);
    try {
      const capture = (): Promise<string> => tmux("capture-pane", "-p");
      while (!(await capture()).includes("keys 0")) await delay(50);
      const times = await interleaved(
        () => lookTime(() => load.call("screen/press", PRESS), look),
        () => lookTime(() => tmux("send-keys", "x"), capture),
      );
      row("Looks at a terminal, against tmux capture-pane", times.map((time) => 1000 / time), "/s", "≥", 2);
    } finally {
      await tmux("kill-server");
    }
  });

  const [heap, files]: number[][] = [[], []];
  // The first round is the beginning: by then the code has been compiled, which the heap counts too.
  for (const count of [2000, 10_000]) {
    for (let n = 0; n < count; n++) {
      await load.call("screen/press", PRESS);
      await look();
    }
    await delay(500);
    heap.unshift(await host.heap());
    files.unshift(host.openFiles());
  }
  row("Heap after 10,000 looks and key presses on a terminal, against before", heap, "MB", "≤", 1.1);
  row("Open files, likewise", files, "", "≤", 1.1);
}

/** The median milliseconds of a look at a screen that has been painted anew since the last, so that none is a copy. */
async function lookTime(press: () => Promise<unknown>, look: () => Promise<string>): Promise<number> {
  const times: number[] = [];
  for (let last = await look(); times.length < 30;) {
    await press();
    await delay(10);
    let text = "";
    const time = await milliseconds(async () => text = await look());
    if (text !== last && text.trimEnd().split("\n").length === 24) times.push(time);
    last = text;
  }
  return median(times);
}
