import assert from "node:assert/strict";
import { batchFilesRunBy } from "../../src/actions/shell/batch_files.ts";
import { complaintOf } from "../../src/actions/shell/code_guard.ts";
import { guardedValues, valuesPassedToCmd } from "../../src/actions/shell/guarded_values.ts";
import { Folder } from "../support/folder.ts";
import { runHost, startHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
import { request } from "../support/peer.ts";
import { BAD_ARGUMENTS } from "./errors.ts";

const INPUT = { properties: { t: { type: "string" }, n: { type: "integer" }, sh: { enum: ["bash"] } } };

/** Each prints its value. `ssh`, `docker` and `wrapper` are the stand-ins below. */
const ECHOES: { shell: string[]; stdin?: string }[] = [
  { shell: ["timeout", "5", "sh", "-c", "echo {{t}}"] },
  { shell: ["env", "A=1", "bash", "-ec", "echo '{{t}}'"] },
  { shell: ["nice", "-n", "1", "/bin/sh", "-c", 'echo "{{t}}"'] },
  { shell: ["./wrapper", "sh", "-c", "true && echo $(true){{t}}"] },
  { shell: ["./wrapper", "sh", "-c", `sh -c 'echo {{t}}'`] },
  { shell: ["./docker", "exec", "game", "sh", "-c", "echo {{t}}"] },
  { shell: ["./ssh", "-p", "22", "game", "echo", "{{t}}"] },
  { shell: ["./ssh", "game", `python3 -c 'print("{{t}}")'`] },
  { shell: ["env", "-S", "echo {{t}}"] },
  { shell: ["flock", "lock", "-c", "echo {{t}}"] },
  { shell: ["xargs", "-I", "%", "sh", "-c", "echo %"], stdin: "{{t}}\n" },
  { shell: ["sh"], stdin: "echo {{t}}\n" },
  { shell: ["python3", "-uc", "print('{{t}}')"] },
  { shell: ["python3", "-c", "import os; os.system('echo {{t}}')"] },
  { shell: ["python3", "-"], stdin: 'print("{{t}}")' },
  { shell: [Deno.execPath(), "eval", "console.log(`{{t}}`)"] },
  { shell: ["perl", "-le", 'print "{{t}}"'] },
  { shell: ["awk", 'BEGIN { print "{{t}}" }'] },
  { shell: ["sed", "s/x/{{t}}/"], stdin: "x\n" },
];

const ESCAPES = [
  "hi; touch RAN",
  "hi\ntouch RAN",
  "hi & touch RAN",
  "hi | touch RAN",
  "hi > RAN",
  "$(touch RAN)",
  "`touch RAN`",
  "'; touch RAN; '",
  '"; touch RAN; "',
  "\\'; touch RAN #",
  "' + str(open('RAN', 'w')) + '",
  '" + str(open("RAN", "w")) + "',
  "${Deno.createSync('RAN')}",
  "@{[ `touch RAN` ]}",
  '"; system("touch RAN"); "',
  "touch RAN/e;s/y/",
  "*",
  "$HOME",
];

testNeeding(["python3", "perl"].map(program), "a value in code behind a wrapper is data, or is refused", async () => {
  using folder = new Folder();
  for (const [name, body] of [["wrapper", '"$@"'], ["docker", 'shift 2; "$@"']]) {
    folder.write(name, `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  }
  folder.write("ssh", '#!/bin/sh\n[ "$1" = -p ] && shift 2\nshift\nexec sh -c "$*"\n', { mode: 0o755 });
  const tools = Object.fromEntries(ECHOES.map((entry, at) => [`echo/n${at}`, { ...entry, params: { t: "string" } }]));
  await using host = await startHost({ folder, manifest: { tools } });
  const peer = await host.connect();
  for (const [name, { shell }] of Object.entries(tools)) {
    assert.equal((await peer.call(name, { t: "Hello Zoë, 3.5" })).text.trim(), "Hello Zoë, 3.5", shell.join(" "));
    for (const t of ESCAPES) {
      const { result, error } = await peer.send(request("tools/call", { name, arguments: { t } }));
      const what = `${JSON.stringify(t)} in ${shell.join(" ")}`;
      if (error === undefined) assert.equal(result.text.trim(), t, what);
      else assert.equal(error.code, BAD_ARGUMENTS, `${what}: ${error.message}`);
      assert.equal(folder.read("RAN"), undefined, what);
    }
  }
});

Deno.test("check warns of a value in code, and the manifest is still valid", async () => {
  const manifest = `[tools."a/b"]\nparams.t = "string"\nshell = ["timeout", "5", "sh", "-c", "echo {{t}}"]\n`;
  const { code, stdout, stderr } = await runHost({ manifest, args: ["check"] });
  assert.equal(code, 0);
  assert.match(stdout + stderr, /gabp\.toml:3: .*shell\[4\] is code for sh, so a value of \{\{t\}\}.*\$GABP_ARG_T/);
});

/** The words of `line` are apart by two spaces. */
function complaint(line: string, t: string, more = {}) {
  const found = guardedValues({ shell: line.split("  "), ...more }, INPUT, { t, n: 1, sh: "bash" });
  return found.map(({ guard }) => complaintOf(guard, t)).find((it) => it !== undefined);
}

Deno.test("code is found behind every wrapper, and in every way to give it", () => {
  for (
    const line of [
      "sudo  -u  mc  sh  -c  echo {{t}}",
      "sudo  -i  echo  {{t}}",
      "su  -  mc  -c  echo {{t}}",
      "su  mc  --command=echo {{t}}",
      "runuser  -l  mc  -c  echo {{t}}",
      "busybox  ash  -c  echo {{t}}",
      "kubectl  exec  pod  --  bash  --rcfile  x  -lc  echo {{t}}",
      "find  .  -exec  sh  -c  --  echo {{t}}  ;",
      "{{sh}}  -c  echo {{t}}",
      "ssh  -o  ProxyCommand=nc {{t}}  game  true",
      "watch  -n  1  echo  {{t}}",
      "wsl.exe  -d  Debian  echo  {{t}}",
      "adb  shell  input  text  {{t}}",
      "tmux  new-session  -d  -s  a  echo {{t}}",
      "tmux  send-keys  -t  mc  say {{t}}  Enter",
      "screen  -S  mc  -X  stuff  say {{t}}",
      "wine  cmd  /q/c  echo  {{t}}",
      "C:\\Windows\\powershell.exe  -NoProfile  -ExecutionPolicy  Bypass  Write-Output  {{t}}",
      "pwsh  -Com  Write-Output '{{t}}'",
      "python3.12  -W  ignore  -cprint('{{t}}')",
      "node  -r  setup.js  --eval=console.log('{{t}}')",
      "ruby  -ne  puts '{{t}}'",
      "php  -r  echo '{{t}}';",
      "lua5.4  -e  print('{{t}}')",
      'osascript  -e  say "{{t}}"',
      "sqlite3  game.db  select 1 where a = '{{t}}'",
      "psql  game  -c  select '{{t}}'",
    ]
  ) {
    assert.match(complaint(line, "a';&\"b") ?? "", /must not hold the character/, line);
    assert.equal(complaint(line, "Ada"), undefined, line);
  }
});

Deno.test("a value that would be the command is refused, however plain it is", () => {
  for (
    const line of [
      "timeout  5  sh  -c  {{t}}",
      "timeout  5  sh  -c  cd save && {{t}}",
      "env  sh  -c  if true; then sudo -u mc {{t}}; fi",
      'env  sh  -c  echo "$({{t}})"',
      "env  sh  -c  eval '{{t}}'",
      "env  sh  -c  echo '{{t}}' | sh",
      "env  sh  -c  echo ${{t}}",
      "ssh  game  {{t}}",
      "ssh  game  sh -c '{{t}}'",
      "sudo  -u  mc  {{t}}",
      "docker  compose  exec  -u  mc  game  {{t}}",
      "env  A=1  {{t}}",
      "wine  cmd  /c  cd save & {{t}}",
      "env  pwsh  -c  & '{{t}}'",
      "python3  -c  import os; os.system('{{t}}')",
    ]
  ) assert.match(complaint(line, "reboot") ?? "", /would run it as a command/, line);
  assert.match(complaint("xargs  sh  -c", "reboot", { stdin: "{{t}}" })!, /would run it as a command/);
});

Deno.test("a value cannot add an option, or move the name of the program", () => {
  assert.match(complaint("env  sh  -c  tar cf a {{t}}", "b --to-command=x")!, /a word that starts with "-"/);
  assert.match(complaint("env  sh  -c  A={{t}} true", "a reboot")!, /a space/);
  assert.match(complaint("env  sh  -c  sudo -u {{t}} ls x", "")!, /be empty/);
  assert.equal(complaint("env  sh  -c  echo {{t}}", "-5 - 3"), undefined);
});

Deno.test("outside a string, inline code takes only a number", () => {
  for (
    const line of ["node  -p  {{t}}", "python  -c  print(f'{ {{t}} }')", "python  -c  eval('{{t}}')", "sed  {{t}}p"]
  ) {
    assert.notEqual(complaint(line, "process.env"), undefined, line);
  }
  assert.equal(complaint("node  -p  2 * {{t}}", "-1.5"), undefined);
});

Deno.test("between a shell's quotes, only what ends them or works in them is refused", () => {
  assert.equal(complaint('env  sh  -c  say "{{t}}"', "What's up? (a; b) & <c>"), undefined);
  assert.equal(complaint("env  sh  -c  say '{{t}}'", 'It costs $5, "they" say'), undefined);
});

Deno.test("a value that no interpreter reads as code has no guard", () => {
  for (
    const line of [
      'timeout  5  sh  -c  echo "$1"  sh  {{t}}',
      "timeout  {{t}}  sh  backup.sh  -c  {{t}}",
      "sudo  -u  {{t}}  ls  -s  {{t}}",
      "docker  exec  {{t}}  rcon-cli  say  {{t}}",
      "docker  logs  game  {{t}}",
      "ssh  {{t}}  uptime",
      "env  NAME={{t}}  sh  -c  echo {{n}}",
      "python3  -u  tool.py  -c  {{t}}",
      "python3  -m  tool  -c  {{t}}",
      "python3  -c  import sys  {{t}}",
      "awk  -v  name={{t}}  $1 == name  {{t}}",
      "sed  -n  1p  {{t}}",
      "pwsh  -File  a.ps1  {{t}}",
      "wsl  -e  echo  {{t}}",
      "./admin  watch  {{t}}",
    ]
  ) assert.deepEqual(guardedValues({ shell: line.split("  ") }, INPUT), [], line);
  assert.deepEqual(guardedValues({ shell: ["python3", "tool.py"], stdin: "{{t}}" }, INPUT), []);
  assert.deepEqual(guardedValues({ shell: ["ssh", "game", "cat > note"], stdin: "{{t}}" }, INPUT), []);
});

Deno.test("a variable is followed to cmd through batch files and PowerShell's own variables, and no further", () => {
  using folder = new Folder({
    "show.bat": "@echo %T% %GABP_ARG_T:~1%",
    "late.bat": "@setlocal enabledelayedexpansion\r\n@echo !T!\r\n@call late.bat",
    "my tools/outer.cmd": '@call "%~dp0inner.bat"',
    "my tools/inner.bat": "@call show",
  });
  const env = { T: "{{t}}", N: "{{n}}", ABSENT: "{{absent}}" };
  const reaching = (shell: string | string[], stdin?: string) =>
    valuesPassedToCmd({ shell, env, stdin }, INPUT, { t: "a", n: 1 }, (code) => batchFilesRunBy(code, folder.path, ""))
      .map(({ path }) => path.at(-1)).join();
  for (const shell of [["show"], ["cmd", "/c", "show"], ["cmd", "/c", "cd . & show.bat"], ["my tools\\outer"]]) {
    assert.equal(reaching(shell), "T", `${shell}`);
  }
  assert.equal(reaching(["cmd"], "call show\r\n"), "T");
  assert.equal(reaching(["pwsh", "-c", "./late.bat $env:T"]), "T");
  assert.equal(reaching("& '.\\my tools\\outer.cmd'"), "shell,T");
  assert.equal(reaching('$a = $env:GABP_ARG_T; $b = @("x", "${a}")\n./late.bat @b'), "shell");
  assert.equal(reaching("foreach ($word in -split $env:T) {\ncmd /c echo $word }"), "T");
  for (const shell of [["late"], "$cmd = $env:T", "$a = $env:T\n./late.bat $ab $env:TT $env:N $env:ABSENT"]) {
    assert.equal(reaching(shell), "", `${shell}`);
  }
});
