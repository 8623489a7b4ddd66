import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { HostProcess, runHost } from "../support/host_process.ts";
import { waitFor } from "../support/wait.ts";
import { onWindows, windowsTest } from "../support/windows.ts";

const GAME = `import os, stat, sys, time
for name in ["APPDATA", "LOCALAPPDATA", "USERPROFILE"]:
    open(os.path.join(os.environ[name], "save"), "a").write("run")
os.chmod(os.path.expanduser("~/save"), stat.S_IREAD)
open("saves/slot", "a").write("run")
open(sys.argv[1], "w").close()
print("up", open("data/map").read(), flush=True)
time.sleep(600)
`;
const FILES = { "game/game.py": GAME, "game/saves/slot": "mine", "game/data/map": "map", "tmp/.keep": "" };

function run({ folder, options }: ReturnType<typeof onWindows>, copy: unknown, steps: object[]) {
  const manifest = {
    game: { command: ["python", "game.py", folder.file("tmp/started")], ready: "up map", stop_timeout: "1s" },
    resources: { "gabp://x/save": { file: "{{env.APPDATA}}/save" } },
    test: { profile: true, copy },
  };
  const files = { ...FILES, "game/gabp.json": JSON.stringify(manifest), "game/a.test.json": JSON.stringify({ steps }) };
  const env = { ...options.env, TEMP: folder.file("tmp"), TMP: folder.file("tmp") };
  return { ...options, files, env, args: ["test", "game"] };
}

windowsTest(
  "a scenario has a private profile and a copy, and what a killed run has left goes at the next",
  async () => {
    using place = onWindows();
    const { folder } = place;
    const leftovers = () => readdirSync(folder.file("tmp")).filter((name) => name.startsWith("gabp-run-"));
    {
      await using killed = new HostProcess(run(place, true, [{ sleep: "1h" }]));
      await waitFor(
        () => `the game: ${killed.stdout}${killed.stderr}`,
        () => folder.read("tmp/started") !== undefined || killed.stdout.includes("FAILED"),
      );
      assert.doesNotMatch(killed.stdout, /FAILED/);
      await killed.stop("SIGKILL");
      assert.equal(leftovers().length, 1);
    }
    const { code, stdout, stderr } = await runHost(
      run(place, ["saves"], [{ read: "gabp://x/save", expect: { text: "run" } }]),
    );
    assert.equal(code, 0, stdout + stderr);
    assert.deepEqual(leftovers(), []);
    assert.deepEqual(["App Data/save", "game/saves/slot", "game/data/map"].map((it) => folder.read(it)), [
      undefined,
      "mine",
      "map",
    ]);
  },
);
