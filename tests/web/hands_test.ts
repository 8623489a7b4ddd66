// A person's keys and mouse in a real browser, as xev gets them.
import assert from "node:assert/strict";
import { waitFor } from "../support/wait.ts";
import { refusal } from "../support/windowed.ts";
import { addressOf, startBrowser, testInBrowsers } from "./browser.ts";
import { shows } from "./page_actions.ts";
import { placeOf, takeOver, XEV_LACKS, xevHost } from "./person.ts";

testInBrowsers(XEV_LACKS, "keys and buttons go down and up when the person's do", async (name) => {
  await using game = await xevHost();
  await using browser = await startBrowser(name);
  const page = await browser.open(addressOf(game.host));
  const { keyboard, mouse } = page;
  await page.locator("#picture").waitFor();
  // What a person has selected is what the middle button would paste.
  await page.locator("#game-name").dblclick();
  await page.locator("#record").focus();
  await page.evaluate("getSelection().selectAllChildren(document.getElementById('game-name'))");
  await takeOver(page);

  await keyboard.down("Control");
  await game.gets("+Control_L");
  await keyboard.down("ArrowLeft");
  await keyboard.up("Control");
  await game.gets("+Left -Control_L");
  await keyboard.up("ArrowLeft");
  await keyboard.down("w");
  await keyboard.press("a");
  await keyboard.down("Shift");
  await keyboard.press("D");
  await keyboard.press("Tab");
  await keyboard.up("Shift");
  await keyboard.up("w");
  await game.gets("-Left +w +a -a +Shift_L +D -D +ISO_Left_Tab -ISO_Left_Tab -Shift_L -w");
  // A key that is put down again is the keyboard's auto-repeat.
  for (const _ of [1, 2, 3]) await keyboard.down("1");
  await keyboard.up("1");
  await keyboard.press("Space");
  await game.gets("+1 -1 +space -space");
  assert.equal((await game.peer.call("host/record", { action: "status" })).recording, false);

  await mouse.move(...await placeOf(page, 200, 120));
  await game.pointsAt(200, 120);
  await mouse.down();
  await game.gets("+button1");
  await mouse.down({ button: "right" });
  await mouse.up({ button: "right" });
  await mouse.move(...await placeOf(page, 220, 150));
  await game.pointsAt(220, 150);
  await mouse.up();
  await mouse.wheel(0, 100);
  await game.gets("+button3 -button3 -button1 +button5 -button5");
  await mouse.click(...await placeOf(page, 220, 150), { button: "middle" });
  await game.gets("+button2 -button2");

  await keyboard.down("q");
  await mouse.down();
  await game.gets("+q +button1");
  await page.locator("#calls-search").focus();
  await game.gets("-button1 -q");
  await waitFor("the game to be given back", async () => !(await game.status()).person);
});

testInBrowsers(
  XEV_LACKS,
  "under pointer lock the mouse moves by distances, until the game is given back",
  async (name) => {
    await using game = await xevHost();
    await using browser = await startBrowser(name);
    const page = await browser.open(addressOf(game.host));
    const isLocked = () => page.evaluate("document.pointerLockElement !== null");
    await takeOver(page);
    await page.getByRole("button", { name: "Lock the mouse" }).click();
    await waitFor("the lock", isLocked);
    await page.mouse.move(...await placeOf(page, 100, 100), { steps: 3 });
    await shows(page.locator("details.call"), /screen\/play.*"?move/);
    await page.keyboard.press("Shift+Tab");
    await waitFor("the lock to end", async () => !await isLocked());
  },
);

testInBrowsers(XEV_LACKS, "every page tells who has the game, and a refused key is said", async (name) => {
  await using game = await xevHost({ keys: ["a"] });
  await using browser = await startBrowser(name);
  const [other, page] = [await browser.open(addressOf(game.host)), await browser.open(addressOf(game.host))];
  await takeOver(page);
  await page.getByText(/of rest gives it back/).waitFor();
  await other.getByText("A person has the game").waitFor();
  assert.match(await refusal(game.peer, "screen/press", { keys: ["a"] }), /a person has the game/);
  await page.locator("details.call", { hasText: "Held back" }).waitFor();
  assert.equal(await page.locator(".caption").count(), 0, "a press that was refused is not shown as made");
  await page.keyboard.press("b");
  await page.locator("#notices").getByText(/"b" is not among the keys that screen.keys allows/).waitFor();
  await page.keyboard.down("a");
  await game.gets("+a");
  await page.getByRole("button", { name: "Give back" }).click();
  await game.gets("-a");
  await other.locator("#holder").waitFor({ state: "hidden" });

  await takeOver(other);
  await other.keyboard.down("a");
  await game.gets("+a");
  await other.close();
  await game.gets("-a");
});
