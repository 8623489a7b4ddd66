import assert from "node:assert/strict";
import { dirname } from "node:path";
import { BAD_ARGUMENTS } from "../actions/errors.ts";
import { type Peer, request } from "../support/peer.ts";
import { waitFor } from "../support/wait.ts";
import { servedOnWindows, windowsTest } from "../support/windows.ts";
import { endOnWindows } from "../support/windows_processes.ts";

const SHOW = "import json, sys\nprint(json.dumps(sys.argv[1:]))\n";
const PLAIN = ["plain", "two words", "Zoë 游戏", "it's", "a,b;c=d", "C:\\save\\a.txt"];
const HOSTILE = [
  "a & echo x > RAN",
  "a | echo x > RAN",
  "a ^& b",
  "%OS%",
  "100%",
  "!OS!",
  'a" & echo x > RAN & "',
  "'; New-Item RAN; '",
  "$(New-Item RAN)",
  "a\r\necho x > RAN",
  "two words\\",
  'a\\"b',
];

function withText(tools: Record<string, object>) {
  const entries = Object.entries(tools).map((
    [name, tool],
  ) => [name, { params: { t: "string" }, timeout: "2m", ...tool }]);
  return { tools: Object.fromEntries(entries) };
}

async function printed(peer: Peer, name: string, t = "") {
  return (await peer.call(name, { t })).text.trim();
}

windowsTest("a program gets each value as one argument, whatever it holds", async () => {
  const manifest = withText({ "a/show": { shell: ["python", "show.py", "{{t}}", "end"] } });
  await using served = await servedOnWindows({ manifest, files: { "show.py": SHOW } });
  for (const t of [...PLAIN, ...HOSTILE, ""]) {
    assert.deepEqual(JSON.parse(await printed(served.peer, "a/show", t)), [t, "end"]);
  }
});

windowsTest("a batch file gets a value as data, or the value is refused", async () => {
  const manifest = withText({
    "a/passed": { shell: ["./pass on.bat", "{{t}}", "50% & more"] },
    "a/unquoted": { shell: ["careless", "{{t}}"] },
    "a/variable": { shell: ["variable.cmd"], env: { TEXT: "{{t}}" } },
    "a/script": { shell: ["cmd", "/c", "echo %TEXT%"], env: { TEXT: "{{t}}" } },
    "a/behind": { shell: ["cmd", "/c", "tools\\outer"], env: { TEXT: "{{t}}" } },
  });
  const files = {
    "show.py": SHOW,
    "pass on.bat": "@python show.py %1 %2\r\n",
    "careless.bat": "@echo %~1\r\n",
    "variable.cmd": "@echo %text%\r\n",
    "tools/outer.bat": '@call "%~dp0..\\variable.cmd"\r\n',
  };
  await using served = await servedOnWindows({ manifest, files });
  const { peer, folder } = served;
  for (const t of PLAIN) assert.deepEqual(JSON.parse(await printed(peer, "a/passed", t)), [t, "50% & more"]);
  for (const name of ["a/unquoted", "a/variable", "a/script", "a/behind"]) {
    assert.equal(await printed(peer, name, "it's"), "it's");
  }
  for (const name of Object.keys(manifest.tools)) {
    for (const t of HOSTILE.filter((it) => !it.startsWith("'"))) {
      const { error } = await peer.send(request("tools/call", { name, arguments: { t } }));
      assert.equal(error?.code, BAD_ARGUMENTS, `${name} with ${t}`);
      assert.match(error.message, /argument "t" must not .*cmd would act on it/);
    }
  }
  assert.equal(folder.read("RAN"), undefined);
});

windowsTest("cmd gets its script with the quotes as written, and a value through !NAME! stays data", async () => {
  const manifest = withText({
    "a/type": { shell: ["cmd", "/c", 'type "my save\\a.txt"'] },
    "a/words": { shell: ["cmd", "/c", "type", "my save\\a.txt"] },
    "a/two": { shell: ["cmd", "/c", "my save\\show.bat", "a b"] },
    "a/letters": { shell: ["./letters.bat", "{{t}}"] },
    "a/late": { shell: ["cmd", "/v:on", "/c", "echo !TEXT!"], env: { TEXT: "{{t}}" } },
  });
  const files = {
    "my save/a.txt": "saved",
    "my save/show.bat": "@echo %~1\r\n",
    "letters.bat": "@chcp 65001 >nul\r\n@echo %~1\r\n",
  };
  await using served = await servedOnWindows({ manifest, files });
  assert.equal(await printed(served.peer, "a/type"), "saved");
  assert.equal(await printed(served.peer, "a/words"), "saved");
  assert.equal(await printed(served.peer, "a/two"), "a b");
  assert.equal(await printed(served.peer, "a/letters", "Zoë 游戏"), "Zoë 游戏");
  for (const t of HOSTILE) {
    assert.equal((await printed(served.peer, "a/late", t)).replaceAll("\r", ""), t.replaceAll("\r", ""));
  }
  assert.equal(served.folder.read("RAN"), undefined);
});

windowsTest("a PowerShell script and a .ps1 file get a value as data", async () => {
  const manifest = withText({
    "a/script": { shell: 'Write-Output "<$env:GABP_ARG_T>" # Grüße' },
    "a/file": { shell: ["./show.ps1", "{{t}}"] },
    "a/batch": { shell: "./careless.bat $env:GABP_ARG_T" },
    "a/carried": { shell: "$text = $env:GABP_ARG_T\n./careless.bat $text" },
    "a/inherited": { shell: "./variable.bat" },
  });
  const files = {
    "show.ps1": '[Console]::OutputEncoding = [Text.UTF8Encoding]::new(); "<$($args[0])>"',
    "careless.bat": "@echo %~1",
    "variable.bat": "@echo %GABP_ARG_T%",
  };
  await using served = await servedOnWindows({ manifest, files });
  const { peer, folder } = served;
  const t = [...PLAIN, ...HOSTILE, "\\"].join(" ");
  for (const name of ["a/script", "a/file"]) {
    assert.equal((await printed(peer, name, t)).replaceAll("\r", ""), `<${t.replaceAll("\r", "")}>`);
  }
  assert.equal((await peer.callError("a/file", { t: "\u2013Force" })).code, BAD_ARGUMENTS);
  for (const name of ["a/batch", "a/carried", "a/inherited"]) {
    assert.equal((await peer.callError(name, { t: HOSTILE[0] })).code, BAD_ARGUMENTS, name);
  }
  assert.equal(folder.read("RAN"), undefined);
});

windowsTest("PowerShell runs ./build.ps1, fails in plain text, and passes on a program's exit code", async () => {
  const manifest = withText({
    "a/build": { shell: "./build.ps1" },
    "a/throw": { shell: 'throw "Kein Spielstand für dich"' },
    "a/code": { shell: "cmd /c exit 7" },
    "a/input": { shell: "[Console]::In.ReadToEnd().ToUpper()", stdin: "{{t}}" },
  });
  await using served = await servedOnWindows({ manifest, files: { "build.ps1": "Write-Output built" } });
  const { peer } = served;
  assert.equal(await printed(peer, "a/build"), "built");
  const { message } = await peer.callError("a/throw", { t: "" });
  assert.match(message, /exited with code 1: .*Kein Spielstand für dich/);
  assert.doesNotMatch(message, /CLIXML|<Objs/);
  assert.match((await peer.callError("a/code", { t: "" })).message, /exited with code 7/);
  assert.equal(await printed(peer, "a/input", "zoë"), "ZOË");
});

windowsTest("env.Path replaces PATH, for the lookup too", async () => {
  const script = "console.log(Object.keys(Deno.env.toObject()).filter((it) => /^path$/i.test(it)).length)";
  const manifest = withText({
    "a/found": { shell: ["tool"], env: { pAth: "my tools" } },
    "a/once": { shell: ["deno", "eval", script], env: { pAth: dirname(Deno.execPath()) } },
  });
  await using served = await servedOnWindows({ manifest, files: { "my tools/tool.bat": "@echo %PATH%\r\n" } });
  assert.equal(await printed(served.peer, "a/found"), "my tools");
  assert.equal(await printed(served.peer, "a/once"), "1");
});

windowsTest("a program that cannot start is an error that names the cause", async () => {
  const manifest = withText({ "a/text": { shell: ["./note.txt"] }, "a/long": { shell: ["python", "x.py", "{{t}}"] } });
  await using served = await servedOnWindows({ manifest, files: { "note.txt": "hello" } });
  assert.match((await served.peer.callError("a/text", { t: "" })).message, /Windows error 193.*name the program/);
  assert.match((await served.peer.callError("a/long", { t: "x".repeat(40_000) })).message, /Windows takes 32766/);
});

windowsTest("megabytes pass in and out of a program", async () => {
  const copy = "import shutil, sys; shutil.copyfileobj(sys.stdin.buffer, sys.stdout.buffer)";
  const manifest = withText({ "a/copy": { shell: ["python", "-c", copy], stdin: "{{t}}", max_output: "4MiB" } });
  await using served = await servedOnWindows({ manifest });
  const t = "0123456789".repeat(200_000);
  assert.ok(await printed(served.peer, "a/copy", t) === t);
});

windowsTest("a timeout ends a batch file with all that it started", async () => {
  const manifest = withText({ "a/slow": { shell: ["slow.bat"], timeout: "15s" } });
  const files = {
    "slow.bat": "@python slow.py\r\n",
    "slow.py": "import os, time\nopen('pid', 'w').write(str(os.getpid()))\ntime.sleep(600)\n",
  };
  await using served = await servedOnWindows({ manifest, files });
  const failure = served.peer.callError("a/slow", { t: "" });
  const pid = await waitFor("the program to start", () => Number(served.folder.read("pid")));
  assert.match((await failure).message, /which has been ended/);
  await endOnWindows(pid);
});
