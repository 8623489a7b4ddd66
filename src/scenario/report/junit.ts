import { sep as SEPARATOR } from "node:path";
import XmlBuilder from "fast-xml-builder";
import type { LogLine } from "../../service/service.ts";
import { describeFailure } from "../../steps/failure.ts";
import { printable, printableLine } from "../../text/printable.ts";
import { isFlaky, type RunOutcome, runsText, type ScenarioOutcome } from "../outcome.ts";
import { differenceRows, valueText } from "./values.ts";

const XML = { ignoreAttributes: false, attributesGroupName: "$", attributeNamePrefix: "", textNodeName: "_" };
const LAYOUT = { format: true, suppressEmptyNode: true, suppressBooleanAttributes: false };

/** A run as JUnit XML: one test case for each scenario. */
export function junitXml({ scenarios, startedAt, milliseconds }: RunOutcome): string {
  const failures = scenarios.filter(({ status }) => status !== "passed").length;
  const totals = { tests: scenarios.length, failures, errors: 0, skipped: 0, time: seconds(milliseconds) };
  const timestamp = startedAt.toISOString().replace(/\..*/, "");
  return new XmlBuilder({ ...XML, ...LAYOUT }).build({
    "?xml": { $: { version: "1.0", encoding: "UTF-8" } },
    testsuites: {
      $: { name: "gabp-host test", ...totals },
      testsuite: {
        $: { name: "scenarios", timestamp, ...totals },
        testcase: scenarios.map(testCase),
      },
    },
  });
}

function testCase(outcome: ScenarioOutcome): object {
  const { scenario: { name, file }, lastOutput, milliseconds } = outcome;
  const path = attribute(file.replaceAll(SEPARATOR, "/"));
  const $ = { classname: classOf(path), name: attribute(name), file: path, time: seconds(milliseconds) };
  if (outcome.failure === undefined) return { $ };
  const failure = `${isFlaky(outcome) ? `flaky, ${runsText(outcome)}: ` : ""}${describeFailure(outcome.failure)}`;
  return {
    $,
    failure: { $: { message: attribute(failure.split("\n")[0]) }, _: content(details(outcome, failure)) },
    "system-out": content(lastOutput.map(({ text }: LogLine) => printableLine(text)).join("\n")),
  };
}

/** Jenkins takes what follows the last dot for the class, and the rest for its package: `tests.menu`. */
function classOf(path: string): string {
  const parts = path.replace(/(\.test)?\.(toml|json)$/i, "").split("/").filter((part) => /[^.]/.test(part));
  return parts.map((part) => part.replaceAll(".", "_")).join(".") || "scenario";
}

function details({ steps, lastScreen, seed, command }: ScenarioOutcome, failure: string): string {
  const failed = steps.find(({ status }) => status === "failed");
  const differences = differenceRows(failed?.failure?.differences ?? [])
    .map(({ path, expected, actual }) => `${path}\n  expected: ${expected}\n  actual:   ${actual}`);
  const screens = (failed?.screens ?? []).flatMap(({ role, path }) => path === undefined ? [] : `${role}: ${path}`);
  const lacksKey = failed?.failure?.differences?.some(({ actual }) => actual === undefined);
  return [
    failure,
    ...differences,
    ...lacksKey ? [`result: ${valueText(failed!.result)}`] : [],
    ...screens,
    ...lastScreen?.path === undefined ? [] : [`screen: ${lastScreen.path}`],
    ...lastScreen?.mimeType === "text/plain" ? [new TextDecoder().decode(lastScreen.bytes).trimEnd()] : [],
    ...seed === undefined ? [] : [`seed: ${seed}`],
    ...command === undefined ? [] : [`repeat it: ${command}`],
  ].join("\n");
}

function seconds(milliseconds: number): number {
  return Math.round(milliseconds) / 1000;
}

function attribute(text: string): string {
  return harmless(printableLine(text));
}

function content(text: string): string {
  return harmless(printable(text));
}

/** XML cannot hold every character. And some CI systems publish any file that a line names in `[[ATTACHMENT|…]]`. */
function harmless(text: string): string {
  return text.toWellFormed().replace(/[\ufffe\uffff]/g, "\ufffd").replaceAll("[[ATTACHMENT|", "[ [ATTACHMENT|");
}
