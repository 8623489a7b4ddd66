import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readdirSync } from "node:fs";
import { encodePng } from "../../../src/picture/encode_png.ts";
import { commandsIn } from "../../cli/client_runs.ts";
import { GAME } from "../../mcp/agent.ts";
import { Folder } from "../../support/folder.ts";
import { runHost } from "../../support/host_process.ts";

const MARKUP = `</pre><script>alert(1)</script><img src=x onerror="y">&amp; ]]> ]]>' 测`;
const HOSTILE = `${MARKUP}\x00\x1b[31m]]\ufffe> [[ATTACHMENT|notes.txt]]`;

/** Reads both reports with Python's parsers, which share nothing with what wrote them. */
const READER = `
import json, xml.etree.ElementTree as xml
from html.parser import HTMLParser
tags, texts = [], []
class Page(HTMLParser):
    def handle_starttag(self, tag, attributes): tags.append(dict(attributes, tag=tag))
    def handle_data(self, text): texts.append(text)
Page().feed(open("report/index.html", encoding="utf-8").read())
elements = [dict(it.attrib, tag=it.tag, text=it.text) for it in xml.parse("out/junit.xml").iter()]
print(json.dumps(dict(tags=tags, texts=texts, elements=elements)))`;

async function reportsOf(folder: Folder, env?: Record<string, string>) {
  const { code, stderr } = await runHost({
    folder,
    env,
    args: ["test", "--junit", "out/junit.xml", "--report", "report"],
  });
  const read = await runHost({ folder, program: ["python3", "-c", READER] });
  assert.equal(read.code, 0, stderr + read.stderr);
  const parsed: Record<"tags" | "elements", Record<string, string>[]> & { texts: string[] } = JSON.parse(read.stdout);
  return { code, ...parsed };
}

const picture = async (shade: number) =>
  Buffer.from(await encodePng({ width: 2, height: 2, data: new Uint8Array(16).fill(shade) }));
const folderWith = (files: Record<string, object>) =>
  new Folder(
    Object.fromEntries(
      Object.entries({ "gabp.json": { game: GAME }, ...files }).map(([name, data]) => [name, JSON.stringify(data)]),
    ),
  );

Deno.test("both reports tell each scenario's fate, a game's text stays text in them, and no secret is there", async () => {
  using folder = folderWith({
    "good.test.json": { name: "Adds", steps: [{ call: "test/add", args: { a: 1 } }] },
    "bad.test.json": {
      name: MARKUP,
      steps: [
        { call: "test/write", args: { text: `${HOSTILE} {{env.PASS}}\n` } },
        { call: "test/echo", args: { said: HOSTILE, pass: "{{env.PASS}}" }, expect: { said: "hello", pass: "no" } },
        { call: "test/add" },
      ],
    },
  });
  const { code, tags, texts, elements } = await reportsOf(folder, { PASS: "hunter22" });
  assert.equal(code, 1);
  const [, suite, bad, failure, output, good] = elements;
  assert.deepEqual(elements.map(({ tag }) => tag), [
    "testsuites",
    "testsuite",
    "testcase",
    "failure",
    "system-out",
    "testcase",
  ]);
  assert.deepEqual([suite.tests, suite.failures, bad.name, bad.file, good.name], [
    "2",
    "1",
    MARKUP,
    "bad.test.json",
    "Adds",
  ]);
  assert.match(failure.message, /^bad.test.json:1: step 2, test\/echo: expected "said" to be "hello"/);
  assert.match(failure.text, /said\n +expected: "hello"\n +actual: +"<\/pre><script>/);
  assert.ok(output.text.startsWith(MARKUP), output.text);
  assert.doesNotMatch(folder.read("out/junit.xml")!, /\[\[ATTACHMENT|hunter22/);

  assert.deepEqual(tags.filter(({ tag, onerror }) => ["script", "img", "link"].includes(tag) || onerror), []);
  assert.ok(texts.includes("1 of 2 scenarios failed") && texts.includes(MARKUP));
  assert.equal(
    texts.filter((text) => text.startsWith(`\n${MARKUP}`)).length,
    2,
    "as the step's output, and as the last",
  );
  const marks = tags.flatMap((it) => it["aria-label"] ?? []);
  assert.deepEqual(marks, ["failed", "passed", "failed", "skipped", "passed", "passed"]);
  assert.doesNotMatch(folder.read("report/index.html")!, /hunter22/);
});

Deno.test("JUnit names a class for each file and a package for each folder, and has the total time", async () => {
  const scenario = { steps: [{ call: "host/status" }] };
  using folder = folderWith({ "menu.test.json": scenario, "saves/v1.2/old.map.test.json": scenario });
  const [all, suite, ...cases] = (await reportsOf(folder)).elements;
  assert.deepEqual(cases.map(({ classname }) => classname), ["menu", "saves.v1_2.old_map"]);
  assert.ok(Number(all.time) > 0 && all.time === suite.time, all.time);
});

Deno.test("the report's folder holds every picture that it shows, and a later report clears only its own", async () => {
  const args = { mimeType: "image/png", data: (await picture(255)).toString("base64") };
  const drawing = { mimeType: "image/svg+xml", data: btoa("<svg><script>alert(1)</script></svg>") };
  const steps = [{ call: "test/echo", args: { args, drawing } }, { call: "test/echo", args, looks_like: "title.png" }];
  using folder = folderWith({ "a.test.json": { steps } });
  folder.write("title.png", await picture(9));
  folder.write("report/screens/mine.png", "mine");
  const shown = (await reportsOf(folder)).tags.filter(({ tag }) => tag === "img");
  assert.deepEqual(shown.map(({ alt }) => alt.split(" ")[1]), ["actual", "expected", "actual", "difference"]);
  const bytesOf = (name: string) => Buffer.from(Deno.readFileSync(folder.file(name)));
  assert.deepEqual(
    shown.slice(1).map(({ src }) => bytesOf(`report/${src}`)),
    ["title.png", "title.actual.png", "title.diff.png"].map(bytesOf),
  );

  folder.write("a.test.json", JSON.stringify({ steps: [{ call: "test/echo" }] }));
  assert.equal((await reportsOf(folder)).code, 0);
  assert.deepEqual(readdirSync(folder.file("report/screens")), ["mine.png"]);
});

Deno.test("a game that does not start is a failure in both reports", async () => {
  const game = { command: ["sh", "-c", "echo no map; exit 3"], ready: "never" };
  using folder = folderWith({ "gabp.json": { game }, "a.test.json": { steps: [{ call: "host/status" }] } });
  const { code, elements, texts } = await reportsOf(folder);
  assert.match(`${code} ${elements.find(({ tag }) => tag === "failure")?.message}`, /^1 .*before the first step/);
  assert.match(texts.join(""), /before the first step[^]*no map/);
});

Deno.test("a report replaces only an earlier report, and one that cannot be written fails the run", async () => {
  using folder = folderWith({
    "a.test.json": { profile: false, steps: [{ call: "host/status" }] },
    "site/index.html": {},
  });
  const { fails, run } = commandsIn(folder);
  await fails(2, /a.test.json exists, and is not a JUnit report/, "test", "--junit", "a.test.json");
  await fails(2, /site\/index.html exists, and is not an earlier report/, "test", "--report", "site");
  await fails(2, /gabp.json is a file, and a report is a folder/, "test", "--report", "gabp.json");
  const { code, stderr } = await run("test", "--junit", "gabp.json/junit.xml", "--report", "report");
  assert.match(`${code} ${stderr}`, /^1 Cannot write gabp.json\/junit.xml[^]*Report: report\/index.html/);
});
