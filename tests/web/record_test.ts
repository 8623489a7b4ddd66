// The Record button, in real browsers.
import assert from "node:assert/strict";
import { join } from "node:path";
import { unzipSync } from "fflate";
import type { Page } from "playwright-core";
import { PYGAME } from "../support/engines.ts";
import { Folder } from "../support/folder.ts";
import { type HostProcess, runHost, startHost } from "../support/host_process.ts";
import { testNeeding } from "../support/needs.ts";
import { ROOT } from "../support/paths.ts";
import { freePort, waitFor } from "../support/wait.ts";
import { addressOf, chromium, startBrowser, testInBrowsers } from "./browser.ts";
import { press, shows } from "./page_actions.ts";
import { pagedHost, WITH_PAGE } from "./paged_host.ts";

/** Puts the download that an action leads to into a folder, and gives its name. */
async function saved(page: Page, folder: Folder, action: () => Promise<unknown>) {
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  await download.saveAs(folder.file(download.suggestedFilename()));
  return download.suggestedFilename();
}

/** Playwright hears of no download from a stock Firefox, so this takes the text on its way out of the page. */
async function savedInFirefox(page: Page, folder: Folder, action: () => Promise<unknown>) {
  await page.evaluate(`{
    const create = URL.createObjectURL;
    URL.createObjectURL = (blob) => create(window.saved = blob);
  }`);
  await action();
  folder.write("saved.test.toml", await page.evaluate<string>("window.saved.text()"));
  return "saved.test.toml";
}

async function assertPasses(folder: Folder) {
  const { stdout, stderr } = await runHost({ folder, args: ["test"] });
  assert.match(stdout, /ok \| 1 passed/, stdout + stderr);
}

const besideManifest = (host: HostProcess) => new Folder({ "gabp.json": host.folder.read("gabp.json")! });

testNeeding(
  [chromium(), ...PYGAME.lacks],
  "a fresh recording comes with its pictures in one file, also if the tab is reloaded while it is finished",
  async () => {
    using folder = Folder.copyOf(join(ROOT, "tests/fixtures/trust/pygame"));
    await using host = await startHost({ folder, args: WITH_PAGE });
    const peer = await host.connect();
    await peer.call("engine/step", { frames: 40 });
    await using browser = await startBrowser();
    const page = await browser.open(addressOf(host));
    await press(page, "Record fresh…");
    await press(page, "Restart and record");
    await shows(page.locator("#record"), "0 steps");
    assert.equal((await peer.call("host/status")).game.frame, 0);
    await peer.call("engine/step", { seconds: 0.5 });
    await peer.call("screen/click", { x: 240, y: 152 });
    await peer.call("screen/type", { text: "Mira" });
    await peer.call("screen/press", { keys: ["Enter"] });
    // The disk that saves the game has no label.
    await peer.call("screen/click", { x: 448, y: 26 });
    await shows(page.locator("#record"), "5 steps");

    // However quick the host is, its answer must not come before the reload.
    await page.evaluate(`{
      const ask = fetch;
      fetch = (url, options) => url === "api/record" ? new Promise(() => ask(url, options).catch(() => {})) : ask(url, options);
    }; 0`);
    const name = await saved(page, folder, async () => {
      await press(page, /^Stop recording/);
      await waitFor("the stop", async () => !(await peer.call("host/record", { action: "status" })).recording);
      await page.reload();
    });
    assert.match(name, /^recording-[\d-]+\.zip$/);
    const files = unzipSync(Deno.readFileSync(folder.file(name)));
    assert.ok(Object.keys(files).some((path) => /^screens\/\w+\.png$/.test(path)), String(Object.keys(files)));
    for (const [path, bytes] of Object.entries(files)) folder.write(path, bytes);
    await host.stop();
    await assertPasses(folder);
  },
);

testInBrowsers(
  [],
  "the draft outlasts a reload, a host that is killed, and a new one with another token",
  async (name) => {
    const options = { args: ["serve", "--ui-port", String(freePort())] };
    await using host = await pagedHost({}, options);
    const peer = await host.connect();
    await using browser = await startBrowser(name);
    const page = await browser.open(addressOf(host));
    await press(page, "Record");
    await shows(page.locator("#record"), "0 steps");
    await peer.call("test/add", { a: 1, b: 2 });
    await page.reload();
    await shows(page.locator("#record"), "1 step");
    await peer.call("test/add", { a: 3, b: 4 });
    await shows(page.locator("#record"), "2 steps");
    await host.stop("SIGKILL");
    await shows(page.locator("#draft"), /2 steps.*lacks the checks/);

    const asked: string[] = [];
    page.on("dialog", (dialog) => (asked.push(dialog.type()), dialog.accept()));
    await using next = await pagedHost({}, options);
    await shows(page.locator("#gate #draft"), "2 steps");
    assert.deepEqual(asked, []);
    await page.locator("#gate-token").fill(addressOf(next));
    await press(page, "Open");
    await shows(page.locator("#app #draft"), "2 steps");
    using folder = besideManifest(host);
    const file = await (name === "Firefox" ? savedInFirefox : saved)(
      page,
      folder,
      () => press(page, "Download the draft"),
    );
    assert.match(folder.read(file)!, /sum = 3[^]*sum = 7/);
    await assertPasses(folder);
    await press(page, "Discard");
    await page.locator("#draft").waitFor({ state: "hidden" });
  },
);

testNeeding(
  [chromium()],
  "a host that stops leaves the draft, and one that launches no game says why it has no fresh start",
  async () => {
    const tools = { "a/say": { description: "Says it.", shell: ["echo", "hello"] } };
    await using host = await startHost({ manifest: { tools }, args: WITH_PAGE });
    await using browser = await startBrowser();
    const page = await browser.open(addressOf(host));
    // The draft lags behind the updates, as it may on a busy machine.
    await page.route("**/api/draft", (route) => setTimeout(() => route.continue().catch(() => {}), 700));
    await press(page, "Record fresh…");
    await shows(page.getByRole("dialog"), "no game.command");
    await press(page, "Record from here");
    await shows(page.locator("#record"), "0 steps");
    await (await host.connect()).call("a/say");
    await shows(page.locator("#record"), "1 step");
    await host.stop();
    using folder = besideManifest(host);
    await saved(page, folder, () => press(page, "Download the draft"));
    await assertPasses(folder);
  },
);
