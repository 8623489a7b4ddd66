import assert from "node:assert/strict";
import type { Socket } from "node:net";
import { packet, PASSWORD, RconServer } from "../../fixtures/rcon_server.ts";
import { startHost } from "../../support/host_process.ts";
import { freePort, waitFor } from "../../support/wait.ts";
import { assertError, BAD_ARGUMENTS, FAILED, TIMED_OUT, UNAVAILABLE } from "../errors.ts";
import { rawServer } from "../raw_server.ts";

const digits = (length: number) => "0123456789".repeat(Math.ceil(length / 10)).slice(0, length);

function answer(command: string, socket: Socket) {
  const [verb, argument] = command.split(/ (.*)/);
  if (verb === "digits") return digits(Number(argument));
  if (verb === "wide") return "测".repeat(Number(argument));
  if (verb === "colours") return "§aGreen §lbold§r \x1b[31mred\x1b[0m\n";
  if (verb === "hang") return void socket.cork();
  if (verb === "silent") return undefined;
  if (verb === "close") return void socket.end();
  if (verb === "reset") return void socket.resetAndDestroy();
  if (verb === "half") return void socket.end(packet(1, 0, digits(100)).subarray(0, 50));
  if (verb === "short") return void socket.write(packet(0, 0, "Ada,1\n小林,2\n").subarray(0, -4));
  if (verb === "noisy") socket.write(packet(0, 0, "somebody's chat"));
  return `ran ${command}`;
}

function start(port: number | string, password = PASSWORD) {
  const manifest = `
    rcon = { port = ${JSON.stringify(port)}, password = "{{env.RCON_PASSWORD}}" }
    tools."a/run" = { rcon = "{{line}}", params.line = "string" }
    tools."a/big" = { rcon = "{{line}}", params.line = "string", max_output = "1MiB" }
    tools."a/json" = { rcon = "{{line}}", params.line = "string", output = "json" }
    tools."a/hasty" = { rcon = "hang", timeout = "1s" }
    limits.reply_size = "200KiB"
  `;
  return startHost({ manifest, env: { RCON_PASSWORD: password, WORDS: "not a port" } });
}

for (const flavour of ["source", "minecraft", "factorio"] as const) {
  Deno.test(`rcon against a server that behaves as ${flavour} does`, async (t) => {
    await using server = await RconServer.start({ flavour, answer });
    await using host = await start(server.port);
    const peer = await host.connect();
    const run = (line: string, tool = "a/run") => peer.call(tool, { line });

    await t.step("a reply ends, whatever the server makes of the end marker", async () => {
      assert.equal(server.connections, 0);
      assert.deepEqual(await run("say Grüße 测试"), { text: "ran say Grüße 测试" });
      assert.deepEqual(await run("digits 0"), { text: "" });
    });

    await t.step("a reply of 70,000 characters comes whole, and so does one that exactly fills a packet", async () => {
      assert.deepEqual(await run("digits 70000", "a/big"), { text: digits(70_000) });
      assert.deepEqual(await run("digits 4096"), { text: digits(4096) });
      assert.deepEqual(await run("wide 10000"), { text: "测".repeat(10_000) });
    });

    await t.step("a reply is cut at max_output", async () => {
      assert.deepEqual(await run("digits 70000"), { text: digits(65_536), truncated: true });
    });

    await t.step("colour codes and packets for others are left out", async () => {
      assert.deepEqual(await run("colours"), { text: "Green bold red" });
      assert.deepEqual(await run("noisy"), { text: "ran noisy" });
    });

    await t.step("overlapping calls each get their own reply, over the one connection", async () => {
      const lines = Array.from({ length: 20 }, (_, at) => `say ${at}`);
      assert.deepEqual(await Promise.all(lines.map((it) => run(it))), lines.map((it) => ({ text: `ran ${it}` })));
      assert.equal(server.connections, 1);
    });

    await t.step("the connection comes back after a drop", async () => {
      await server.dropClients();
      assert.deepEqual(await run("again"), { text: "ran again" });
      assert.equal(server.connections, 2);
    });

    await t.step("a reply past reply_size is cut or refused, and its rest is not taken for the next", async () => {
      assert.deepEqual(await run("digits 300000", "a/big"), { text: digits(200 * 1024), truncated: true });
      await assertError(
        peer.callError("a/json", { line: "digits 300000" }),
        FAILED,
        /204800 bytes \(limits.reply_size/,
      );
      assert.deepEqual(await run("next"), { text: "ran next" });
    });
  });
}

for (const flavour of ["palworld", "conan", "ark", "rust", "squad"] as const) {
  Deno.test(`rcon keeps step with a server that bends the protocol as ${flavour} does`, async () => {
    await using server = await RconServer.start({ flavour, answer });
    await using host = await start(server.port);
    const peer = await host.connect();
    const run = (line: string) => peer.call("a/run", { line });
    assert.deepEqual(await run("say 测试"), { text: "ran say 测试" });
    assert.deepEqual(await run("digits 20000"), { text: digits(20_000) });
    if (flavour === "rust") assert.deepEqual(await run("silent"), { text: "" });
    if (flavour === "palworld") {
      const hint = "The end is missing: the server sent 4 bytes fewer than it announced";
      assert.deepEqual(await run("short"), { text: "Ada,1\n小林,", hint });
    }
    assert.deepEqual(await Promise.all(["a", "b"].map(run)), [{ text: "ran a" }, { text: "ran b" }]);
    assert.equal(server.connections, 1);
  });
}

Deno.test("rcon against a server that fails", async (t) => {
  await using server = await RconServer.start({ flavour: "source", answer });
  await using host = await start(server.port);
  const peer = await host.connect();
  const timesRun = (line: string) => server.commands.filter((it) => it === line).length;
  const assertRecovers = async () => assert.deepEqual(await peer.call("a/run", { line: "next" }), { text: "ran next" });

  await t.step("a command that Source does not answer has an empty reply", async () => {
    assert.deepEqual(await peer.call("a/run", { line: "silent" }), { text: "" });
  });

  for (const line of ["close", "reset", "half"]) {
    await t.step(`a connection that ends in mid-command (${line}) gives one error and one run`, async () => {
      await assertError(peer.callError("a/run", { line }), FAILED, /closed the connection; the command may have run/);
      await assertRecovers();
      assert.equal(timesRun(line), 1);
    });
  }

  await t.step("a server that hangs times the call out, and the next call gets its own reply", async () => {
    await assertError(peer.callError("a/hasty"), TIMED_OUT, /waiting for a reply from the RCON server at 127.0.0.1:/);
    await assertRecovers();
    assert.equal(timesRun("hang"), 1);
  });

  await t.step("a login that the server has forgotten is an error, and the next call logs in again", async () => {
    server.forgetLogins();
    await assertError(peer.callError("a/run", { line: "lost" }), FAILED, /ended our login, and did not run/);
    await assertRecovers();
    assert.equal(timesRun("lost"), 0);
  });

  await t.step("a value that could begin another command never reaches the server", async () => {
    const before = server.commands.length;
    for (const line of ["a\nquit", "a\rquit", "a\0", "a\u2028"]) {
      await assertError(peer.callError("a/run", { line }), BAD_ARGUMENTS, /"line" must not hold a line break/);
    }
    for (const line of ["a; quit", 'a"', "a\\"]) {
      await assertError(peer.callError("a/run", { line }), BAD_ARGUMENTS, /"line" must not hold .*\(rcon.forbid\)/);
    }
    assert.equal(server.commands.length, before);
  });

  await t.step("rcon.forbid replaces the characters that are refused, but not the control characters", async () => {
    await peer.subscribe("system/status");
    host.writeManifest(host.folder.read("gabp.toml")!.replace("rcon = { port", `rcon = { forbid = "@", port`));
    await peer.nextEvent("system/status", (it) => it.event === "reloaded");
    assert.deepEqual(await peer.call("a/run", { line: 'a;"b"' }), { text: 'ran a;"b"' });
    await assertError(peer.callError("a/run", { line: "@a" }), BAD_ARGUMENTS, /the character @/);
    await assertError(peer.callError("a/run", { line: "a\n" }), BAD_ARGUMENTS, /U\+000A/);
    await waitFor("the old connection to close", () => server.openConnections === 1);
  });
});

Deno.test("a Minecraft server that is slow to read never gets two packets at once", async () => {
  await using server = await RconServer.start({ flavour: "minecraft", answer, lagMs: 400 });
  await using host = await start(server.port);
  const peer = await host.connect();
  assert.deepEqual(await peer.call("a/run", { line: "list" }), { text: "ran list" });
  await assertError(peer.callError("a/run", { line: "x".repeat(1447) }), FAILED, /Minecraft takes 1446 bytes at most/);
});

for (const onWrongPassword of [undefined, "silence", "close"] as const) {
  Deno.test(`a wrong password, met with ${onWrongPassword ?? "id -1"}, is named as the likely cause`, async () => {
    await using server = await RconServer.start({ flavour: "source", answer, onWrongPassword });
    await using host = await start(server.port, "swordfish");
    const peer = await host.connect();
    for (const error of [1, 2, 3].map(() => peer.callError("a/run", { line: "list" }))) {
      assert.doesNotMatch(await assertError(error, FAILED, /rcon.password is probably wrong/), /swordfish/);
    }
    assert.deepEqual([server.commands, server.connections], [[], 1]);
  });
}

Deno.test("a server that is not up yet makes the tool unavailable until it is", async () => {
  const port = freePort();
  await using host = await start(port);
  const peer = await host.connect();
  await assertError(peer.callError("a/run", { line: "list" }), UNAVAILABLE, /cannot be reached .*with RCON on\?/);
  await using _server = await RconServer.start({ flavour: "minecraft", answer, port });
  assert.deepEqual(await peer.call("a/run", { line: "list" }), { text: "ran list" });
});

Deno.test("a port where something else answers is named as the cause", async () => {
  await using web = await rawServer((_, socket) => socket.write("HTTP/1.1 400 Bad Request\r\n\r\n"));
  await using host = await start(web.port);
  const error = (await host.connect()).callError("a/run", { line: "list" });
  await assertError(error, FAILED, /does not speak RCON .*: check rcon.port/);
});

Deno.test("a variable that holds no port number is named as the cause", async () => {
  await using host = await start("{{env.WORDS}}");
  const error = (await host.connect()).callError("a/run", { line: "list" });
  await assertError(error, FAILED, /rcon.port, "\{\{env.WORDS\}\}", must be a port number/);
});
