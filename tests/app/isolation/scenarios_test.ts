import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { Folder } from "../../support/folder.ts";
import { HostProcess, runHost, type RunOptions } from "../../support/host_process.ts";
import { waitFor, waitUntilGone } from "../../support/wait.ts";

/** A user with a save in the home and one beside the game, and a temporary folder that nothing else uses. */
class User extends Folder {
  constructor(files: Record<string, string> = {}) {
    super({ "home/.local/share/game/save": "mine\n", "home/work/game/saves/slot": "mine\n", "tmp/.keep": "" });
    for (const [name, text] of Object.entries(files)) this.write(`home/work/game/${name}`, text);
  }

  options(manifest: object, scenarios: Record<string, object>, args: string[] = [], env = {}): RunOptions {
    this.write("home/work/game/gabp.json", JSON.stringify(manifest));
    for (const [name, it] of Object.entries(scenarios)) {
      this.write(`home/work/game/${name}.test.json`, JSON.stringify(it));
    }
    return {
      folder: this,
      args: ["test", "--manifest", "home/work/game/gabp.json", ...args],
      env: { HOME: this.file("home"), XDG_DATA_HOME: this.file("home/.local/share"), TMPDIR: this.file("tmp"), ...env },
    };
  }

  test(...given: Parameters<User["options"]>) {
    return runHost(this.options(...given));
  }

  async passes(...given: Parameters<User["options"]>) {
    const run = await this.test(...given);
    assert.equal(run.code, 0, run.stdout + run.stderr);
    assert.deepEqual(this.leftovers, []);
    return run;
  }

  get leftovers() {
    return readdirSync(this.file("tmp")).filter((name) => name.startsWith("gabp-"));
  }

  get saves() {
    return [this.read("home/.local/share/game/save"), this.read("home/work/game/saves/slot")];
  }
}

const gameOf = (script: string) => ({ command: ["sh", "-c", `${script}; echo up; exec sleep 600`], ready: "^up$" });
const SAVING = gameOf('mkdir -p "$XDG_DATA_HOME/game"; echo run >>"$XDG_DATA_HOME/game/save"; echo run >>saves/slot');
const SH = { "x/sh": { params: { code: "string" }, shell: 'eval "$GABP_ARG_CODE"' } };
const prints = (code: string, text: string) => ({ call: "x/sh", args: { code }, expect: { text } });
const RESTART = { call: "host/game", args: { action: "restart" } };
const saved = (text: string) => prints('cat "$XDG_DATA_HOME/game/save" saves/slot | xargs', text);

Deno.test("each run gets an empty home and a copy, which last through a restart, and the user's files stay", async () => {
  using user = new User();
  const steps = [saved("run mine run"), RESTART, saved("run run mine run run")];
  const manifest = { game: SAVING, tools: SH, test: { profile: true, copy: true } };
  const { stderr } = await user.passes(manifest, { a: { steps }, b: { steps } });
  assert.deepEqual(user.saves, ["mine\n", "mine\n"]);
  assert.equal(stderr, "");
});

Deno.test("a scenario's keys win over [test], and its profile's path starts at its own folder", async () => {
  using user = new User({ "tests/veteran/.local/share/game/save": "level9\n" });
  await user.passes({ game: SAVING, tools: SH, test: { profile: true, copy: true } }, {
    "tests/a": { profile: "veteran", steps: [saved("level9 run mine run")] },
    "tests/b": { profile: false, copy: false, steps: [saved("mine run mine run")] },
  });
  assert.deepEqual(user.saves, ["mine\nrun\n", "mine\nrun\n"]);
  assert.equal(user.read("home/work/game/tests/veteran/.local/share/game/save"), "level9\n");
});

Deno.test("scenarios without a profile run on the user's own, and one line says so", async () => {
  using user = new User();
  const steps = [prints("echo $HOME", user.file("home"))];
  const { stderr } = await user.passes({ game: SAVING, tools: SH }, { a: { steps }, b: { steps } });
  assert.match(stderr, /^\S*a.test.json and 1 other will run on your own profile.*profile = true under \[test\].*\n$/);
  assert.equal(user.saves[0], "mine\nrun\nrun\n");
});

Deno.test("every variable leads into the private home, but for X's cookie and Python's packages", async () => {
  using user = new User();
  const homes = "HOME XDG_CONFIG_HOME XDG_DATA_HOME XDG_STATE_HOME XDG_CACHE_HOME APPDATA LOCALAPPDATA USERPROFILE";
  const report = `{ printenv ${homes} | grep -c "^$TMPDIR/"; printenv XAUTHORITY PYTHONUSERBASE; } | xargs`;
  const expected = `8 ${user.file("home/.Xauthority")} ${user.file("home/.local")}`;
  const manifest = {
    game: { ...gameOf(`${report} >~/report`), env: { XDG_CONFIG_HOME: "settings" } },
    tools: { "x/sh": { ...SH["x/sh"], env: { HOME: user.file("home") } } },
  };
  const steps = [prints("cat ~/report", expected), prints(report, expected)];
  const env = { APPDATA: "/a", LOCALAPPDATA: "/b", USERPROFILE: "/c", XAUTHORITY: "", PYTHONUSERBASE: "" };
  await user.passes(manifest, { a: { profile: true, steps } }, [], env);
});

Deno.test("the manifest's files and logs are read where the game now writes them", async () => {
  using user = new User({ "../notes": "beside\n" });
  const files = {
    "{{env.HOME}}/.local/share/game/save": "run\n",
    "{{env.XDG_DATA_HOME}}/game/save": "run\n",
    [user.file("home/.local/share/game/save")]: "run\n",
    "../../.local/share/game/save": "run\n",
    "saves/slot": "mine\nrun\n",
    [user.file("home/work/game/saves/slot")]: "mine\nrun\n",
    "{{env.HOME}}/work/game/saves/slot": "mine\nrun\n",
    "../notes": "beside\n",
  };
  const resources = Object.fromEntries(Object.keys(files).map((file, at) => [`gabp://x/${at}`, { file }]));
  const game = { ...SAVING, logs: [user.file("home/game.log"), "{{env.XDG_DATA_HOME}}/*.log"] };
  await user.passes({ game, resources, tools: SH, audit: { file: "audit.log" } }, {
    a: {
      profile: true,
      copy: true,
      steps: [
        ...Object.values(files).map((text, at) => ({ read: `gabp://x/${at}`, expect: { text } })),
        prints("echo one >>~/game.log; echo two >>$XDG_DATA_HOME/a.log", ""),
        { log: "one" },
        prints("echo three >>$XDG_DATA_HOME/a.log", ""),
        { log: "three" },
        { call: "x/sh", args: { code: `test "$HOME" = "{{env.HOME}}"` } },
      ],
    },
  });
  assert.match(user.read("home/work/game/audit.log")!, /x\/sh/);
});

Deno.test("a partial copy protects what it names, and what the game's own file leads to", async () => {
  const script = 'cd "$(dirname "$(realpath "$0")")"; echo run >>saves/slot; echo run >>a.cfg; echo up; exec sleep 600';
  using user = new User({ "game.sh": script, "a.cfg": "mine\n", "data/big/map": "map", "data/own.sav": "" });
  const manifest = {
    game: { command: ["sh", "game.sh"], ready: "^up$" },
    tools: SH,
    resources: { "gabp://x/{name}": { file: "data/{{name}}/map" } },
    test: { copy: ["saves/", "*.cfg", "data/*.sav"] },
  };
  const steps = [prints("find . -type l | sort | xargs", "./a.test.json ./data/big ./gabp.json"), {
    read: "gabp://x/big",
    expect: { text: "map" },
  }];
  await user.passes(manifest, { a: { steps } });
  assert.deepEqual([user.saves[1], user.read("home/work/game/a.cfg")], ["mine\n", "mine\n"]);
  user.write("home/work/game/b.test.toml", 'name = "x"\ncopy = ["savs"]\n');
  const { code, stderr } = await runHost({ folder: user, args: ["check", "home/work/game/gabp.json"] });
  assert.equal(code, 0);
  assert.match(stderr, /Warning: test.copy copies only what it names, and the rest is linked and unprotected/);
  assert.match(
    stderr,
    /b.test.toml:2: Warning: copy copies only .*\n.*"savs", which is not there: did you mean "saves"/,
  );
});

Deno.test("stored screens go beside the real scenario", async () => {
  using user = new User();
  const manifest = { game: gameOf("true"), screen: { kind: "terminal" }, test: { profile: true, copy: true } };
  await user.passes(manifest, { a: { steps: [{ call: "screen/look", looks_like: "a.txt" }] } }, ["--update"]);
  assert.match(user.read("home/work/game/a.txt")!, /^up/);
});

for (const signal of ["SIGKILL", "SIGINT"] as const) {
  Deno.test(`after ${signal} the home and the copy go, though the game saves as it ends`, async () => {
    using user = new User();
    const script = `ln -s ${user.file("home")} ~/link; mkdir -p ~/locked/in; chmod 0 ~/locked; ` +
      `trap 'sleep 0.3; mkdir -p ~/late; exit' TERM; echo $$ >${user.file("pid")}; while :; do sleep 0.1; done`;
    const manifest = { game: { command: ["sh", "-c", script] }, test: { profile: true, copy: true } };
    await using host = new HostProcess(user.options(manifest, { a: { steps: [{ sleep: "1h" }] } }));
    const pid = Number(await waitFor("the game", () => user.read("pid")));
    assert.equal(user.leftovers.length, 1);
    await host.stop(signal);
    await waitUntilGone(pid);
    await waitFor(() => `the removal of ${user.leftovers}`, () => user.leftovers.length === 0);
    assert.deepEqual(user.saves, ["mine\n", "mine\n"]);
  });
}

Deno.test("a home that a dead host has left goes at the next run, and that of a living one stays", async () => {
  using user = new User();
  const manifest = { game: gameOf(`dirname "$HOME" >${user.file("scratch")}`), test: { profile: true } };
  const scenarios = { a: { steps: [{ call: "host/status", expect: { game: { state: "ready" } } }] } };
  await user.passes(manifest, scenarios);
  const dead = user.read("scratch")!.trim();
  const living = dead.replace(/-\d+-(\w+)$/, `-${Deno.pid}-$1`);
  for (const it of [dead, living]) Deno.mkdirSync(`${it}/home`, { recursive: true });
  await user.test(manifest, scenarios);
  assert.deepEqual([dead, living].map(existsSync), [false, true]);
});

Deno.test("keys that cannot hold are refused before anything runs", async () => {
  using user = new User();
  const steps = [{ call: "host/status" }];
  const cases: [object, object, string[], RegExp][] = [
    [{ tools: SH }, { profile: true }, [], /a.test.json:1: profile needs a game that the host launches/],
    [{ tools: SH, test: { copy: true } }, {}, [], /gabp.json:1: test.copy needs a game that the host launches/],
    [{ game: { ...SAVING, cwd: ".." } }, { copy: true }, [], /copy cannot hold, since game.cwd is outside/],
    [{ game: SAVING }, { profile: "nowhere" }, [], /profile names ".*nowhere", which is no folder/],
    [{ game: SAVING }, { copy: ["../x"] }, [], /copy\[0\] leads out of the manifest's folder/],
    [{ game: SAVING }, { copy: [1] }, [], /"copy\[0\]" must be a pattern, in quotes/],
    [{ game: SAVING }, { seed: 1 }, [], /seed is for the random numbers of an engine: add \[engine\]/],
    [{ game: SAVING }, {}, ["--seed", "1"], /--seed is for an engine's/],
    [{ game: SAVING }, { steps: [{ sleep: 1, profile: true }] }, [], /"profile": move it above the first step/],
    [{ game: SAVING }, { seed: 1, copy: true }, ["--port", "1"], /copy needs a fresh game.*\n.*seed needs a fresh/],
    [{ game: SAVING, test: { profile: true } }, {}, ["--port", "1"], /test.profile needs a fresh.*profile = false/],
    [{ game: SAVING }, {}, ["--jobs", "2"], /a.test.json would share your home: write profile = true/],
    [{ game: SAVING }, {}, ["--jobs", "2", "--port", "1"], /on a running server they would share one/],
    [{ game: SAVING }, {}, ["--repeat", "0"], /--repeat must be a whole number of 1 or more/],
    [{ game: SAVING }, {}, ["--repeat", "2", "--update"], /cannot be used together/],
  ];
  for (const [manifest, keys, args, message] of cases) {
    const { code, stderr } = await user.test(manifest, { a: { steps, ...keys } }, args);
    assert.match(stderr, message);
    assert.equal(code, 2);
  }
  assert.deepEqual(user.saves, ["mine\n", "mine\n"]);
});

Deno.test("--jobs runs games at once, each on its own port, and prints in the order of the files", async () => {
  using user = new User();
  // Neither game gets ready until the other has started.
  const meet = `touch ${user.path}/port-$PORT; until [ $(ls ${user.path}/port-* | wc -l) = 2 ]; do sleep 0.05; done`;
  const manifest = {
    game: { ...gameOf(meet), env: { PORT: "{{free_port.game}}" } },
    tools: { ...SH, "x/port": { shell: ["test", "-e", `${user.path}/port-{{free_port.game}}`] } },
    test: { profile: true },
  };
  const wait = prints(`until [ -e ${user.path}/b ]; do sleep 0.05; done`, "");
  const { stdout, stderr } = await user.passes(manifest, {
    a: { steps: [{ call: "x/port" }, wait, { sleep: 0.5 }] },
    b: { steps: [{ call: "x/port" }, prints(`touch ${user.path}/b`, "")] },
  }, ["--jobs", "2", "--verbose"]);
  assert.match(stdout, /a.test.json \.\.\. ok.*\n.*b.test.json \.\.\. ok/);
  for (const name of "ab") assert.match(stderr, new RegExp(`^\\[\\S*${name}.test.json\\] up$`, "m"));
});

Deno.test("--repeat tells a flaky scenario from one that passes and one that fails", async () => {
  using user = new User();
  const second = `echo >>${user.path}/count; wc -l <${user.path}/count | sed 's/[13]/fine/'`;
  const { code, stdout } = await user.test({ game: SAVING, tools: SH, test: { profile: true, copy: true } }, {
    bad: { steps: [prints("echo no", "yes")] },
    good: { steps: [saved("run mine run")] },
    mixed: { steps: [prints(second, "fine")] },
  }, ["--repeat", "3"]);
  assert.equal(user.read("count"), "\n\n\n");
  assert.match(stdout, /mixed.test.json:1: step 1, x\/sh: expected "text" to be "fine", got "2"/);
  assert.match(stdout, /bad.test.json \.\.\. FAILED.*\n.*good.test.json \.\.\. ok.*\n.*mixed.test.json \.\.\. flaky/);
  assert.equal(code, 1);
});
