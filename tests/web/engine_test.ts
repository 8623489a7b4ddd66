// An engine's game on the live page.
import assert from "node:assert/strict";
import { HEADLESS_GODOT, playingIn, PYGAME } from "../support/engines.ts";
import { testNeeding } from "../support/needs.ts";
import { waitFor } from "../support/wait.ts";
import { addressOf, chromium, startBrowser } from "./browser.ts";
import { press, shows } from "./page_actions.ts";
import { WITH_PAGE } from "./paged_host.ts";

for (const engine of [HEADLESS_GODOT, PYGAME]) {
  testNeeding([chromium(), ...engine.lacks], `${engine.kind}: watching runs no frame, and the buttons do`, async () => {
    const roles = { reader: { token: "reader-0123456789abcdef", allow: ["engine/tree"] } };
    const state = { pricey: { get: { shell: ["echo", "read"], needs_game: true } } };
    const tables = { engine: { watch: { ticks: engine.path("ticks") } }, roles, state };
    await using game = await playingIn(engine, tables, { args: WITH_PAGE });
    const frame = async () => (await game.peer.call("host/status")).game.frame;
    await game.step({ frames: 5 });
    const ticks = await game.get("ticks");
    await game.peer.call("host/record", { action: "start" });
    await using browser = await startBrowser();
    const page = await browser.open(addressOf(game.host));
    const panel = page.locator("#engine");
    await shows(page.locator("#game-state"), "Paused");
    await page.locator("#state-tab").click();
    await shows(page.locator(".component"), /pricey.*lets the game run/);
    await page.locator("#engine-tab").click();
    await shows(page.locator("#engine-frame"), /^Frame 5$/);
    await shows(page.locator("#watch"), `ticks ${ticks}`);
    const top = engine.path("").slice(0, -1);
    await page.locator(`summary[title="${top}"]`).click();
    await shows(page.locator(".node[open] > div"), "score");
    await page.locator("#engine-search").fill("no such thing");
    await shows(page.locator("#tree"), /^Nothing is here\.$/);
    await page.locator("#engine-search").fill(top);
    await page.locator(`summary[title="${top}"]`).waitFor();

    assert.equal(await frame(), 5);
    assert.equal((await game.peer.call("host/record", { action: "stop" })).steps, 0);
    assert.doesNotMatch(await page.locator("#calls").textContent() ?? "", /live page/);

    await page.locator("#engine-frames").fill("7");
    await press(panel, "Step");
    await shows(page.locator("#engine-frame"), /^Frame 12$/);
    await shows(page.locator("#watch"), `ticks ${ticks + 7}`);
    await page.locator("#engine-frames").press("Enter");
    await shows(page.locator("#engine-frame"), /^Frame 19$/);
    await press(panel, "Run");
    await shows(page.locator("#game-state"), "Running");
    await waitFor("frames to pass", async () => await frame() > 30);
    await press(panel, "Pause");
    await shows(page.locator("#game-state"), "Paused");
    await shows(page.locator("#watch"), `ticks ${await game.get("ticks")}`);

    const reader = await browser.open(addressOf(game.host, roles.reader.token));
    await reader.locator("#engine-tab").click();
    await reader.locator(`summary[title="${top}"]`).waitFor();
    assert.equal(await reader.locator("#engine-controls:visible, #watch:visible").count(), 0);
  });
}
