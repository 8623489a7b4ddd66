import assert from "node:assert/strict";
import { delay } from "../../src/system/delay.ts";
import type { ConsoleOptions, Session } from "../fixtures/console_server.ts";
import { waitFor } from "../support/wait.ts";
import { attachTo, login, MARKER, MAY_HAVE_RUN, PASSWORD, typing } from "./remote_host.ts";

// Longer than the first four pauses between attempts to connect.
const TIME_FOR_RETRIES_MS = 1600;
const WRONG = "not-the-word";
const ASKED = [{ expect: "Enter password:", send: WRONG }];

for (const transport of ["tcp", "udp"] as const) {
  Deno.test(`over ${transport}, the host logs in unasked, and what the server says then is events and log`, async () => {
    await using game = await attachTo(transport, { password: PASSWORD }, { login: login(transport), ...MARKER }, {
      events: { "a/joined": { match: String.raw`^(?<name>\w+) joined$` } },
    });
    await game.peer.subscribe("a/joined");
    await waitFor("the login", () => game.server.sessions.size > 0);
    game.server.announce("Ada joined\n");
    assert.deepEqual(await game.peer.nextEvent("a/joined"), { name: "Ada" });
    const { lines } = await game.peer.call("host/logs", { pattern: "joined" });
    assert.deepEqual([lines[0].stream, lines[0].text], ["console", "Ada joined"]);
  });

  Deno.test(`over ${transport}, a password stays out of results, errors and logs, also one written in the manifest`, async () => {
    for (const send of ["{{env.PASSWORD}}", PASSWORD]) {
      await using game = await attachTo(
        transport,
        { password: PASSWORD },
        { login: login(transport, send), ...MARKER },
        {
          tools: { "a/strict": typing({ fail: "It is" }) },
        },
      );
      assert.equal(await game.type("password"), "It is [hidden].");
      assert.match(await game.failure("password", "a/strict"), /It is \[hidden\]/);
      await game.peer.call("host/logs");
      await game.peer.call("host/status");
      await game.host.said(/It is \[hidden\]/);
      assert.ok(!`${JSON.stringify(game.peer.messages)}${game.host.stderr}`.includes(PASSWORD));
    }
  });
}

const sayAndClose = (text: string) => ({ say, close }: Session) => (say(text), close());
const REFUSALS: [string, "tcp" | "udp", object[], ConsoleOptions, number][] = [
  ["says so", "tcp", login("tcp", WRONG), {}, 1],
  ["says so in a datagram", "udp", login("udp", WRONG), {}, 1],
  ["asks again", "tcp", login("tcp", WRONG), { refuse: ({ say }) => say("\nEnter password: ") }, 1],
  ["hangs up", "tcp", login("tcp", WRONG), { refuse: ({ close }) => close() }, 1],
  ["falls silent", "tcp", login("tcp", WRONG), { refuse() {} }, 1],
  ["says so, where no welcome is expected", "tcp", ASKED, {}, 1],
  ["greets and says so, where nothing is expected", "tcp", [{ send: WRONG }], {}, 1],
  // The host cannot tell this from a server that has welcomed it and restarts, so it may try once more.
  ["says it in other words and hangs up", "tcp", ASKED, { refuse: sayAndClose("Nein.\n") }, 2],
];
for (const [how, transport, steps, options, mostTries] of REFUSALS) {
  Deno.test(`a wrong password is named, and not tried in a loop, with a server that ${how}`, async () => {
    await using game = await attachTo(transport, { password: PASSWORD, ...options }, { login: steps, ...MARKER });
    await game.host.said(/Cannot log in: .*check the password in game\.console\.login/);
    for (let call = 0; call < 3; call++) {
      const message = await game.failure("echo a");
      assert.match(message, /check the password in game\.console\.login/);
      assert.doesNotMatch(message, MAY_HAVE_RUN);
    }
    await delay(TIME_FOR_RETRIES_MS);
    assert.ok(game.server.passwords.length <= mostTries, `tried: ${game.server.passwords}`);
    assert.deepEqual([...new Set(game.server.passwords)], [WRONG]);
    assert.ok(!`${JSON.stringify(game.peer.messages)}${game.host.stderr}`.includes(WRONG));
  });
}

Deno.test("a password that is mended in the manifest is tried at once", async () => {
  await using game = await attachTo("tcp", { password: PASSWORD }, { login: login("tcp", WRONG), ...MARKER });
  assert.match(await game.failure("echo a"), /refused the login/);
  await game.peer.subscribe("system/status");
  game.host.writeManifest(JSON.parse(JSON.stringify(game.host.manifest).replace(WRONG, PASSWORD)));
  await game.peer.nextEvent("system/status", ({ event }) => event === "reloaded");
  assert.equal(await game.type("echo b"), "b");
  assert.deepEqual(game.server.passwords, [WRONG, PASSWORD]);
});

Deno.test("a login that waits for words that never come quotes what came, and sends no password", async () => {
  await using game = await attachTo("tcp", { password: PASSWORD }, { login: [{ expect: "Token:", send: PASSWORD }] });
  assert.match(
    await game.failure("echo a"),
    /did not say "Token:" within 5s: compare game\.console\.login.*Enter password:/,
  );
  assert.deepEqual(game.server.passwords, []);
});

Deno.test("a login may take a name and a password, and a count of earlier failures is no refusal", async () => {
  const answers: Record<string, string> = {
    admin: "admin\nPassword: ",
    [PASSWORD]: `${PASSWORD}\n2 failed logins since your last visit\nHello admin, 3 players online\n`,
  };
  await using game = await attachTo("tcp", {
    greet: ({ say }) => say("Name: "),
    intercept: (line, { say }) => line in answers && (say(answers[line]), true),
  }, {
    login: [{ expect: "Name:", send: "admin" }, { expect: "Password:", send: PASSWORD }, { expect: "\\d+ players" }],
    ...MARKER,
  });
  assert.equal(await game.type("echo admin"), "admin");
  assert.ok(!JSON.stringify(await game.peer.call("host/logs")).includes(PASSWORD));
});
