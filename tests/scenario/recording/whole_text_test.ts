import assert from "node:assert/strict";
import { commandsIn } from "../../cli/client_runs.ts";
import { startHost } from "../../support/host_process.ts";
import { loop, NO_DEVICES, pygameHost, pygameTest } from "../../support/pygame.ts";

const board = (x: number) =>
  loop(
    "is_lit = False",
    `
    is_lit = is_lit or any(event.type == pygame.KEYDOWN for event in events)
    if is_lit: pygame.draw.circle(screen, "white", (${x}, 24), 6)`,
  );

pygameTest("a recording's text replays alone with its pictures inside, and a file names them", async () => {
  await using it = await pygameHost({ game: { env: NO_DEVICES } });
  const { peer, folder } = it;
  const recorded = async (file?: string) => {
    await peer.call("host/record", { action: "start", fresh: true });
    await peer.call("screen/press", { keys: "Space" });
    return (await peer.call("host/record", { action: "stop", file })).text;
  };
  await it.run(board(20));
  folder.write("alone/a.test.toml", await recorded());
  assert.match(folder.read("alone/a.test.toml")!, /data = "iVBOR/);
  assert.match(await recorded("filed/a.test.toml"), /file = "screens\/[0-9a-f]{12}\.png"/);
  assert.match(await commandsIn(folder).ok("test"), /2 passed/);
  folder.write("game/game.py", board(44));
  assert.match((await commandsIn(folder).run("test")).stdout, /0 passed \| 2 failed/);
});

Deno.test("a secret that is typed, and that the screen shows, is in no recording", async () => {
  const env = { WORD: "open-sesame-4711" };
  const script = `echo Password; read line; echo "You said $line today"; echo Welcome home; read line`;
  const game = { command: ["sh", "-c", script], env: { WORD: "{{env.WORD}}" }, stop: { signal: "SIGTERM" } };
  await using host = await startHost({ manifest: { game, screen: { kind: "terminal" } }, env });
  const peer = await host.connect();
  await peer.call("host/record", { action: "start", fresh: true });
  await peer.call("screen/type", { text: `${env.WORD}\n` });
  await peer.call("screen/wait", { text: "Welcome home" });
  const { text } = await peer.call("host/record", { action: "stop" });
  assert.match(text, /\{\{env\.WORD\}\}[^]*Welcome home/);
  assert.doesNotMatch(text, /sesame|4711|hidden/);
});
