// The game's screen on the live page, in a real Chromium.
import assert from "node:assert/strict";
import { terminalHost } from "../screen/terminal_host.ts";
import { program, testNeeding } from "../support/needs.ts";
import { waitFor } from "../support/wait.ts";
import { playing, TkProgram } from "../support/windowed.ts";
import { addressOf, chromium, startBrowser, testInBrowsers } from "./browser.ts";
import { MARKUP, WITH_PAGE } from "./paged_host.ts";

testInBrowsers([], "a terminal is watched and typed into, and a watching role cannot type", async (name) => {
  const roles = { watcher: { token: "watcher-0123456789abcdef", allow: ["screen/look"] } };
  await using game = await terminalHost({ roles }, "hello", { args: WITH_PAGE });
  await using browser = await startBrowser(name);
  const watcher = await browser.open(addressOf(game.host, roles.watcher.token));
  await watcher.getByText("You can watch, and not type.").waitFor();
  await watcher.locator("#stage").click();
  await watcher.keyboard.type("no");

  const page = await browser.open(addressOf(game.host));
  await page.locator("#terminal", { hasText: "hello" }).waitFor();
  await page.locator("#stage").click();
  await page.keyboard.type("Hi é");
  for (const key of ["ArrowUp", "Control+a", "Tab", "Enter"]) await page.keyboard.press(key);
  assert.equal(await game.received("\r"), "Hi é\x1b[A\x01\t\r");
  await page.keyboard.insertText("x".repeat(70_000));
  await page.getByText("Nothing was typed: paste at most 10000 characters.").waitFor();
  await page.keyboard.press("Shift+Tab");
  await waitFor("the focus to leave", () => page.evaluate(`document.activeElement.id !== "keys"`));

  await game.draw(`\r\n\x1b[31m${MARKUP.slice(0, 60)}`);
  for (const each of [page, watcher]) await each.locator("#terminal", { hasText: "<img src=x" }).waitFor();
});

testNeeding(
  [chromium(), program("Xvfb"), program("wish")],
  "a window is watched, and a click on its picture arrives at that point",
  async () => {
    using game = new TkProgram();
    await using it = await playing(game.command, {}, { args: WITH_PAGE });
    await it.peer.call("screen/look");
    await using browser = await startBrowser();
    const page = await browser.open(addressOf(it.host));
    const picture = page.locator("#picture");
    await picture.waitFor();
    await page.locator("details.call .thumbnail[src^='data:image/png']").waitFor();

    const { x, y, width, height } = (await picture.boundingBox())!;
    const scale = Math.min(width / 300, height / 200);
    await picture.click();
    await page.getByText("You have the game").waitFor();
    await page.mouse.click(x + width / 2 + (30.5 - 150) * scale, y + height / 2 + (40.5 - 100) * scale);
    await game.heard("press 1 30 40 .");
    await page.keyboard.press("a");
    await game.heard("down a .");

    const shown = () => page.evaluate(`document.getElementById("picture").toDataURL()`);
    const before = await shown();
    await game.do(". configure -background #00ff00");
    await waitFor("a new picture", async () => await shown() !== before);

    await it.peer.call("host/record", { action: "start" });
    await page.locator("#add-check").waitFor();
    await page.setViewportSize({ width: 400, height: 800 });
    const fits = `innerWidth === 400 && [...document.querySelectorAll(".foot, .foot > span")]
      .every((it) => it.scrollWidth <= it.clientWidth && it.scrollHeight <= it.clientHeight + 1)`;
    await waitFor("all that is under the screen to fit a narrow window", () => page.evaluate(fits));
  },
);
