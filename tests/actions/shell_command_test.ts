import assert from "node:assert/strict";
import { shellCommand } from "../../src/actions/shell/command.ts";

const SCRIPT = 'Write-Output "Grüße, $env:GABP_ARG_NAME"';

Deno.test("on Windows a script reaches PowerShell with its quotes, and values stay out of it", () => {
  const { argv, env } = shellCommand(SCRIPT, {}, undefined, "windows")({ name: '"; Remove-Item x' });
  assert.equal(argv[0], "powershell");
  assert.ok(argv.includes("-NoProfile") && argv.includes("-NonInteractive"));
  assert.equal(argv.at(-2), "-Command");
  assert.equal(argv.at(-1)!.split("\n")[1], SCRIPT);
  assert.deepEqual(env, { GABP_ARG_NAME: '"; Remove-Item x' });
});

Deno.test("on Linux and macOS a script goes to sh -c", () => {
  for (const os of ["linux", "darwin"] as const) {
    assert.deepEqual(shellCommand("ls | wc", {}, undefined, os)({}).argv, ["/bin/sh", "-c", "ls | wc"]);
  }
});

Deno.test("on Windows a list of arguments runs without a shell, under the same rules", () => {
  const command = shellCommand(["tool.exe", "{{name}}"], {}, undefined, "windows");
  assert.deepEqual(command({ name: "a & b" }), { argv: ["tool.exe", "a & b"], env: {} });
  assert.throws(() => command({ name: "-x" }), /must not start with "-"/);
});

Deno.test("an absent program never lets the next argument take its place", () => {
  assert.throws(() => shellCommand(["{{program}}", "{{name}}"], {})({ name: "rm" }), /"program" is missing/);
});
