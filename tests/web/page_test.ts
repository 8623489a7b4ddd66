// The live page in a real Chromium: what a person sees and does, but for the screen.
import assert from "node:assert/strict";
import { testSourceAndExecutable } from "../support/executable.ts";
import { Folder } from "../support/folder.ts";
import { HostProcess, runHost } from "../support/host_process.ts";
import { testNeeding } from "../support/needs.ts";
import { freePort, waitFor } from "../support/wait.ts";
import { addressOf, chromium, startBrowser } from "./browser.ts";
import { formOf, press, shows } from "./page_actions.ts";
import { MARKUP, pagedHost, WITH_PAGE } from "./paged_host.ts";

const NEEDS = [chromium()];

testNeeding(NEEDS, "a person follows the game and its clients, and steps in", async (t) => {
  const tools = {
    "tree/plant": {
      description: "Plant trees.",
      params: { kind: { enum: ["oak", "birch"] }, count: { type: "integer", minimum: 1 }, owner: "string" },
      shell: ["echo", "{{count}} {{kind}} for {{owner}}"],
    },
    "tree/fell": { description: "Fell them.", confirm: true, shell: ["echo", "felled"] },
  };
  await using host = await pagedHost({ tools });
  const peer = await host.connect();
  await peer.call("test/write", { text: "An early line\n" });
  await using browser = await startBrowser();
  const page = await browser.open(addressOf(host));

  await t.step("the first view has the game, and the log and calls from before it opened", async () => {
    await shows(page.locator("#game-name"), "Castle");
    await shows(page.locator("#game-state"), "Running");
    await shows(page.locator("#log .line"), "An early line");
    await shows(page.locator("details.call"), /test\/write.*An early line/);
    await shows(page.locator("#clients-button"), "2 connected");
    assert.equal(new URL(page.url()).hash, "", "the token has left the address bar");
  });

  await t.step("a call shows while it runs, and then with its result or its error", async () => {
    const holding = peer.call("test/hold");
    await shows(page.locator("details.call[data-tone=warn]"), /test\/hold.*Running/);
    await peer.call("test/release");
    await holding;
    await shows(page.locator("details.call[data-tone=good]"), /test\/hold.*→ {"id":\d+}/);
    await peer.callError("test/fail", { message: "No such tower" });
    await page.locator("details.call[data-tone=bad] summary").click();
    await shows(page.locator("details.call .error"), "No such tower");
  });

  await t.step("the log is searched, and events and state are shown", async () => {
    await peer.call("test/write", { text: "a Needle (here)\nhay\n" });
    await page.locator("#log-search").fill("needle (");
    await shows(page.locator("#log mark"), "Needle (");
    assert.deepEqual(await page.locator("#log .line").allTextContents(), ["a Needle (here)"]);
    await page.locator("#log-search").fill("");
    await peer.call("test/burst", { count: 2 });
    await page.locator("#events-tab").click();
    await shows(page.locator("#events .line"), /test\/tick.*\bn"?:\s*1/);
    await page.locator("#state-tab").click();
    await peer.call("test/send", { messages: [{ type: "state", state: { world: { time: 42 } } }] });
    await shows(page.locator("#state .component"), /"time": 42/);
    await page.locator("#log-tab").click();
  });

  await t.step("a tool's form gives each value its type, and shows a refusal", async () => {
    const form = await formOf(page, "tree/plant");
    await form.getByLabel("kind").selectOption("birch");
    await form.getByLabel("owner").fill("007");
    await form.getByLabel("count").fill("0");
    await press(form, "Run");
    await shows(form.locator(".error"), /count/);
    await form.getByLabel("count").fill("3");
    await form.getByLabel("count").press("Enter");
    await shows(form, "3 birch for 007");
  });

  await t.step("a tool that wants confirmation asks, and runs only on a yes", async () => {
    const form = await formOf(page, "tree/fell");
    await press(form, "Run");
    await press(page.getByRole("dialog"), "No");
    await shows(form.getByRole("status"), "Failed");
    await press(form, "Run");
    await press(page.getByRole("dialog"), "Yes");
    await shows(form, "felled");
  });

  await t.step("attention is shown, and acknowledged for all", async () => {
    await peer.call("test/send", {
      messages: [{ type: "attention", severity: "error", summary: "The keep is on fire" }],
    });
    await shows(page.locator("#attention"), "The keep is on fire");
    await press(page, "Acknowledge");
    await page.locator("#attention").waitFor({ state: "hidden" });
    assert.equal((await peer.result("attention/current")).attention, null);
  });

  await t.step("the record button yields a scenario that passes", async () => {
    await press(page, "Record");
    await shows(page.locator("#record"), "0 steps");
    await peer.call("test/add", { a: 1, b: 2 });
    const saving = page.waitForEvent("download");
    await press(page, "Stop recording · 1 step");
    using folder = new Folder();
    await (await saving).saveAs(folder.file("recording.test.toml"));
    await press(page.getByRole("dialog"), "Done");
    assert.match(folder.read("recording.test.toml")!, /call = "test\/add"[^]*sum = 3/);
    folder.write("gabp.json", host.folder.read("gabp.json")!);
    assert.match((await runHost({ folder, args: ["test"] })).stdout, /ok \| 1 passed/);
  });

  await t.step("the game is stopped, started and restarted", async () => {
    const game = async () => (await peer.call("host/status")).game;
    await press(page, "Stop");
    await shows(page.locator("#game-state"), "Stopped");
    assert.equal((await game()).state, "stopped");
    await press(page, "Start");
    await shows(page.locator("#game-state"), "Running");
    const { pid } = await game();
    await press(page, "Restart");
    await waitFor("a new game", async () => (({ state, pid: now }) => state === "ready" && now !== pid)(await game()));
  });

  await t.step("it fits a narrow window, and follows the light or the dark", async () => {
    await page.setViewportSize({ width: 360, height: 700 });
    await waitFor("the page to fit", () => page.evaluate("document.documentElement.scrollWidth <= 360"));
    const background = () => page.evaluate("getComputedStyle(document.body).backgroundColor");
    const light = await background();
    await page.emulateMedia({ colorScheme: "dark" });
    await waitFor("the dark", async () => await background() !== light);
    await page.locator("#theme").press("Enter");
    await waitFor("the light", async () => await background() === light);
  });
});

testNeeding(NEEDS, "a game's and an agent's text stays text", async () => {
  const tools = { "a/b": { description: MARKUP, params: { c: { enum: [MARKUP] } }, shell: ["echo", "{{c}}"] } };
  await using host = await pagedHost({ app: { name: MARKUP }, tools });
  const peer = await host.connect();
  await peer.call("test/write", { text: `${MARKUP}\n` });
  await peer.call("test/send", {
    messages: [
      { type: "event", channel: "test/tick", payload: MARKUP },
      { type: "state", state: { world: MARKUP } },
      { type: "attention", severity: "error", summary: MARKUP },
    ],
  });
  await using browser = await startBrowser();
  const page = await browser.open(addressOf(host));
  for (const part of ["#game-name", "#log", "#attention", "#calls"]) await shows(page.locator(part), "<img src=x");
  for (const tab of ["events", "state", "tools"]) {
    await page.locator(`#${tab}-tab`).click();
    await shows(page.locator(`#${tab}`), "<img src=x");
  }
  assert.equal(await page.locator("img[src=x], body script").count(), 0);
});

testNeeding(NEEDS, "a wrong token is asked for again, and a role sees its part", async () => {
  const roles = { guest: { token: "guest/tökén 0123456789", allow: ["test/echo"] } };
  await using host = await pagedHost({ roles });
  await (await host.connect()).call("test/add", { a: 1 });
  await using browser = await startBrowser();
  const page = await browser.open(addressOf(host, "wrong"));
  await shows(page.locator("#gate-reason"), /token/);
  await page.locator("#gate-token").fill(roles.guest.token);
  await press(page, "Open");
  await shows(page.locator("#clients-button"), "Role: guest");
  await shows(page.locator("#log"), "Your role may not read the log.");
  assert.equal(await page.locator("details.call, #game-controls:visible, #record:visible").count(), 0);
  await page.reload();
  await page.locator("#tools-tab").click();
  await shows(page.locator("details.tool"), "test/echo");
  assert.equal(await page.locator("details.tool").count(), 1);
});

testNeeding(NEEDS, "the page says when the host is gone, and takes up the next one", async () => {
  const options = {
    args: ["serve", "--ui-port", String(freePort())],
    env: { GABP_TOKEN: "0123456789abcdef".repeat(2) },
  };
  await using first = await pagedHost({}, options);
  await (await first.connect()).call("test/write", { text: "from the first\n" });
  await using browser = await startBrowser();
  const page = await browser.open(addressOf(first));
  await shows(page.locator("#log"), "from the first");
  await first.stop();
  await page.locator("#gone").waitFor();

  await using second = await pagedHost({}, options);
  await (await second.connect()).call("test/write", { text: "from the second\n" });
  await page.locator("#gone").waitFor({ state: "hidden" });
  await shows(page.locator("#log"), "from the second");
  assert.doesNotMatch(await page.locator("#app").innerText(), /from the first/);
});

testNeeding(NEEDS, "a flood of 100,000 lines leaves the page with the newest, and no more than it keeps", async () => {
  await using host = await pagedHost({}, { args: [...WITH_PAGE, "--quiet"] });
  const peer = await host.connect();
  await using browser = await startBrowser();
  const page = await browser.open(addressOf(host));
  for (let round = 0; round < 5; round++) {
    await peer.call("test/write", { text: `line of round ${round}\n`, repeat: 20_000 });
    await shows(page.locator("#log .line"), `line of round ${round}`);
  }
  assert.ok(await page.locator("#log .line").count() <= 2000);
  await shows(page.locator("#log .gap"), "left out");
});

testSourceAndExecutable(NEEDS, "demo --ui-port 0 shows the demo's game being played", async (install) => {
  using folder = new Folder();
  await using demo = new HostProcess({ ...install(folder), args: ["demo", "--ui-port", "0"] });
  const [address] = await waitFor("the address", () => /http:\S+#token=\w+/.exec(demo.stdout));
  await using browser = await startBrowser();
  const page = await browser.open(address);
  await shows(page.locator("#terminal"), "@");
  await shows(page.locator("details.call"), "player/move");
});
