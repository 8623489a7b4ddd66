// Calling tools from the live page, in real browsers.
import assert from "node:assert/strict";
import { parse } from "smol-toml";
import { waitFor } from "../support/wait.ts";
import { addressOf, startBrowser, testInBrowsers } from "./browser.ts";
import { formOf, press, shows } from "./page_actions.ts";
import { pagedHost } from "./paged_host.ts";

const SECRET = "hunter2-hunter2";
const NAMES = { type: "array", items: { type: "string" } };
const FORM = {
  type: "object",
  properties: {
    text: { type: "string" },
    greeting: { type: "string", default: "Hello" },
    nick: { type: ["string", "null"] },
    none: NAMES,
    tags: NAMES,
    server: { enum: ["public", SECRET] },
  },
  required: ["text"],
};

testInBrowsers([], "a tool gets what was typed, once, and its whole outcome is shown", async (name) => {
  const tools = { "a/secret": { description: "Uses it.", shell: ["echo", "{{env.PASSWORD}}"] } };
  await using host = await pagedHost({ tools }, { env: { PASSWORD: SECRET } });
  const peer = await host.connect();
  const offered = [
    { name: "test/form", inputSchema: FORM },
    { name: "test/hold", background: true },
    "test/send",
    "test/progress",
    "test/release",
  ];
  const hello = {
    type: "hello",
    name: "stand-in",
    tools: offered.map((it) => typeof it === "string" ? { name: it } : it),
  };
  await peer.call("test/send", { messages: [hello] });
  await using browser = await startBrowser(name);
  const page = await browser.open(addressOf(host));

  const form = await formOf(page, "test/form");
  /** The tool gives back what it got, which a recording has with its secrets named. */
  const sent = async (action: () => Promise<unknown>) => {
    await peer.call("host/record", { action: "start" });
    await action();
    await shows(form.getByRole("status"), "Done");
    const { text } = await peer.call("host/record", { action: "stop" });
    const { steps } = parse(text) as { steps: unknown[] };
    return { calls: steps.length, text, result: JSON.parse(await form.locator("pre:not(.text)").innerText()) };
  };
  await form.getByLabel("text", { exact: true }).fill("one\n\ntwo");
  await form.locator(".field", { hasText: "greeting" }).getByLabel("send empty").check();
  await form.getByLabel("nick").fill("null");
  await form.getByLabel("none").fill("[]");
  await form.getByLabel("tags").fill("[AFK]");
  await form.getByLabel("server").selectOption("[hidden]");
  const first = await sent(async () => {
    await press(form, "Run");
    await shows(form.getByRole("status"), "Done");
    // The second click of a double click, which comes after a quick tool has answered.
    await form.getByRole("button", { name: "Run" }).dispatchEvent("click", { detail: 2 });
  });
  assert.equal(first.calls, 1);
  assert.deepEqual(first.result, { greeting: "", nick: null, none: [], tags: ["[AFK]"], server: "[hidden]" });
  assert.match(first.text, /server = "{{env.PASSWORD}}"/);
  assert.equal(await form.locator("pre.text").textContent(), "one\n\ntwo");

  await form.getByText("As JSON").click();
  await form.getByLabel("arguments").fill('{"text": "from JSON"}');
  await press(form, "Run");
  await shows(form.locator(".error"), '"text" is in its field and in the JSON');
  await form.getByLabel("text", { exact: true }).fill("");
  assert.equal((await sent(() => press(form, "Run"))).result.text, "from JSON");

  const task = await formOf(page, "test/hold");
  const begin = async (count: number) => {
    await press(task, "Run");
    await host.said(new RegExp(`holding ${count}`));
  };
  await begin(1);
  await peer.call("test/progress", { progress: 3, total: 8, message: "Digging" });
  await shows(task.getByRole("status"), /background.*3 of 8: Digging/);
  await press(task, "Cancel");
  await shows(task.getByRole("status"), "Cancelled");
  const [, id] = await host.said(/cancelled (\d+)/);
  await begin(2);
  // The call of test/progress has had the id between the two.
  await peer.call("test/send", { messages: [{ type: "error", id: Number(id) + 2, message: "The mine fell in" }] });
  await shows(task.getByRole("status"), "Failed");
  await shows(task.locator(".error"), "The mine fell in");
});

testInBrowsers([], "an answer that does not fit its question is refused, and can be corrected", async (name) => {
  await using host = await pagedHost();
  await using browser = await startBrowser(name);
  const page = await browser.open(addressOf(host));
  const form = await formOf(page, "test/write");
  const requestedSchema = { type: "object", properties: { count: { type: "integer" } }, required: ["count"] };
  const ask = { type: "ask", id: "$ID", kind: "elicitation", params: { message: "How many?", requestedSchema } };
  const text = `@gabp ${JSON.stringify(ask).replace('"$ID"', () => "$ID")}\n`;
  await form.getByLabel("arguments").fill(JSON.stringify({ text, answer: false }));
  await press(form, "Run");
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("count").fill("lots");
  await press(dialog, "Yes");
  await shows(dialog.locator(".error"), /count.*integer/);
  await dialog.getByLabel("count").fill("12");
  await press(dialog, "Yes");
  await shows(form.locator("pre"), /"count": 12/);
  await waitFor("the dialog to go", async () => await dialog.count() === 0);
});
