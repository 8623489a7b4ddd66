import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { commandsIn } from "../../cli/client_runs.ts";
import { GAME } from "../../mcp/agent.ts";
import { Folder } from "../../support/folder.ts";

const FILE = "a.test.toml";
/** Tools whose `pid` is another in each run. */
const tool = (json: string) => ({ shell: ["sh", "-c", `echo '${json.replace("PID", () => `'$$'`)}'`], output: "json" });
const TOOLS = {
  "a/who": tool(`{"name": "Ada", "pid": PID, "place": {"x": 1, "tick": 7}, "bag": [{"kind": "key", "age": 2}]}`),
  "screen/press": tool(`{"text": "You are a lawful hero, number PID", "cursor": {"x": 0, "y": 0}}`),
};
const folderWith = (files: Record<string, string | Uint8Array>, manifest: object = { tools: TOOLS }) =>
  new Folder({ "gabp.json": JSON.stringify(manifest), ...files });

Deno.test("--loosen takes out what differs, says so, keeps the rest of the file, and leaves a test that can fail", async () => {
  const lines = (kept: boolean) =>
    `# Who is there?
[[steps]]
call   = "a/who"   # aligned
expect = { name = "Ada",${kept ? " pid = 1," : ""} place = { x = 1${kept ? ", tick = 6" : ""} } }

[[steps]]
call = "a/who"
${kept ? "expect.pid = 1 " : ""}# mine

[[steps]]
call = "a/who"
[steps.expect]
bag = [{ kind = "key"${kept ? ", age = 1" : ""} }]
${kept ? "gone = true\n" : ""}`;
  using folder = folderWith({ [FILE]: lines(true) });
  const { ok, run } = commandsIn(folder);
  assert.equal((await run("test")).code, 1);
  const said = await ok("test", "--loosen");
  assert.equal(folder.read(FILE), lines(false));
  assert.match(
    said,
    /a.test.toml:2: step 1, a\/who\n +took out "pid": expected 1, got \d+\n +took out "place.tick": expected 6, got 7\na/,
  );
  assert.match(said, /:6: step 2, a\/who\n.*\n +warning: it has nothing left to check/);
  assert.match(said, /took out "gone": expected true, got nothing\n.*\.\.\. ok/);
  assert.match(await ok("test", "--loosen"), /a.test.toml: nothing was taken out/);
  folder.write("gabp.json", folder.read("gabp.json")!.replace("Ada", "Bob"));
  assert.match((await run("test")).stdout, /:2: step 1, a\/who: expected "name" to be "Ada", got "Bob"/);
});

Deno.test("--loosen keeps a file's encoding, line breaks, permissions and links, and knows JSON", async () => {
  const toml = (more: string) => `\ufeff# é测\r\n[[steps]]\r\ncall = "a/who"\r\nexpect.name = "Ada"\r\n${more}`;
  const json = (more: string) => `{"steps": [ // why\n  {"call": "a/who", "expect": {${more}"name": "Ada"}}\n]}`;
  const files = (isBefore: boolean) => ({
    "le.test.toml": Buffer.from(toml(isBefore ? "expect.pid = 1\r\n" : ""), "utf16le"),
    "be.test.toml": Buffer.from(toml(isBefore ? "expect.pid = 1" : ""), "utf16le").swap16(),
    "kept.toml": Buffer.from(toml(isBefore ? "expect.pid = 1\r\n" : "")),
    "j.test.json": Buffer.from(json(isBefore ? `"pid": 1, ` : "")),
  });
  using folder = folderWith(files(true));
  Deno.symlinkSync("kept.toml", folder.file("link.test.toml"));
  Deno.chmodSync(folder.file("kept.toml"), 0o600);
  await commandsIn(folder).ok("test", "--loosen");
  for (const [name, bytes] of Object.entries(files(false))) {
    assert.deepEqual(Buffer.from(Deno.readFileSync(folder.file(name))), bytes, name);
  }
  assert.equal(Deno.statSync(folder.file("kept.toml")).mode! & 0o777, 0o600);
  assert.ok(Deno.lstatSync(folder.file("link.test.toml")).isSymlink);
});

Deno.test("--loosen excuses no check, no error and no missing event, and needs a fresh game", async () => {
  const files = {
    "check.test.toml": `[[steps]]\ncall = "screen/press"\ncheck.text = { pattern = "You are a chaotic hero" }\n`,
    "error.test.toml": `[[steps]]\ncall = "a/nobody"\nexpect.pid = 1\n`,
    "event.test.toml": `[[steps]]\nwait = "system/log"\nexpect.text = "hi"\nwithin = "10ms"\n`,
  };
  using folder = folderWith(files);
  const { run, fails } = commandsIn(folder);
  const { code, stdout } = await run("test", "--loosen");
  assert.match(`${code} ${stdout}`, /^1 [^]*0 passed \| 3 failed/);
  for (const [name, text] of Object.entries(files)) assert.equal(folder.read(name), text);
  await fails(2, /--loosen replays on a fresh game/, "test", "--loosen", "--port", "1");
});

Deno.test("--loosen takes the event that differs least, and one that fits before any that does not", async () => {
  const event = (who: string, at: number) =>
    `{ type = "event", channel = "test/tick", payload = { who = "${who}", at = ${at} } }`;
  const text = (more: string) =>
    `[[steps]]
call = "test/send"
args.messages = [${event("ann", 1)}, ${event("bob", 2)}, ${event("cy", 3)}]
[[steps]]
wait = "test/tick"
expect = { who = "cy", at = 3 }
[[steps]]
wait = "test/tick"
expect = { who = "bob"${more} }
within = "10ms"
`;
  using folder = folderWith({ [FILE]: text(", at = 9") }, { game: GAME });
  await commandsIn(folder).ok("test", "--loosen");
  assert.equal(folder.read(FILE), text(""));
});

Deno.test("--loosen narrows a recorded row of a screen to the words that stay", async () => {
  const step = (row?: string) =>
    `[[steps]]\ncall = "screen/press"\n${row ? `check.text = { pattern = "${row}" } # as recorded\n` : ""}`;
  using folder = folderWith({ [FILE]: step("You are a lawful hero, number 0") + step("The newt bites") });
  const said = await commandsIn(folder).ok("test", "--loosen");
  assert.equal(folder.read(FILE), step("You are a lawful hero, number") + step());
  assert.match(said, /narrowed the row [^]*took out the row "The newt bites".*\n +warning/);
});

Deno.test("--loosen leaves a file alone whose steps were changed while it ran", async () => {
  const edit = { shell: ["sh", "-c", `echo 'id = "mine"' >> ${FILE}`] };
  const text = `[[steps]]\ncall = "a/who"\nexpect.pid = 1\n[[steps]]\ncall = "a/edit"\n`;
  using folder = folderWith({ [FILE]: text }, { tools: { ...TOOLS, "a/edit": edit } });
  const { code, stderr } = await commandsIn(folder).run("test", "--loosen");
  assert.match(`${code} ${stderr}`, /^1 Cannot loosen a.test.toml: its steps were changed meanwhile/);
  assert.equal(folder.read(FILE), `${text}id = "mine"\n`);
});
