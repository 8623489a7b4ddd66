import assert from "node:assert/strict";
import { Folder } from "../../support/folder.ts";
import { HostProcess, startHost } from "../../support/host_process.ts";
import { HOST } from "../../support/paths.ts";
import { freePort, waitFor } from "../../support/wait.ts";
import { ENV, releasedJson, releasedText, run, standIn } from "./release.ts";

const GABP_TOKEN = "0123456789abcdef".repeat(2);

Deno.test("each command of c7a2d17 has its flags, and each flag takes a value only if it did", async () => {
  using folder = new Folder();
  for (const [command, flags] of Object.entries<string[]>(releasedJson("flags.json"))) {
    const help = await run(folder, `${command} --help`);
    for (const [flag, value] of flags.map((it) => it.split(" "))) {
      assert.match(help, new RegExp(`^ +(-\\w, )?${flag}${value ? " \\S" : "( \\[|  |$)"}`, "m"), `${command} ${flag}`);
    }
  }
});

Deno.test("each template of c7a2d17 writes the files that it did", async () => {
  for (const [line, files] of Object.entries<string[]>(releasedJson("templates.json"))) {
    using folder = new Folder();
    await run(folder, line);
    assert.deepEqual(files.filter((file) => folder.read(file) === undefined), [], line);
  }
});

Deno.test("command lines of c7a2d17 for test write their files, and have their exit codes", async () => {
  using folder = standIn("town");
  folder.write("map.test.toml", `[[steps]]\nread = "gabp://game/map"\nlooks_like = "new/map.txt"`);
  await run(folder, "test map.test.toml --manifest gabp.toml --update --timeout 1m --verbose");
  assert.equal(folder.read("new/map.txt"), releasedText("town/screens/map.txt"));

  await run(folder, "test map.test.toml failing/picture.test.toml --junit results.xml --report report", 1);
  assert.match(folder.read("results.xml")!, /<testsuite [^>]*tests="2"[^>]*failures="1"[^]*<testcase [^]*<failure /);
  for (const file of ["report/index.html", "screens/flag.actual.png", "screens/flag.diff.png"]) {
    assert.ok(folder.read(file), file);
  }
  await run(folder, "test missing.test.toml", 2);

  Deno.removeSync(folder.file("gabp.toml"));
  await run(folder, "test comments.test.json -- deno run -A --no-config game.ts");
});

Deno.test("command lines of c7a2d17 for a running host record, test and give the live page", async () => {
  using folder = standIn("town");
  const [env, uiPort] = [{ ...ENV, GABP_TOKEN }, freePort()];
  await using host = await startHost({ folder, args: ["serve", "--ui-port", `${uiPort}`], env });

  const address = new URL(await run(folder, "ui --no-open"));
  assert.equal(address.origin, `http://127.0.0.1:${uiPort}`);
  assert.match(await (await fetch(address)).text(), /<html/);

  await run(folder, "record recorded.test.toml", 2);
  const args = ["record", "recorded.test.toml", "--force", "--port", `${host.port}`];
  await using record = new HostProcess({ folder, args, env });
  await record.said(/Recording/);
  await run(folder, "call town/echo value=7");
  await waitFor("the step", () => folder.read("recorded.test.toml")!.includes("value = 7"));
  assert.equal((await record.stop("SIGINT")).code, 0);
  await run(folder, `test recorded.test.toml --port ${host.port}`, 0, env);
});

Deno.test("demo --game --screen is still a game with a screen", async () => {
  await using host = await startHost({ args: ["--", ...HOST, "demo", "--game", "--screen"] });
  const names = await (await host.connect()).toolNames();
  assert.ok(names.includes("screen/look") && names.includes("screen/press"), names.join());
});
