// The ways into a pygame game, and out of it.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { EngineLaunch } from "../../src/engine/engine_kind.ts";
import { KIND } from "../../src/engine/kinds/pygame.ts";
import { PYTHON } from "../support/engines.ts";
import { ROOT } from "../support/paths.ts";
import { loop, NO_DEVICES, pygameHost, pygameTest, python } from "../support/pygame.ts";
import { waitFor, waitUntilGone } from "../support/wait.ts";

const enter = (line: string, env = {}) => KIND.enter({ argv: line.split(" "), env, folder: "probe" } as EngineLaunch);

Deno.test("pygame: a Python that would not load the probe is refused, and the game's own flags are not", async () => {
  for (const line of ["python3 -I game.py", "env python3.12 -uS game.py", "py.exe -X utf8 -E -m game"]) {
    await assert.rejects(enter(line), /With -[ISE], Python does not load the probe/, line);
  }
  for (
    const line of ["python3 game.py -I", "python3 -m game -S", "python3 -Wignore::ImportWarning game.py", "./game -E"]
  ) {
    assert.equal((await enter(line)).isHeadless, false);
  }
  assert.equal((await enter("python game.py", NO_DEVICES)).isHeadless, true);
});

Deno.test("pygame: the host brings each file of the probe", () => {
  const files = readdirSync(join(ROOT, "probes/pygame/gabp_probe")).map((name) => `gabp_probe/${name}`);
  assert.deepEqual(files.filter((name) => name.endsWith(".py") && !(name in KIND.files)), []);
});

pygameTest("the probe gets through a launcher, and leaves the game its own variables and sitecustomize", async () => {
  const command = [PYTHON, "game.py"];
  await using game = await pygameHost({ game: { command, env: { ...NO_DEVICES, PYTHONPATH: "lib" } } });
  await game.run(
    python(`
      import subprocess, sys
      subprocess.run([sys.executable, "-c", "import pygame"], timeout=30)
      subprocess.run([sys.executable, "-c", "import no_such_module"], stderr=subprocess.DEVNULL)
      sys.exit(subprocess.call([sys.executable, "-m", "real", "--easy"]))
    `),
    {
      "lib/sitecustomize.py": "import sys\nsys.customized = True",
      "real/__init__.py": "",
      "real/__main__.py": loop(`
        import os, sys
        seen = [sys.customized, sys.argv[1:], os.environ["PYTHONPATH"], "GABP_PROBE" in os.environ]`),
    },
  );
  assert.deepEqual(await game.get("seen"), [true, ["--easy"], "lib", false]);
  assert.equal(await game.attention(), null);
  assert.ok(!readdirSync(game.folder.file("game"), { recursive: true }).join().includes("__pycache__"));
});

pygameTest("SIGTERM ends a game that is held", async () => {
  await using game = await pygameHost();
  await game.step();
  const { pid } = (await game.peer.call("host/status")).game;
  Deno.kill(pid, "SIGTERM");
  await waitUntilGone(pid);
  await game.host.said(/bye/);
});

pygameTest("errors are told with their place, and what the game survives is none", async (t) => {
  const fail = "if pygame.time.get_ticks() > 0: [][0]";
  const indented = (source: string) => source.replace(/^(?=.)/gm, "    ");
  const cases: Record<string, [string, RegExp]> = {
    "a syntax error in the first file": ["x = 1\ndef (", /game\.py:2: SyntaxError/],
    "an import that fails before pygame's": ["import helper", /helper\.py:2: ModuleNotFoundError/],
    "one that a library raises": [loop("import random\nrandom.choice([])"), /game\.py:6: IndexError/],
    "one in a thread": [loop("import threading\nthreading.Thread(target=lambda: 1 / 0).start()"), /game\.py:6: Zero/],
    "one under the game's own excepthook": [
      loop("import sys\nsys.excepthook = print", fail),
      /game\.py:10: IndexError/,
    ],
    "one that the game prints before it exits": [
      `import traceback\ntry:\n${indented(loop("pass", fail))}except Exception:\n    traceback.print_exc()`,
      /game\.py:11: IndexError/,
    ],
  };
  for (const [name, [source, expected]] of Object.entries(cases)) {
    await t.step(name, async () => {
      await using game = await pygameHost();
      await game.run(source, { "helper.py": "\nimport nothing" }).then(() => game.step({ frames: 2 })).catch(() => {});
      const { summary } = await waitFor("attention", game.attention);
      assert.match(summary, expected);
      assert.doesNotMatch(summary, /gabp_probe/);
    });
  }

  await t.step("a printed trace that the game plays on after, and sys.exit", async () => {
    await using game = await pygameHost();
    await game.run(loop(
      "import sys, traceback\ntry: import nothing\nexcept ImportError: traceback.print_exc()",
      "if pygame.time.get_ticks() > 0: pygame.quit(); sys.exit()",
    ));
    await game.step({ frames: 2 }).catch(() => {});
    await game.host.said(/exited with code 0/);
    assert.doesNotMatch((await game.attention())?.summary ?? "", /Script error/);
  });
});
