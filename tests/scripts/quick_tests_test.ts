import assert from "node:assert/strict";
import { quickTestFiles } from "../../scripts/quick_tests.ts";
import { Folder } from "../support/folder.ts";
import { runHost } from "../support/host_process.ts";
import { ROOT } from "../support/paths.ts";

Deno.test("a test file is quick unless it starts a program, or its imports lead to a child host or to a need", () => {
  using folder = new Folder({
    "support/host_process.ts": "",
    "support/needs.ts": "",
    "a/circle.ts": 'import "./circle.ts";',
    "a/hosted.ts": 'export { startHost } from "../support/host_process.ts";',
    "a/pure_test.ts": 'import { a } from "../../src/a.ts";\nimport { b } from "./circle.ts";',
    "a/typed_test.ts": 'import type { RunOptions } from "../support/host_process.ts";',
    "a/hosted_test.ts": 'import {\n  startHost,\n} from "./hosted.ts";',
    "starting_test.ts": 'new Deno.Command("true").spawn();',
    "needy_test.ts": 'import { type Lack, testNeeding } from "./support/needs.ts";',
  });
  assert.deepEqual(quickTestFiles(folder.path), [folder.file("a/pure_test.ts"), folder.file("a/typed_test.ts")]);
});

Deno.test("a quick test whose code starts a program fails the task, which says what to do", async () => {
  using folder = new Folder({
    "tests/support/no_programs.ts": Deno.readTextFileSync(`${ROOT}/tests/support/no_programs.ts`),
    "src/start.ts": 'export const start = () => void new Deno.Command("true").outputSync();',
    "tests/a_test.ts": 'import { start } from "../src/start.ts";\nDeno.test("a", start);',
  });
  const program = [Deno.execPath(), "run", "-A", `${ROOT}/scripts/quick_tests.ts`];
  const { code, stdout } = await runHost({ folder, program });
  assert.equal(code, 1);
  assert.match(stdout, /A quick test cannot start true: .*testNeeding/);
});
