// Taking over, on the page's channel and without a browser.
import assert from "node:assert/strict";
import { terminalHost } from "../screen/terminal_host.ts";
import { playingIn, PYGAME } from "../support/engines.ts";
import { startHost } from "../support/host_process.ts";
import { testNeeding } from "../support/needs.ts";
import { isFrozen, waitFor } from "../support/wait.ts";
import { refusal } from "../support/windowed.ts";
import { openChannel } from "./page_channel.ts";
import { WITH_PAGE } from "./paged_host.ts";
import { personAt, XEV_LACKS, xevHost } from "./person.ts";

testNeeding(
  XEV_LACKS,
  "a person comes before an agent, whose input is ended and refused while its reads go on",
  async () => {
    await using game = await xevHost();
    const { peer, host } = game;
    const held = refusal(peer, "screen/press", { keys: ["x"], hold: 500 });
    await game.gets("+x");
    const queued = refusal(peer, "screen/type", { text: "y" });
    const batch = { steps: [{ sleep: 500 }, { call: "screen/press", args: { keys: ["z"] } }] };
    const batched = refusal(peer, "host/batch", batch);
    await game.status();
    using person = await personAt(host);
    person.keys("+a");
    await game.gets("-x +a");
    for (const ended of [held, queued, batched]) assert.match(await ended, /a person has taken the game over/);
    assert.match(await refusal(peer, "host/batch", batch), /a person has the game/);
    await peer.call("host/batch", { steps: [{ call: "screen/look" }] });
    assert.equal((await game.status()).person, true);

    using second = await openChannel(host, undefined, "second");
    second.send({ type: "takeOver" });
    assert.match((await second.next("givenBack")).why, /Another page has the game/);
    second.send({ type: "key", key: "b", isDown: true });
    person.send({ type: "giveBack" });
    await waitFor("the game to be given back", async () => !(await game.status()).person);
    await peer.call("screen/press", { keys: ["c"], look: false });
    await game.gets("-a +c -c");
  },
);

testNeeding(
  XEV_LACKS,
  "a paused game runs for a person, and all is let go at a restart, in silence and at rest",
  async () => {
    // After a release the game runs on for one tap, and xev cannot say whether it has had its turn by then.
    await using game = await xevHost({ pause: true, tap: "1s" });
    const { pid, paused } = await game.status();
    assert.equal(paused, true);
    using person = await personAt(game.host);
    assert.deepEqual([(await game.status()).paused, isFrozen(pid)], [false, false]);
    person.keys("+Shift");
    await game.gets("+Shift_L");
    await game.peer.call("host/game", { action: "restart" });
    person.keys("+a");
    // The old game may or may not have lived to see Shift go up, and the new one must not get a capital.
    await waitFor("a small a", () => game.host.folder.read("xev.txt")!.includes("keysym 0x61, a"));

    person.isMute = true;
    assert.match((await person.next("givenBack")).why, /did not answer/);
    await waitFor("the game to wait again", async () => (await game.status()).paused);
    await waitFor("a frozen game", async () => isFrozen((await game.status()).pid));
    assert.match(game.host.folder.read("xev.txt")!.split("\n\n").filter(Boolean).at(-1)!, /KeyRelease/);

    await using restful = await xevHost({}, { limits: { takeover_timeout: "300ms" } });
    using idler = await personAt(restful.host);
    assert.match((await idler.next("givenBack")).why, /You did nothing for 300ms/);
  },
);

testNeeding(XEV_LACKS, "allowed keys, roles and the audit trail hold for a person", async () => {
  const roles = {
    watcher: { token: "watcher-0123456789abcdef", allow: ["screen/look"] },
    typist: { token: "typist-0123456789abcdef", allow: ["screen/look", "screen/press"] },
  };
  await using game = await xevHost({ keys: ["a", "Control+s", "?"] }, { roles, audit: { file: "audit.jsonl" } });
  using watcher = await openChannel(game.host, roles.watcher.token);
  watcher.send({ type: "takeOver" });
  assert.match((await watcher.next("givenBack")).why, /the role "watcher" does not allow it/);

  using person = await personAt(game.host, roles.typist.token);
  person.send({ type: "button", button: "left", isDown: true, x: 9, y: 9 });
  assert.match((await person.next("error")).message, /it needs screen\/click, and the role "typist"/);
  person.keys("+Control +a -a +s -s -Control");
  assert.match((await person.next("error")).message, /"Control\+a" is not among the keys/);
  await game.gets("+Control_L +s -s -Control_L");
  person.keys("+Shift +? -? -Shift +Alt -Alt");
  await game.gets("+Shift_L +question -question -Shift_L");
  assert.match((await person.next("error")).message, /"Alt" is not among the keys/);
  person.send({ type: "giveBack" });
  const records = () =>
    (game.host.folder.read("audit.jsonl") ?? "").split("\n").filter(Boolean).map((it) => JSON.parse(it))
      .filter((it) => it.who === "typist" && it.what === "call").map((it) => `${it.via} ${it.name} ${it.outcome}`);
  await waitFor("a record of the keys", () => records().some((it) => /^web screen\/p\w+ ok$/.test(it)));
  assert.deepEqual(records().slice(0, 2), ["web screen/click denied", "web screen/press denied"]);
});

testNeeding(XEV_LACKS, "a long paste ends soon after the game is given back, with no key left down", async () => {
  await using game = await xevHost();
  using person = await personAt(game.host);
  person.send({ type: "text", text: "ab".repeat(5000) });
  await game.gets("+a -a +b -b");
  person.send({ type: "giveBack" });
  assert.match((await person.next("error")).message, /the rest of it was dropped/);
  await waitFor("the game to be given back", async () => !(await game.status()).person);
  await waitFor("the last key to go up", () => game.changes().at(-1)!.startsWith("-"));
});

testNeeding(XEV_LACKS, "hovering that changes nothing leaves no step", async () => {
  await using game = await xevHost();
  await game.peer.call("host/record", { action: "start" });
  using person = await personAt(game.host);
  for (const x of [100, 150, 200]) person.send({ type: "move", x, y: 150 });
  await game.pointsAt(200, 150);
  person.keys("+a -a");
  await game.gets("+a -a");
  const { text } = await game.peer.call("host/record", { action: "stop" });
  assert.deepEqual(text.match(/screen\/(?!wait)\w+/g), ["screen/press"]);
});

Deno.test("a terminal gets each repeat of a key, and the mouse as reports", async () => {
  await using game = await terminalHost({}, "\x1b[?1003h\x1b[?1006hhello", { args: WITH_PAGE });
  await game.peer.call("screen/wait", { text: "hello" });
  using person = await personAt(game.host);
  person.keys("+Control +b -b -Control +j");
  person.send({ type: "key", key: "j", isDown: true, isRepeat: true });
  person.send({ type: "move", x: 4, y: 2 });
  for (const isDown of [true, false]) person.send({ type: "button", button: "left", isDown, x: 4, y: 2 });
  person.send({ type: "text", text: "é\n" });
  assert.match(await game.received("\r"), /^.jj.\[<35;5;3M(.\[<35;5;3M)?.\[<0;5;3M.\[<0;5;3mé\r$/);
});

testNeeding(PYGAME.lacks, "a stepped game runs in real time for a person, who ends an agent's step", async () => {
  await using game = await playingIn(PYGAME, {}, { args: WITH_PAGE });
  const frame = async () => (await game.peer.call("host/status")).game.frame;
  await game.step();
  const [before, step] = [await frame(), refusal(game.peer, "engine/step", { frames: 1_000_000, keys: ["Right"] })];
  await waitFor("the step to begin", async () => await frame() > before);
  using person = await personAt(game.host);
  assert.match(await step, /a person has taken the game over/);
  assert.match(await refusal(game.peer, "engine/step"), /a person has the game/);
  const taken = await frame();
  await waitFor("frames to pass", async () => await frame() > taken + 30);
  person.send({ type: "giveBack" });
  await waitFor("the game to wait", async () => (await game.peer.call("host/status")).game.paused);
  const [one, next] = [await game.step(), await game.step()];
  assert.equal(next.frame, one.frame + 1);
});

Deno.test("a manifest's own screen/press and screen/click are called", async () => {
  const tool = (params: object, line: string) => ({ params, shell: `echo ${line} >> calls.txt` });
  const tools = {
    "screen/press": tool({ keys: { type: "array" } }, "$GABP_ARG_KEYS"),
    "screen/click": tool({ x: "integer", y: "integer" }, "$GABP_ARG_X $GABP_ARG_Y"),
  };
  await using host = await startHost({ manifest: { tools }, args: WITH_PAGE });
  using person = await personAt(host);
  person.keys("+Control +s -s -Control");
  for (const isDown of [true, false]) person.send({ type: "button", button: "left", isDown, x: 4, y: 2 });
  await waitFor(
    () => `two calls: ${JSON.stringify(person.heard)}`,
    () => host.folder.read("calls.txt")?.endsWith("4 2\n"),
  );
  assert.match(host.folder.read("calls.txt")!, /^.*Control\+s.*\n4 2\n$/);
  assert.match(await refusal(await host.connect(), "screen/press", { keys: ["a"] }), /a person has the game/);
});
