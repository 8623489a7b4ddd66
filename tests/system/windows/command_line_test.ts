// tests/windows/ runs such lines. These hold the forms on which Wine's cmd is more lenient than Microsoft's.
import assert from "node:assert/strict";
import { commandLine, isBatchFile } from "../../../src/system/windows/command_line.ts";

const CMD = "C:\\Windows\\System32\\cmd.exe";
const lineOf = (...argv: string[]) => commandLine(argv, "C:\\Windows").line;

Deno.test("a program's arguments are quoted as the C runtime reads them back", () => {
  assert.equal(
    lineOf("C:\\a b\\x.exe", "plain\\", "", "a b\\", 'say "hi"', 'a\\"b'),
    String.raw`"C:\a b\x.exe" plain\ "" "a b\\" "say \"hi\"" "a\\\"b"`,
  );
});

Deno.test("a batch file runs in the system's cmd, with no AutoRun and no late variables", () => {
  assert.deepEqual(commandLine(["C:\\100%\\go.bat", "a&b", 'x"y', "Zoë"], "C:\\Windows"), {
    application: CMD,
    line: 'cmd.exe /d /e:on /v:off /s /c ""C:\\100%GABP_PERCENT%\\go.bat" "a&b" "x""y" Zoë"',
    env: { GABP_PERCENT: "%" },
  });
  assert.throws(() => lineOf("go.cmd", "a\nb"), /cannot hold a line break/);
  assert.deepEqual(["go.BAT", "go.cmd. .", "go.bat.exe"].map(isBatchFile), [true, true, false]);
});

Deno.test("a script for cmd keeps its quotes, and a line that is too long for it is refused", () => {
  assert.equal(lineOf(CMD, "/c", 'type "save\\a.txt"'), `"${CMD}" /s /c "type "save\\a.txt""`);
  assert.equal(lineOf(CMD, "/c", "my game.bat", "a b"), `"${CMD}" /s /c ""my game.bat" "a b""`);
  assert.throws(() => lineOf(CMD, "/c", "x".repeat(8191)), /Windows takes 8191: use stdin/);
});
