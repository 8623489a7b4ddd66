// What the live page says when things are held back, old, gone, or not for a role.
import assert from "node:assert/strict";
import { Agent, ERAS, GAME } from "../mcp/agent.ts";
import { runHost, startHost } from "../support/host_process.ts";
import { linux, testNeeding } from "../support/needs.ts";
import { freePort, waitFor } from "../support/wait.ts";
import { addressOf, chromium, startBrowser, testInBrowsers } from "./browser.ts";
import { press, shows } from "./page_actions.ts";
import { pagedHost, WITH_PAGE } from "./paged_host.ts";

const NEEDS = [chromium()];

testNeeding(NEEDS, "agents on stdio have their names, and a call that is held back has its row", async () => {
  const [port, env] = [freePort(), { GABP_TOKEN: "0123456789abcdef".repeat(2) }];
  const run = { manifest: { game: GAME, ui: { port } }, env };
  await using hosting = await Agent.onStdio(run, { era: ERAS[0], name: "first agent" });
  const attention = { type: "attention", severity: "error", summary: "The keep is on fire" };
  await hosting.client.callTool({ name: "test_send", arguments: { messages: [attention] } });
  await using attached = await Agent.onStdio({ folder: hosting.process.folder }, {
    era: ERAS[1],
    name: "second agent",
  });
  await attached.client.callTool({ name: "test_add", arguments: { a: 1 } });

  await using browser = await startBrowser();
  const page = await browser.open(`http://127.0.0.1:${port}/#token=${env.GABP_TOKEN}`);
  await shows(page.locator("details.call"), /test\/send.*first agent/);
  await shows(page.locator("details.call"), /test\/add.*Held back.*keep is on fire.*second agent/);
});

testNeeding(NEEDS, "a search finds what comes later, lies deep in a value, or only the host still has", async () => {
  await using host = await pagedHost();
  const peer = await host.connect();
  const tick = (payload: unknown) => ({ type: "event", channel: "test/tick", payload });
  await peer.call("test/send", { messages: [tick({ early: "Marmot" })] });
  await peer.call("test/burst", { count: 700 });
  await using browser = await startBrowser();
  const page = await browser.open(addressOf(host));
  const rows = (list: string) => page.locator(`#${list} .items > :not(.gap):visible`);

  await page.locator("#events-tab").click();
  await page.locator("#events-search").fill('early: "marmot');
  await shows(rows("events"), "Marmot");
  assert.equal(await rows("events").count(), 1);
  await page.locator("#events-search").fill("needle");
  await shows(page.locator("#events .empty"), "No event holds that text.");
  await peer.call("test/send", { messages: [tick({ text: `${"x".repeat(3000)} Needle` })] });
  await shows(rows("events").locator("mark"), "Needle");

  await page.locator("#log-tab").click();
  await page.locator("#log-search").fill("thimble");
  await peer.call("test/write", { text: `${"x".repeat(3000)} thimble\n` });
  await shows(rows("log").locator("mark"), "thimble");

  await page.locator("#calls-search").fill("needle");
  await shows(rows("calls").locator("mark"), "Needle");
  await page.locator("#calls-search").fill('"id":');
  await shows(page.locator("#calls .empty:visible"), "No call holds that text.");
  const holding = peer.call("test/hold");
  await page.locator("details.call[hidden]").waitFor({ state: "attached" });
  await peer.call("test/release");
  await holding;
  await shows(rows("calls"), "test/hold");
  assert.equal(await rows("calls").count(), 1);
  await page.locator("#calls-search").fill("");
  await shows(rows("calls"), "test/burst");
  assert.equal(await page.locator("#calls .gap").count(), 0);
});

testNeeding(
  [...NEEDS, linux()],
  "state is current or marked as old, and a component fails or hangs alone",
  async () => {
    const state = { broken: { get: { shell: ["false"] } }, slow: { get: { shell: ["sleep", "25"] } } };
    const options = {
      args: ["serve", "--ui-port", String(freePort())],
      env: { GABP_TOKEN: "0123456789abcdef".repeat(2) },
    };
    await using host = await pagedHost({ state }, options);
    const peer = await host.connect();
    await peer.call("test/send", { messages: [{ type: "state", state: { world: { time: 42 }, boss: "awake" } }] });
    await using browser = await startBrowser();
    const page = await browser.open(addressOf(host));
    await page.locator("#state-tab").click();
    const [current, old] = [page.locator(".component:not(.is-old)"), page.locator(".component.is-old")];
    await shows(current, '"time": 42');
    await shows(current, "awake");
    await shows(page.locator(".component .error"), "broken");
    await shows(page.locator(".component"), /slow.*Reading/);

    await peer.call("host/game", { action: "stop" });
    await shows(old, /old.*"time": 42/s);
    await shows(page.locator("#state"), "The game has stopped.");
    await peer.call("host/game", { action: "start" });
    await shows(current, '"time": 1');
    await page.locator("#state").getByText("awake").waitFor({ state: "detached" });

    await peer.call("test/send", { messages: [{ type: "state", state: { world: { time: 43 } } }] });
    await shows(current, '"time": 43');
    peer.call("test/hold").catch(() => {});
    await shows(page.locator("details.call"), /test\/hold.*Running/);
    await host.stop("SIGKILL");
    await shows(old, '"time": 43');
    await shows(page.locator("#game-state[data-tone='']"), "Unknown");
    assert.doesNotMatch(await page.locator("#app").innerText(), /Running|connected|process \d/);
    await using _next = await pagedHost({}, options);
    await shows(current, '"time": 1');
    assert.equal(await page.locator(".component").count(), 1);
  },
);

testNeeding([...NEEDS, linux()], "a game that had to be killed is said to have been", async () => {
  const game = {
    command: ["sh", "-c", "trap '' TERM INT HUP; echo up; while :; do sleep 1; done"],
    ready: "up",
    stop_timeout: "200ms",
  };
  await using host = await startHost({ manifest: { game }, args: WITH_PAGE });
  await using browser = await startBrowser();
  const page = await browser.open(addressOf(host));
  await shows(page.locator("#game-state"), "Running");
  await press(page, "Restart");
  await shows(page.locator("#notices"), "had to be killed");
  await (await host.connect()).call("host/game", { action: "stop" });
  await shows(page.locator("#game-facts"), "had to be killed");
});

testInBrowsers([], "a tab that is reloaded is still one client, and the prompt takes a whole address", async (name) => {
  await using host = await pagedHost();
  const peer = await host.connect();
  await using browser = await startBrowser(name);
  const page = await browser.open(addressOf(host, "wrong"));
  await shows(page.locator("#gate-reason"), /token/);
  const { stdout } = await runHost({ folder: host.folder, args: ["ui", "--no-open"] });
  await page.locator("#gate-token").fill(stdout);
  await press(page, "Open");
  for (let round = 0; round < 6; round++) {
    await shows(page.locator("#game-state"), "Running");
    await page.reload();
  }
  await shows(page.locator("#game-state"), "Running");
  assert.equal((await peer.call("host/status")).clients, 2);
  await page.goto("about:blank");
  await waitFor("the page to have left", async () => (await peer.call("host/status")).clients === 1);
});

testNeeding(NEEDS, "a role that has nothing is told so, and not of the others' calls", async () => {
  const roles = { guest: { token: "guest-token-0123456789", allow: [] } };
  await using host = await pagedHost({ roles });
  const peer = await host.connect();
  await using browser = await startBrowser();
  const page = await browser.open(addressOf(host, roles.guest.token));
  await shows(page.locator("#calls .empty"), "Your role sees only");
  await page.context().setOffline(true);
  await page.locator("#gone").waitFor();
  for (let count = 0; count < 250; count++) await peer.call("test/echo");
  await page.context().setOffline(false);
  await page.locator("#gone").waitFor({ state: "hidden" });
  assert.equal(await page.locator("#calls .gap").count(), 0);
  for (const tab of ["events", "state", "tools"]) {
    await page.locator(`#${tab}-tab`).click();
    await shows(page.locator(`#${tab} .empty`), /your role/i);
  }
});
