// The live page beside noVNC on x11vnc. Each measurement has a Doom of its own, which plays the same demo from its start.
import type { Page } from "playwright-core";
import { openVirtualDisplay } from "../../../src/screen/window/x11/displays.ts";
import { delay } from "../../../src/system/delay.ts";
import { Processes } from "../../../src/system/process/processes.ts";
import { DOOM_LACKS } from "../../../tests/support/doom.ts";
import { Folder } from "../../../tests/support/folder.ts";
import { program } from "../../../tests/support/needs.ts";
import { freePort, waitFor } from "../../../tests/support/wait.ts";
import { chromium, startBrowser } from "../../../tests/web/browser.ts";
import { interleaved, row } from "../comparison.ts";
import { Load } from "../load.ts";
import { median } from "../measurements.ts";
import { Server, TOKEN } from "../servers.ts";

const DOOM = "chocolate-doom -iwad freedoom1.wad -nosound -nograbmouse -window -geometry 640x480 -playdemo demo1";
const NOVNC = "/usr/share/novnc";
const WARM_UP_MS = 3000;
const COUNTING_MS = 8000;
const PRESSES = 24;

/**
 * Runs in either page. At each of the browser's frames it reads some rows of the game's canvas, counts them if they are
 * new, and notes the time since the last key once the map has come or gone. The map is mostly of one colour.
 */
const WATCHER = `(selector) => {
  const canvas = document.querySelector(selector);
  const seen = globalThis.seen = { pictures: 0, times: [] };
  let [last, wasMap, keyAt] = [];
  addEventListener("keydown", (event) => keyAt = event.timeStamp, true);
  const look = () => {
    requestAnimationFrame(look);
    let [sum, flat] = [0, 0];
    for (let y = 40; y < 400; y += 45) {
      const pixels = new Uint32Array(canvas.getContext("2d").getImageData(0, y, 640, 1).data.buffer);
      for (let x = 0; x < 640; x++) sum = Math.imul(sum, 31) + pixels[x] | 0;
      for (let x = 8; x < 640; x++) flat += pixels[x] === pixels[x - 8];
    }
    const isMap = flat > 0.8 * 8 * 632;
    if (sum !== last) seen.pictures++;
    if (isMap !== wasMap && keyAt !== undefined) keyAt = void seen.times.push(performance.now() - keyAt);
    [last, wasMap] = [sum, isMap];
  };
  look();
}`;

type Browser = Awaited<ReturnType<typeof startBrowser>>;
type Measure = (page: Page, canvas: string) => Promise<number>;

export async function pagePlay(): Promise<void> {
  const lack = [chromium(), ...DOOM_LACKS, program("x11vnc"), program("websockify")].find(Boolean);
  if (lack !== undefined) throw new Error(`${lack}. This part also needs Debian's novnc, x11vnc and websockify.`);
  await using browser = await startBrowser();
  const both = (measure: Measure) => interleaved(() => onPage(browser, measure), () => onNoVnc(browser, measure));
  row("Different pictures a second on the page, against noVNC", await both(pictures), "/s", "≥", 1);
  row("From a key to its picture on the page, against noVNC", await both(keyToPicture), "ms", "≤", 1.2);
}

async function pictures(page: Page): Promise<number> {
  const count = () => page.evaluate<number[]>("[seen.pictures, performance.now()]");
  const [before, began] = await count();
  await delay(COUNTING_MS);
  const [after, ended] = await count();
  return 1000 * (after - before) / (ended - began);
}

/** Tab shows Doom's map, and hides it. The pauses differ, so that keys fall at all moments of a frame. */
async function keyToPicture(page: Page, canvas: string): Promise<number> {
  await page.locator(canvas).click();
  await delay(500);
  for (let press = 0; press < PRESSES; press++) {
    await page.keyboard.down("Tab");
    await delay(200 + 7 * press);
    await waitFor("the map to come or go", () => page.evaluate(`seen.times.length > ${press}`), 5000);
    await page.keyboard.up("Tab");
    await delay(60);
  }
  return median(await page.evaluate<number[]>("seen.times"));
}

async function measured(browser: Browser, address: string, canvas: string, measure: Measure): Promise<number> {
  const page = await browser.open(address);
  await page.locator(`${canvas}[width="640"]`).waitFor();
  await page.evaluate(`(${WATCHER})(${JSON.stringify(canvas)})`);
  await waitFor("the demo to begin", () => page.evaluate("seen.pictures > 10"));
  await delay(WARM_UP_MS);
  return await measure(page, canvas).finally(() => page.context().close());
}

const doomIn = (home: Folder) => ["sh", "-c", `HOME="$0" PATH="$PATH:/usr/games" exec ${DOOM}`, home.path];

async function onPage(browser: Browser, measure: Measure): Promise<number> {
  using home = new Folder();
  const manifest = `[game]\ncommand = ${JSON.stringify(doomIn(home))}\n[screen]\nkind = "window"\nsize = "640x480"\n`;
  await using host = await Server.host({ manifest });
  using load = await Load.connect(host);
  const { url } = await load.request<{ url: string }>("page/open", "{}");
  return await measured(browser, `${url}#token=${TOKEN}`, "#picture", measure);
}

async function onNoVnc(browser: Browser, measure: Measure): Promise<number> {
  using home = new Folder();
  const processes = new Processes();
  const display = await openVirtualDisplay({ width: 640, height: 480 }, processes);
  const start = (argv: string[]): void => {
    const { child } = processes.spawn({ argv, cwd: home.path, env: display.env, stdin: "null" });
    for (const output of [child.stdout, child.stderr]) output.pipeTo(new WritableStream());
  };
  const listening = (port: number) =>
    waitFor(
      `port ${port}`,
      () => Deno.connect({ hostname: "127.0.0.1", port }).then((it) => (it.close(), true), () => false),
    );
  try {
    const [vnc, web] = [freePort(), freePort()];
    const loopback = `-listen 127.0.0.1 -localhost -no6 -noipv6 -nolookup -rfbport ${vnc} -rfbportv6 -1`;
    start(`env -u WAYLAND_DISPLAY x11vnc -wait 5 -defer 5 -forever -shared -nopw ${loopback}`.split(" "));
    start(["websockify", "--web", NOVNC, `127.0.0.1:${web}`, `127.0.0.1:${vnc}`]);
    await Promise.all([listening(vnc), listening(web)]);
    start(doomIn(home));
    return await measured(browser, `http://127.0.0.1:${web}/vnc_lite.html`, "#screen canvas", measure);
  } finally {
    await processes.close(1000);
    await display.close();
  }
}
