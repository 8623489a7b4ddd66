import junit, { type Builder } from "junit-report-builder";
import type { LogLine } from "../../host/service.ts";
import { printable, printableLine } from "../../text/printable.ts";
import type { RunOutcome, ScenarioOutcome } from "../outcome.ts";
import { differenceRows } from "./values.ts";

/** A run as JUnit XML: one test case for each scenario. */
export function junitXml({ scenarios, startedAt, milliseconds }: RunOutcome): string {
  // Its types describe an ES module, and what is loaded is the CommonJS one.
  const report = (junit as unknown as Builder).newBuilder().name("gabp-host test");
  const suite = report.testSuite().name("scenarios").timestamp(startedAt).time(seconds(milliseconds));
  for (const outcome of scenarios) {
    const { scenario: { name, file }, failure = "It failed", lastOutput } = outcome;
    const testCase = suite.testCase().className(attribute(file)).name(attribute(name)).file(attribute(file))
      .time(seconds(outcome.milliseconds));
    if (outcome.status === "passed") continue;
    testCase.failure(attribute(failure.split("\n")[0])).stacktrace(content(details(outcome, failure)));
    testCase.standardOutput(content(lastOutput.map(({ text }: LogLine) => printableLine(text)).join("\n")));
  }
  return `${report.build()}\n`;
}

function details({ steps }: ScenarioOutcome, failure: string): string {
  const failed = steps.find(({ status }) => status === "failed");
  const differences = differenceRows(failed?.failure?.differences ?? [])
    .map(({ path, expected, actual }) => `${path}\n  expected: ${expected}\n  actual:   ${actual}`);
  const screens = (failed?.screens ?? []).flatMap(({ role, path }) => path === undefined ? [] : `${role}: ${path}`);
  return [failure, ...differences, ...screens].join("\n");
}

function seconds(milliseconds: number): number {
  return Math.round(milliseconds) / 1000;
}

function attribute(text: string): string {
  return harmless(printableLine(text));
}

/** The library splits only the first `]]>` of a CDATA section. */
function content(text: string): string {
  let ends = 0;
  return harmless(printable(text)).replaceAll("]]>", (end) => ends++ === 0 ? end : "]]]]><![CDATA[>");
}

/**
 * The library would drop what XML cannot hold, which could join a new `]]>`. And some CI systems publish any file that
 * a line names in `[[ATTACHMENT|…]]`.
 */
function harmless(text: string): string {
  return text.toWellFormed().replace(/[\ufffe\uffff]/g, "\ufffd").replaceAll("[[ATTACHMENT|", "[ [ATTACHMENT|");
}
