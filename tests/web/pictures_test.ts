// The pushed picture in real browsers.
import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { encodePng } from "../../src/picture/encode_png.ts";
import { blankPicture, pixelsOf } from "../../src/picture/picture.ts";
import { LOVE, playingIn } from "../support/engines.ts";
import { Folder } from "../support/folder.ts";
import { type HostProcess, startHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
import { freePort, waitFor } from "../support/wait.ts";
import { GREEN, pictureIn, playing, RED, TkProgram } from "../support/windowed.ts";
import { addressOf, chromium, startBrowser, testInBrowsers } from "./browser.ts";
import { WITH_PAGE } from "./paged_host.ts";
import { personAt } from "./person.ts";

const COLOURS = `(({ width, height }, context) => {
  const { data } = context.getImageData(0, 0, width, height);
  const colours = Array.from({ length: width * height }, (_, n) => data[4 * n] << 16 | data[4 * n + 1] << 8 | data[4 * n + 2]);
  return JSON.stringify({ size: width + "x" + height, colours });
})(document.getElementById("picture"), document.getElementById("picture").getContext("2d"))`;

/** The canvas, once its last pixel has a colour. */
function shownWith(page: Page, colour: number) {
  return waitFor(`the colour ${colour.toString(16)}`, async () => {
    const shown: { size: string; colours: number[] } = JSON.parse(await page.evaluate(COLOURS));
    return shown.colours.at(-1) === colour && shown;
  });
}

testInBrowsers([program("Xvfb"), program("wish")], "the canvas is screen/look's picture", async (name) => {
  using game = new TkProgram("place [label .words -text {Some words}] -x 50 -y 50");
  await using it = await playing(game.command, { max_image: 300 }, { args: WITH_PAGE });
  await it.peer.call("screen/look");
  await using browser = await startBrowser(name);
  const page = await browser.open(addressOf(it.host));
  await page.locator("#picture").waitFor();
  await game.do(". configure -background #00ff00");
  const [shown, looked] = [await shownWith(page, GREEN), pictureIn(await it.peer.call("screen/look"))];
  assert.deepEqual(shown, { size: "300x200", colours: [...looked.colours] });

  await game.do("wm geometry . 600x300; update; . configure -background #ff0000");
  await page.getByText("300 × 150", { exact: true }).waitFor();
  assert.equal((await shownWith(page, RED)).size, pictureIn(await it.peer.call("screen/look")).size);

  // No browser hides a tab for its driver.
  const hide = (value: boolean) =>
    page.evaluate(`Object.defineProperty(document, "hidden", { value: ${value}, configurable: true });
      document.dispatchEvent(new Event("visibilitychange"))`);
  await page.evaluate(`{
    const { send } = WebSocket.prototype;
    WebSocket.prototype.send = function (text) { (globalThis.sent ??= []).push(text), send.call(this, text) };
  }; 0`);
  await hide(true);
  assert.ok(await page.evaluate(`sent.includes('{"type":"watch","isOn":false}')`));
  await game.do(". configure -background #00ff00");
  await hide(false);
  await shownWith(page, GREEN);
});

testInBrowsers(
  [],
  "a manifest's own picture and an agent's keys are shown, also after the host has come back",
  async (name) => {
    const fileOf = (colour: number) => {
      const picture = blankPicture({ width: 8, height: 6 });
      pixelsOf(picture).fill(colour);
      return encodePng(picture);
    };
    using folder = new Folder();
    const tools = {
      "screen/look": { description: "Look.", file: "shot.png", output: "image", tags: ["read-only"] },
      "screen/press": { description: "Press.", params: { keys: { type: "array" } }, shell: ["echo"] },
    };
    const captioned = async (host: HostProcess, keys: string[]) => {
      const peer = await host.connect();
      for (const key of keys) await peer.call("screen/press", { keys: [key] });
      await page.locator(".caption", { hasText: `presses ${keys.at(-1)}` }).waitFor({ state: "attached" });
    };
    const env = { GABP_TOKEN: "the same token both times" };
    const options = { folder, env, manifest: { tools }, args: ["serve", "--ui-port", String(freePort())] };
    await using browser = await startBrowser(name);
    await using first = await startHost({ ...options, files: { "shot.png": await fileOf(GREEN) } });
    const page = await browser.open(addressOf(first));
    await page.locator("#picture").waitFor();
    assert.equal((await shownWith(page, GREEN)).size, "8x6");
    await captioned(first, ["a", "b", "c"]);
    using _person = await personAt(first);
    await page.getByText("A person has the game").waitFor();
    await first.stop("SIGKILL");
    await page.locator("#holder").waitFor({ state: "hidden" });
    await using second = await startHost({ ...options, files: { "shot.png": await fileOf(RED) } });
    await shownWith(page, RED);
    await captioned(second, ["d"]);
  },
);

testNeeding([chromium(), ...LOVE.lacks], "an agent's click by text gets a ring where the text was", async () => {
  await using game = await playingIn(LOVE, {}, { args: WITH_PAGE });
  await game.step();
  const { lines: [{ text }] } = await game.peer.call("screen/read");
  await using browser = await startBrowser();
  const page = await browser.open(addressOf(game.host));
  await page.locator("#picture").waitFor();
  const { at, width, height } = await game.peer.call("screen/click", { text });
  await page.locator(".ring").waitFor({ state: "attached" });
  const style = await page.locator(".ring").getAttribute("style");
  const [left, top] = style!.match(/[\d.]+/g)!.map(Number);
  assert.ok(
    Math.hypot(left * width / 100 - at.x - at.width / 2, top * height / 100 - at.y - at.height / 2) < 1,
    style!,
  );
});
