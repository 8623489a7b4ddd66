import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { DOOM_LACKS } from "../support/doom.ts";
import { Folder } from "../support/folder.ts";
import { GODOT_3, GODOT_4 } from "../support/godot.ts";
import { runHost, type RunOptions } from "../support/host_process.ts";
import { type Lack, program, testNeeding } from "../support/needs.ts";
import { nethackExample } from "../support/nethack.ts";
import { openttdFolder } from "../support/openttd.ts";
import { ROOT } from "../support/paths.ts";

interface Example {
  lacks: Lack[];
  copy?(): RunOptions & { folder: Folder };
  /** A change to one of its files that a scenario must notice, and the failure that it then ends in. */
  fault: [file: string, was: string, is: string, failure: RegExp];
}

const STRONGER_GRAVITY: Example["fault"] = [
  "main.gd",
  "GRAVITY = 2",
  "GRAVITY = 3",
  /^landing.test.toml:3: step 1, lander\/burn: expected "height"/m,
];

const EXAMPLES: Record<string, Example> = {
  openttd: {
    lacks: [program("openttd")],
    copy: () => ({ folder: openttdFolder() }),
    fault: [
      "gabp.toml",
      `"-x", `,
      `"-x", "-t", "1960", `,
      /^saving.test.toml:3: step 1, world\/date: "date" must .* got "1960-/m,
    ],
  },
  godot: { lacks: [GODOT_3.lack], fault: STRONGER_GRAVITY },
  godot4: { lacks: [GODOT_4.lack], fault: STRONGER_GRAVITY },
  "godot-engine": {
    lacks: [GODOT_4.lack, program("Xvfb")],
    fault: ["player.gd", "TICK = 4", "TICK = 5", /^coins.test.toml:7: step 2, engine\/step: .*470/m],
  },
  nethack: {
    lacks: [program("nethack")],
    copy: nethackExample,
    fault: [
      "gabp.toml",
      "(?<level>\\d+)",
      "(?<depth>\\d+)",
      /^help.test.toml:3: step 1, wait hero\/status: .*"level"/m,
    ],
  },
  doom: {
    lacks: DOOM_LACKS,
    fault: ["bullets.test.toml", "idfa", "xxxx", /^bullets.test.toml:18: step 4, screen\/wait: .*200-bullets\.png/m],
  },
};

for (const [name, { lacks, copy, fault: [file, was, is, failure] }] of Object.entries(EXAMPLES)) {
  testNeeding(lacks, `the scenarios of the ${name} example pass, and fail when it is broken`, async () => {
    const options = copy?.() ?? { folder: Folder.copyOf(join(ROOT, "examples", name)) };
    using folder = options.folder;
    const passing = await runHost({ ...options, args: ["test"] });
    assert.equal(passing.code, 0, passing.stdout + passing.stderr);

    assert.ok(folder.read(file)!.includes(was));
    folder.write(file, folder.read(file)!.replace(was, is));
    const failing = await runHost({ ...options, args: ["test"] });
    assert.equal(failing.code, 1, failing.stdout + failing.stderr);
    assert.match(failing.stdout, failure);
  });
}

Deno.test("no example has a scenario that is not run here", () => {
  const hasScenario = (name: string) =>
    readdirSync(join(ROOT, "examples", name)).some((it) => it.endsWith(".test.toml"));
  assert.deepEqual(readdirSync(join(ROOT, "examples")).filter(hasScenario).sort(), Object.keys(EXAMPLES).sort());
});
