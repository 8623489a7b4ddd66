// What holds for a console wherever it is.
import assert from "node:assert/strict";
import type { Transport } from "../fixtures/console_server.ts";
import { executable, installExecutable } from "../support/executable.ts";
import { Folder } from "../support/folder.ts";
import type { RunOptions } from "../support/host_process.ts";
import { testNeeding } from "../support/needs.ts";
import { denoCache, fixtureGame } from "../support/paths.ts";
import { freePort, waitFor } from "../support/wait.ts";
import { attachTo, login, MARKER, MAY_HAVE_RUN, PASSWORD, startTyping, TRANSPORTS, typing } from "./remote_host.ts";

const JOINED = { "a/joined": { match: String.raw`^\[[^\]]+\] (?<name>\w+) joined$` } };

for (const transport of TRANSPORTS) {
  Deno.test(`over ${transport}, a reply ends at a marker, a pattern or silence, or is not waited for`, async () => {
    await using game = await attachTo(transport, {}, MARKER, {
      tools: {
        "a/until": typing({ until: "^done$" }),
        "a/quiet": typing({ quiet: "1500ms" }),
        "a/send": typing({ reply: false }),
      },
    });
    const replies = await Promise.all(["lines a b", "nothing", "echo Grüße"].map((line) => game.type(line)));
    assert.deepEqual(replies, ["a\nb", "", "Grüße"]);
    assert.equal(await game.type("lines c done", "a/until"), "c\ndone");
    assert.equal(await game.type("lines d e", "a/quiet"), "d\ne");
    assert.deepEqual(await game.peer.call("a/send", { line: "nothing more" }), { text: "" });
    await waitFor("the line to arrive", () => game.server.ran.at(-1) === "nothing more");

    const { lines } = await game.peer.call("host/logs", { pattern: "^Grüße$|gabp[0-9a-f]{8}" });
    const stream = transport === "fifo" ? "server.log" : "console";
    assert.deepEqual(lines.map((it: Record<string, string>) => [it.stream, it.text]), [[stream, "Grüße"]]);
  });

  Deno.test(`over ${transport}, a reply ends at a prompt`, async () => {
    // A log is read by the line.
    const prompt = transport === "fifo" ? "> \n" : "> ";
    await using game = await attachTo(transport, { prompt }, { prompt: "> " });
    const replies = await Promise.all(["lines a b", "nothing", "echo c"].map((line) => game.type(line)));
    assert.deepEqual(replies, ["a\nb", "", "c"]);
  });

  Deno.test(`over ${transport}, a value starts no second command, and a reply has a size limit`, async () => {
    await using game = await attachTo(transport, {}, MARKER, {
      limits: { [transport === "fifo" ? "message_size" : "reply_size"]: "20KiB" },
      tools: { "a/short": typing({ max_output: 10 }), "a/json": typing({ output: "json" }) },
    });
    for (const separator of [";", "\n", "\r", "\0", "\x85", "\u2028", '"']) {
      const { code, message } = await game.peer.callError("a/type", { line: `echo a${separator}echo b` });
      assert.deepEqual([code, /"line" must not hold/.test(message)], [-32602, true], message);
    }
    assert.deepEqual(await game.peer.call("a/short", { line: "flood 30" }), { text: "x".repeat(10), truncated: true });
    assert.match(await game.failure("flood 30", "a/json"), /larger than 20480 bytes \(limits\.(reply|message)_size\)/);
    assert.equal(await game.type("echo next"), "next");
    assert.deepEqual(game.server.ran, ["flood 30", "flood 30", "echo next"]);
  });

  Deno.test(`over ${transport}, a server that is away is named as such, and is reached again when it is back`, async () => {
    const password = transport === "fifo" ? undefined : PASSWORD;
    await using game = await attachTo(transport, { password }, { ...MARKER, login: password && login(transport) });
    assert.equal(await game.type("echo before"), "before");
    await game.server.stop();
    const away = {
      tcp: /nothing listens on that TCP port/,
      udp: /nothing listens on that UDP port/,
      fifo: /nothing reads/,
    };
    // The first call may find the connection before the news of its end.
    await game.failure("echo away");
    const message = await game.failure("echo away");
    assert.match(message, away[transport]);
    assert.doesNotMatch(message, MAY_HAVE_RUN);
    await game.server.start();
    assert.equal(await game.type("echo after"), "after");
    assert.deepEqual(game.server.ran, ["echo before", "echo after"]);
  });

  Deno.test(`over ${transport}, a command with no answer is not sent again, and its late reply is nobody's`, async () => {
    const held: (() => void)[] = [];
    let isHolding = false;
    await using game = await attachTo(
      transport,
      {
        intercept(line, { say }) {
          if (line === "slow") isHolding = true;
          if (line === "slow" || (isHolding && line.startsWith("echo gabp"))) {
            return held.push(() => say(line === "slow" ? "late reply\n" : `${line.slice(5)}\n`)) > 0;
          }
          isHolding = false;
          held.splice(0).forEach((answer) => answer());
        },
      },
      { ...MARKER, drain: "100ms" },
      { tools: { "a/hasty": typing({ timeout: "1s" }) } },
    );
    assert.equal(await game.type("echo first"), "first");
    assert.match(await game.failure("slow", "a/hasty"), MAY_HAVE_RUN);
    await waitFor("the command and its marker", () => held.length >= 2);
    assert.equal(held.length, 2);
    assert.equal(await game.type("echo next"), "next");
  });

  Deno.test(`over ${transport}, a launched game is called, heard, restarted and stopped`, () =>
    driveLaunched(transport));

  testNeeding([executable()], `the executable reaches a console over ${transport}`, async () => {
    using folder = new Folder();
    await driveLaunched(transport, installExecutable(folder));
  });
}

async function driveLaunched(transport: Transport, options?: RunOptions) {
  const place = transport === "fifo" ? "in" : String(freePort());
  const hasLogin = transport !== "fifo";
  await using host = await startTyping({
    game: {
      command: fixtureGame("remote_game", transport, place, ...hasLogin ? ["{{env.PASSWORD}}"] : []),
      env: { DENO_DIR: denoCache() },
      ready: "^Server ready",
      stop: "quit",
      stop_timeout: "30s",
      console: { [transport]: place, login: hasLogin ? login(transport) : undefined, ...MARKER },
    },
    events: JOINED,
  }, options);
  const { peer } = host;
  await peer.subscribe("a/joined");
  assert.equal(await host.type("lines a b"), "a\nb");
  for (const name of ["Ada", "Ada", "Bob"]) await host.type(`join ${name}`);
  await peer.nextEvent("a/joined", ({ name }) => name === "Bob");
  assert.deepEqual(peer.events("a/joined").map(({ payload }) => payload.name), ["Ada", "Ada", "Bob"]);

  await peer.call("host/game", { action: "restart" });
  assert.equal(await host.type("echo again"), "again");
  assert.match(await host.failure("crash"), MAY_HAVE_RUN);
  await waitFor("the exit", async () => (await peer.call("host/status")).game.exitCode === 3);
  await peer.call("host/game", { action: "start" });
  assert.equal((await host.stop()).code, 0);
  assert.equal(host.folder.read("saves"), "saved\nsaved\n");
  assert.doesNotMatch(host.stderr, /did not obey|Cannot log in/);
}
