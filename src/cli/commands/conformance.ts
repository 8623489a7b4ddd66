import { dialer } from "../../client/target.ts";
import type { Outcome } from "../../conformance/check.ts";
import type { Status } from "../../conformance/finding.ts";
import { CHECKS, runChecks } from "../../conformance/run.ts";
import {
  type ConformanceOptions,
  DEFAULT_LISTEN_MS,
  DEFAULT_TIMEOUT_MS,
  ServerUnderTest,
} from "../../conformance/server_under_test.ts";
import { isObject, type JsonObject, parseExactJson } from "../../text/json.ts";
import { printableJson, printableLine } from "../../text/printable.ts";
import { count, duration, quote } from "../../text/wording.ts";
import { type Command, type Invocation, UsageError } from "../command.ts";
import { style } from "../output/style.ts";
import { chosenServer, SERVER_FLAGS } from "../server_choice.ts";

const COLOURS: Record<Status, (text: string) => string> = {
  pass: style.green,
  warn: style.yellow,
  fail: style.red,
  skip: style.dim,
};
const ID_WIDTH = Math.max(...CHECKS.map(({ id }) => id.length));

export const command: Command = {
  usage: "[FLAGS]",
  details:
    "A broken MUST of the specification fails, and a broken SHOULD warns. The exit code is 1 if a check fails.\n" +
    "No tool is called without --call, and no state is changed.",
  flags: {
    ...SERVER_FLAGS,
    call: { value: "NAME", help: "Call this tool, once, and judge its result and the events that follow" },
    arguments: { value: "JSON", help: "The arguments for --call" },
    read: { value: "URI", help: "Read this resource" },
    listen: { value: "TIME", help: `How long to wait for events. Default: ${duration(DEFAULT_LISTEN_MS)}` },
    timeout: { value: "TIME", help: `How long to wait for a response. Default: ${duration(DEFAULT_TIMEOUT_MS)}` },
    json: { help: "Print one JSON document" },
  },
  words: { least: 0, most: 0 },
  examples: [
    "gabp-host conformance",
    "gabp-host conformance --port 4000 --json",
    `gabp-host conformance --call chat/say --arguments '{"text": "hello"}'`,
  ],

  async run(invocation): Promise<number> {
    const options = optionsOf(invocation);
    const server = new ServerUnderTest(dialer(chosenServer(invocation)), options);
    const isJson = invocation.has("json");
    const checks: Outcome[] = [];
    const summary = { pass: 0, warn: 0, fail: 0, skip: 0 };
    for await (const outcome of runChecks(server)) {
      if (!isJson && checks.length === 0) console.error(`Testing the server at ${server.address}\n`);
      if (!isJson) console.log(lineOf(outcome));
      checks.push(outcome);
      summary[outcome.status]++;
    }
    const { pass, warn, fail, skip } = summary;
    console.log(
      isJson
        ? printableJson({ address: server.address, ok: fail === 0, summary, checks }, 2)
        : `\n${style.bold(`${pass} passed, ${fail} failed, ${count(warn, "warning")}, ${skip} skipped`)}`,
    );
    return fail === 0 ? 0 : 1;
  },
};

function lineOf({ id, title, spec, status, detail: quoted }: Outcome): string {
  const detail = quoted && printableLine(quoted);
  const text = status === "pass"
    ? title + (detail ? style.dim(` (${detail})`) : "")
    : status === "skip"
    ? style.dim(detail!)
    : `${detail} ${style.dim(`[${spec}]`)}`;
  return `${COLOURS[status](status)}  ${id.padEnd(ID_WIDTH)}  ${text}`;
}

function optionsOf(invocation: Invocation): ConformanceOptions {
  const name = invocation.text("call");
  const given = invocation.text("arguments");
  if (name === undefined && given !== undefined) throw new UsageError("--arguments needs a tool: add --call NAME");
  return {
    call: name === undefined ? undefined : { name, arguments: argumentsOf(given ?? "{}") },
    read: invocation.text("read"),
    listen: invocation.duration("listen", { mayBeZero: true }),
    timeout: invocation.duration("timeout"),
  };
}

function argumentsOf(json: string): JsonObject {
  try {
    const value = parseExactJson(json);
    if (isObject(value)) return value;
  } catch {
    // The message below covers it.
  }
  throw new UsageError(`--arguments must be a JSON object such as '{"count": 3}', got ${quote(json, 60)}`);
}
