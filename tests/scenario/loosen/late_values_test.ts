import assert from "node:assert/strict";
import { commandsIn } from "../../cli/client_runs.ts";
import { Folder } from "../../support/folder.ts";

const FILE = "a.test.toml";
/** `ms` is the time since `a/go`. The door opens after a second, and `x` is odd and grows. */
const STATE = `ms=$(( ($(date +%s%N) - $(cat began)) / 1000000 ))
echo "{\\"open\\": $((ms > 1000)), \\"x\\": $((ms / 2 * 2 + 1)), \\"pid\\": $$}"`;
const MANIFEST = {
  tools: {
    "a/go": { shell: ["sh", "-c", "date +%s%N > began"] },
    "a/see": { shell: ["sh", "-c", STATE], output: "json", tags: ["read-only"] },
    "a/push": { shell: ["sh", "-c", STATE], output: "json" },
  },
};
const GO = `[[steps]]\ncall = "a/go"\n\n`;

async function loosened(text: string, manifest: object = MANIFEST, files: Record<string, string> = {}) {
  using folder = new Folder({ "gabp.json": JSON.stringify(manifest), [FILE]: text, ...files });
  const { code, stdout, stderr } = await commandsIn(folder).run("test", "--loosen");
  for (const [name, content] of Object.entries(files)) assert.equal(folder.read(name), content);
  return { code, said: stdout + stderr, text: folder.read(FILE) };
}

/** They mostly wait, so they do that together. */
const CASES: Record<string, () => Promise<void>> = {
  async "a look gets a within, and loses only what varies"() {
    const { code, said, text } = await loosened(
      `${GO}[[steps]]\ncall = "a/see"\nexpect = { open = 1, pid = 1 } # door\n`,
    );
    assert.equal(text, `${GO}[[steps]]\ncall = "a/see"\nexpect = { open = 1 } # door\nwithin = "10s"\n`, said);
    assert.match(`${code} ${said}`, /^0 [^]*took out "pid".*\n +added within = "10s", since "open" came late/);
  },
  async "a call that cannot be repeated gets a sleep"() {
    const push = `[[steps]]\ncall = "a/push"\nexpect.open = 1\n`;
    const { code, said, text } = await loosened(GO + push);
    assert.equal(text, `${GO}[[steps]]\nsleep = "3s"\n\n${push}`, said);
    assert.match(`${code} ${said}`, /^0 [^]*:7: step 3, a\/push\n +added sleep/);
  },
  async "a number that goes by must be reached"() {
    const { said, text } = await loosened(`${GO}[[steps]]\ncall = "a/see"\nexpect.x = 1500\n`);
    assert.equal(text, `${GO}[[steps]]\ncall = "a/see"\ncheck = { x = { minimum = 1500 } }\nwithin = "10s"\n`, said);
  },
  async "a terminal's input waits for its row"() {
    const script = "echo Ready; read line; echo Wait; sleep 2; echo The door swings open; read line";
    const manifest = {
      game: { command: ["sh", "-c", script], stop: { signal: "SIGTERM" } },
      screen: { kind: "terminal" },
    };
    const row = `check.text = { pattern = "The door swings open" } # as recorded\n`;
    const { said, text } = await loosened(`[[steps]]\ncall = "screen/press"\nargs.keys = "Enter"\n${row}`, manifest);
    const args = `args = { keys = "Enter", wait = { pattern = "The door swings open" } }\n`;
    assert.equal(text, `[[steps]]\ncall = "screen/press"\n${row}${args}`, said);
  },
  async "a file that would be left with nothing to fail stays as it is"() {
    const before = `${GO}[[steps]]\ncall = "a/see"\nexpect.pid = 1\n`;
    const { code, said, text } = await loosened(before);
    assert.deepEqual([code, text], [1, before]);
    assert.match(said, /a.test.toml: as a whole, nothing would be left to fail.*step 2, "pid": expected 1, got/);
  },
  async "the steps after an include are found, and an included file is not loosened"() {
    const before = (more: string) =>
      `[[steps]]\ninclude = "go.steps.toml"\n[[steps]]\ncall = "a/see"\nexpect.open = 1\n${more}`;
    const { said, text } = await loosened(before(""), MANIFEST, { "go.steps.toml": GO + GO });
    assert.equal(text, before(`within = "10s"\n`), said);
    const shared = await loosened(before(""), MANIFEST, { "go.steps.toml": `${GO}expect.text = "no"\n` });
    assert.match(`${shared.code} ${shared.said}`, /^1 [^]*go.steps.toml:1: step 1, a\/go: expected "text"/);
  },
};

Deno.test("--loosen waits for a value before it takes it out", async (t) => {
  const running = Object.entries(CASES).map(([name, run]) => [name, run()] as const);
  await Promise.allSettled(running.map(([, outcome]) => outcome));
  for (const [name, outcome] of running) await t.step(name, () => outcome);
});
