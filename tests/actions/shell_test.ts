import assert from "node:assert/strict";
import { startHost } from "../support/host_process.ts";
import { waitFor, waitUntilGone } from "../support/wait.ts";
import { assertError, BAD_ARGUMENTS, FAILED, TIMED_OUT, UNAVAILABLE } from "./errors.ts";

const files = { "show.sh": `for word in "$@"; do printf '[%s]' "$word"; done`, "saves/one/note": "" };

Deno.test("a shell action with a list of arguments", async (t) => {
  const manifest = String.raw`
    tools."a/plain" = { shell = ["sh", "show.sh", "{{x}}"], params.x = {} }
    tools."a/joined" = { shell = ["sh", "show.sh", "--name={{x}}", "save-{{x}}"], params.x = "string" }
    tools."a/after" = { shell = ["sh", "show.sh", "--", "{{x}}"], params.x = "string" }
    tools."a/before" = { shell = ["sh", "show.sh", "{{x}}", "--"], params.x = "string" }
    tools."a/listed" = { shell = ["sh", "show.sh", "{{x}}"], params.x.enum = ["-v", "-q"] }
    tools."a/prefix" = { shell = ["sh", "show.sh", "{{x}}-backup"], params.x = "string" }
    tools."a/optional" = { shell = ["sh", "show.sh", "a", "--x={{x}}", "b"], params.x.optional = true }
    tools."a/stdin" = { shell = ["cat"], stdin = "<{{x}}>", params.x = "string", max_output = "1MiB" }
    tools."a/deaf" = { shell = ["true"], stdin = "{{x}}", params.x = "string" }
    tools."a/no_stdin".shell = ["cat"]
    tools."a/env" = { shell = ["printenv", "NAME"], env.NAME = "<{{x}}>", params.x = "string" }
    tools."a/environment".shell = ["env"]
    tools."a/here".shell = ["pwd"]
    tools."a/cwd" = { shell = ["ls"], cwd = "saves/{{x}}", params.x = "string" }
    tools."a/missing".shell = ["no-such-program"]
    tools."a/joined_words".shell = ["ls -l"]
    tools."a/not_executable".shell = ["./show.sh"]
  `;
  const env = { GABP_TOKEN: "t".repeat(32), GABP_SERVER_PORT: "0", GABP_ARG_X: "stale", INHERITED: "yes" };
  await using host = await startHost({ manifest, files, env });
  const peer = await host.connect();
  const text = async (name: string, x?: unknown) => (await peer.call(name, { x })).text;

  await t.step("a value is one argument of plain text", async () => {
    for (const x of ["$(touch x)", "`touch x`; touch x", "two words", "a\nb", "*", "", "{{env.HOME}}", "测试 \"'"]) {
      assert.equal(await text("a/plain", x), `[${x}]`);
    }
    assert.equal(host.folder.read("x"), undefined);
  });

  await t.step("other types arrive as JSON, in one argument", async () => {
    assert.equal(await text("a/plain", -1.5), "[-1.5]");
    assert.equal(await text("a/plain", false), "[false]");
    assert.equal(await text("a/plain", ["a", "-b"]), '[["a","-b"]]');
  });

  await t.step("a string that would start an argument with a dash is refused", async () => {
    for (const name of ["a/plain", "a/before", "a/prefix"]) {
      await assertError(
        peer.callError(name, { x: "--help" }),
        BAD_ARGUMENTS,
        /"x" must not start with "-", got "--help"/,
      );
    }
    await assertError(peer.callError("a/prefix", { x: "" }), BAD_ARGUMENTS, /"x" must not be empty here/);
  });

  await t.step("a dash is allowed inside an argument, after --, and from an enum", async () => {
    assert.equal(await text("a/joined", "-x"), "[--name=-x][save--x]");
    assert.equal(await text("a/after", "--help"), "[--][--help]");
    assert.equal(await text("a/listed", "-v"), "[-v]");
  });

  await t.step("an element that names an absent value is left out", async () => {
    assert.equal(await text("a/optional"), "[a][b]");
    assert.equal(await text("a/optional", 0), "[a][--x=0][b]");
  });

  await t.step("a NUL, or more than the system takes, is an error", async () => {
    await assertError(peer.callError("a/plain", { x: "a\0b" }), BAD_ARGUMENTS, /"x" must not hold a NUL/);
    await assertError(peer.callError("a/env", { x: "a\0b" }), BAD_ARGUMENTS, /"x" must not hold a NUL/);
    await assertError(peer.callError("a/plain", { x: "x".repeat(3_000_000) }), FAILED, /too long/i);
  });

  await t.step("stdin is given and then ended, whether or not the program reads it", async () => {
    const large = "é".repeat(300_000);
    assert.equal(await text("a/stdin", large), `<${large}>`);
    assert.equal(await text("a/deaf", large), "");
    assert.equal(await text("a/no_stdin"), "");
  });

  await t.step("the program gets env and the host's variables, without the token and the port", async () => {
    assert.equal(await text("a/env", "$HOME"), "<$HOME>");
    const variables = await text("a/environment");
    assert.match(variables, /^INHERITED=yes$/m);
    assert.doesNotMatch(variables, /^GABP_(TOKEN|SERVER_PORT|ARG_X)=/m);
  });

  await t.step("the program runs in the manifest's folder, or in a cwd that a value cannot leave", async () => {
    assert.equal(await text("a/here"), host.folder.path);
    assert.equal(await text("a/cwd", "one"), "note");
    await assertError(peer.callError("a/cwd", { x: ".." }), BAD_ARGUMENTS, /"x" leads outside the folder "saves\/"/);
    await assertError(peer.callError("a/cwd", { x: "two" }), FAILED, /there is no folder "saves\/two"/);
  });

  await t.step("a program that cannot start is an error with the fix", async () => {
    await assertError(peer.callError("a/missing"), FAILED, /"no-such-program" was not found: install it/);
    await assertError(peer.callError("a/joined_words"), FAILED, /each argument as a string of its own/);
    await assertError(peer.callError("a/not_executable"), FAILED, /chmod \+x/);
  });
});

Deno.test("a shell action with a script", async (t) => {
  const manifest = String.raw`
    tools."a/fails".shell = "echo run >> fails; echo progress; printf '\\033[31mdisk full\\033[0m' >&2; exit 3"
    tools."a/fails_on_stdout" = { shell = "echo the save is locked by somebody else; exit 1", max_output = 1 }
    tools."a/rambles".shell = "seq 100000 >&2; exit 1"
    tools."a/killed".shell = "kill -KILL $$"
    tools."a/warns".shell = "echo warning >&2; echo done"
    tools."a/floods" = { shell = "yes | head -c 20000000", max_output = 3 }

    [tools."a/variables"]
    params = { player-name = "string", at = { default = { x = 1 } }, note.optional = true }
    shell = 'printf "%s|%s|%s" "$GABP_ARG_PLAYER_NAME" "$GABP_ARG_AT" "$(printenv GABP_ARG_NOTE || echo unset)"'
  `;
  await using host = await startHost({ manifest, env: { GABP_ARG_NOTE: "stale" } });
  const peer = await host.connect();

  await t.step("arguments arrive as variables, and stay text", async () => {
    const { text } = await peer.call("a/variables", { "player-name": "--help $(touch x)" });
    assert.equal(text, '--help $(touch x)|{"x":1}|unset');
    assert.equal(host.folder.read("x"), undefined);
  });

  await t.step("a non-zero exit quotes the last of stderr and stdout, and is not retried", async () => {
    await assertError(
      peer.callError("a/fails"),
      FAILED,
      /^Cannot call "a\/fails": .* exited with code 3: "disk full" \(stdout: "progress"\)$/,
    );
    assert.equal(host.folder.read("fails"), "run\n");
    await assertError(peer.callError("a/fails_on_stdout"), FAILED, /code 1: "the save is locked by somebody else"/);
    assert.ok((await assertError(peer.callError("a/rambles"), FAILED, /99999\\n100000"$/)).length < 1500);
    await assertError(peer.callError("a/killed"), FAILED, /was ended by SIGKILL/);
  });

  await t.step("the result is stdout alone, and a flood of it is cut", async () => {
    assert.deepEqual(await peer.call("a/warns"), { text: "done" });
    assert.deepEqual(await peer.call("a/floods"), { text: "y\ny", truncated: true });
  });
});

Deno.test("the processes of shell actions", async (t) => {
  const manifest = `
    limits.processes = 2
    tools."a/slow" = { shell = "trap '' TERM; sleep 35 & echo $$ $! >> slow; wait", timeout = "2s" }
    tools."a/held".shell = "echo $$ >> held; until [ -e release ]; do sleep 0.02; done"
    tools."a/daemon".shell = "sleep 600 & echo $!"
    tools."a/quick".shell = ["true"]
  `;
  await using host = await startHost({ manifest });
  const peer = await host.connect();
  const pidsIn = (name: string) => host.folder.read(name)?.match(/\d+/g)?.map(Number) ?? [];

  await t.step("a timeout ends the command and its child, after one run, and points to background", async () => {
    await assertError(peer.callError("a/slow"), TIMED_OUT, /timed out after 2s.*not run again.*background = true/);
    assert.equal(pidsIn("slow").length, 2);
    await waitUntilGone(...pidsIn("slow"));
  });

  await t.step("a call past limits.processes is refused until a program has finished", async () => {
    await using busy = await startHost({ manifest });
    const client = await busy.connect();
    const held = [client.call("a/held"), client.call("a/held")];
    await waitFor("both programs", () => busy.folder.read("held")?.match(/\n/g)?.length === 2);
    await assertError(client.callError("a/quick"), UNAVAILABLE, /2 programs are running.*limits.processes/);
    busy.folder.write("release", "");
    await Promise.all(held);
    assert.deepEqual(await client.call("a/quick"), { text: "" });
  });

  await t.step("a client that leaves takes its program along", async () => {
    const leaver = await host.connect();
    const unanswered = leaver.call("a/held").catch(() => {});
    const pid = await waitFor("the program", () => pidsIn("held")[0]);
    leaver.close();
    await Promise.all([unanswered, waitUntilGone(pid)]);
  });

  await t.step("a process left in the background does not hold up the result, and ends with the host", async () => {
    const { text } = await peer.call("a/daemon");
    Deno.kill(Number(text), 0);
    await host.stop();
    await waitUntilGone(Number(text));
  });
});

Deno.test("patterns see no colour codes, and a script with CRLF is named as such", async () => {
  const tools = {
    "a/red": { shell: "printf '\\033[31mred\\033[0m 5'", match: "^red (?<n>\\d+)$" },
    "a/crlf": { shell: ["./run.sh"] },
  };
  await using host = await startHost({ manifest: { tools } });
  host.folder.write("run.sh", "#!/bin/sh\r\necho a\r\n", { mode: 0o755 });
  const peer = await host.connect();
  assert.deepEqual(await peer.call("a/red"), { n: "5" });
  await assertError(peer.callError("a/crlf"), FAILED, /CRLF/);
});
