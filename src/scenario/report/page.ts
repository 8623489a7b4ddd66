// The report's one page. It has no script, so it works from a file and in a CI system's viewer.
import { Buffer } from "node:buffer";
import type { LogLine } from "../../service/service.ts";
import { describeFailure } from "../../steps/failure.ts";
import type { Step } from "../../steps/step.ts";
import { isObject } from "../../text/json.ts";
import { printableLine } from "../../text/printable.ts";
import { isScreen } from "../../text/screen_result.ts";
import { count, duration, quote, shorten } from "../../text/wording.ts";
import {
  CHECKS_NOTHING,
  checksNothing,
  isFlaky,
  type RunOutcome,
  runsText,
  type ScenarioOutcome,
  type ScenarioStepOutcome,
  type StepScreen,
} from "../outcome.ts";
import { Html, markup } from "./html.ts";
import { type KeepPicture, mark, pre, screenText } from "./parts.ts";
import { strip } from "./strip.ts";
import { STYLE } from "./style.ts";
import { differenceRows, isEncoded, valueText } from "./values.ts";

/** By which an earlier report is known. */
export const GENERATOR = `<meta name="generator" content="gabp-host test">`;

const POLICY = "default-src 'none'; img-src 'self' file:; style-src 'unsafe-inline'";
const CAPTIONS = { expected: "Expected", actual: "Actual", difference: "Difference" };
const MOST_PICTURES = 10;

export function reportPage({ scenarios, startedAt, milliseconds }: RunOutcome, keep: KeepPicture): string {
  const failed = scenarios.filter(({ status }) => status === "failed");
  const passed = scenarios.filter(({ status }) => status === "passed");
  const title = failed.length > 0
    ? `${failed.length} of ${count(scenarios.length, "scenario")} failed`
    : `${count(scenarios.length, "scenario")} passed`;
  const time = `${startedAt.toISOString().slice(0, 19).replace("T", " ")} UTC`;
  return [
    markup`<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n${new Html(GENERATOR)}\n`,
    markup`<meta http-equiv="Content-Security-Policy" content="${POLICY}">\n`,
    markup`<meta name="viewport" content="width=device-width, initial-scale=1">\n`,
    markup`<title>${title}</title>\n<style>${new Html(STYLE)}</style>\n`,
    markup`<header><h1 class="${failed.length > 0 ? "failed" : "passed"}">${title}</h1>`,
    markup`<p class="soft">gabp-host test, ${time}, ${duration(milliseconds)}</p></header>\n`,
    markup`<main>\n${
      [...failed, ...passed].map((it, at) => scenarioPart(it, at, scenarios.length === 1, keep))
    }</main>\n`,
  ].map(({ source }) => source).join("");
}

function scenarioPart(outcome: ScenarioOutcome, position: number, isOnly: boolean, keep: KeepPicture): Html {
  const { scenario: { name, file }, status, failure, steps, lastOutput, seed, command } = outcome;
  const facts = [
    isFlaky(outcome) && "flaky",
    runsText(outcome),
    checksNothing(outcome) && "checks nothing",
    count(steps.length, "step"),
    duration(outcome.milliseconds),
  ];
  const anchor = `failure-${position + 1}`;
  const failed = steps.find((step) => step.status === "failed");
  return folded(
    "scenario",
    status === "failed" || isOnly,
    [
      mark(status),
      markup`<h2>${name}</h2><span class="aside">${file}</span>`,
      markup`<span class="soft">${facts.filter(Boolean).join(", ")}</span>`,
    ],
    [
      failure === undefined ? [] : pre(describeFailure(failure), "failure"),
      checksNothing(outcome) ? pre(`Warning: ${CHECKS_NOTHING}`, "warning") : [],
      seed === undefined
        ? []
        : markup`<p>The seed was ${seed}.${command && markup` To repeat the run: <code>${command}</code>`}</p>`,
      strip(outcome, `screens-${position + 1}`, keep),
      failed && failed.number > 10 ? markup`<p><a href="#${anchor}">Go to step ${failed.number}</a></p>` : [],
      steps.map((step) => markup`${step === failed && markup`<a id="${anchor}"></a>`}${stepPart(step, keep)}`),
      status === "failed" ? logPart("The game's last output", lastOutput) : [],
    ].flat(),
  );
}

function stepPart(outcome: ScenarioStepOutcome, keep: KeepPicture): Html {
  const { number, label, status, line, step, args = step.args, result, failure, logs, updated, rounds } = outcome;
  const hasArgs = args !== undefined && Object.keys(args).length > 0;
  const { expect, check, error, looks_like, repeat, until } = step;
  const conditions = { expect, check, error, looks_like, until: asWritten(until) };
  const place = step.source === undefined ? `line ${line}` : `${step.source.file}:${line}`;
  const screens = outcome.screens.length > 0 ? outcome.screens : screensIn(result);
  const shown = isScreen(result) ? { ...result, text: undefined } : result;
  const time = status === "skipped" ? "not run" : duration(outcome.milliseconds);
  return folded(
    "step",
    status === "failed",
    [
      mark(status),
      markup`<span class="soft">${number}</span><code>${label}</code><code class="aside">${
        hasArgs && quote(args)
      }</code>`,
      markup`<span class="soft">${place}, ${rounds !== undefined && `${count(rounds, "round")}, `}${time}${
        updated && ", screen stored"
      }</span>`,
    ],
    [
      failure?.differences?.length ? differenceTable(failure.differences) : [],
      failure && !failure.differences?.length ? pre(failure.message, "failure") : [],
      screens.length > 0
        ? markup`<div class="screens">${screens.map((it) => figure(it, screens.length > 1, keep))}</div>`
        : [],
      outcome.advice === undefined ? [] : markup`<p>${outcome.advice}</p>`,
      hasArgs ? valuePart("Arguments", args) : [],
      repeat === undefined ? [] : valuePart("Repeats", repeat.map(asWritten)),
      Object.values(conditions).some((it) => it !== undefined) ? valuePart("Must hold", conditions) : [],
      result === undefined ? [] : valuePart("Result", shown),
      logPart("Game output", logs),
    ].flat(),
  );
}

function asWritten(step: Step | undefined): unknown {
  return step && { ...step, source: undefined, repeat: step.repeat?.map(asWritten), until: asWritten(step.until) };
}

function folded(kind: string, isOpen: boolean, summary: Html[], body: Html[]): Html {
  const open = isOpen && " open";
  return markup`<details class="${kind}"${open}><summary>${summary}</summary><div>${body}</div></details>\n`;
}

function valuePart(heading: string, value: unknown): Html {
  return markup`<h3>${heading}</h3>${pre(valueText(value))}`;
}

function logPart(heading: string, lines: LogLine[]): Html[] {
  const text = lines.map((line) => printableLine(shorten(line.text, 2000))).join("\n");
  return lines.length === 0 ? [] : [markup`<h3>${heading}</h3>${pre(text)}`];
}

function differenceTable(differences: Parameters<typeof differenceRows>[0]): Html {
  const rows = differenceRows(differences).map(({ path, expected, actual }) =>
    markup`<tr><td><code>${path}</code><td>${pre(expected)}<td>${pre(actual)}`
  );
  return markup`<table><tr><th>Where<th>Expected<th>Actual${rows}</table>`;
}

function figure({ role, mimeType, bytes }: StepScreen, isCompared: boolean, keep: KeepPicture): Html {
  const caption = markup`<figcaption>${isCompared ? CAPTIONS[role] : "Screen"}</figcaption>`;
  if (mimeType === "text/plain") return markup`<figure>${caption}${screenText(bytes)}</figure>`;
  const address = keep(mimeType, bytes);
  if (address === undefined) return markup``;
  const image = markup`<img src="${address}" alt="The ${role} screen" loading="lazy">`;
  return markup`<figure>${caption}<a href="${address}">${image}</a></figure>`;
}

function screensIn(result: unknown): StepScreen[] {
  const role = "actual";
  if (isScreen(result)) return [{ role, mimeType: "text/plain", bytes: Buffer.from(result.text) }];
  return picturesIn(result).slice(0, MOST_PICTURES)
    .map(({ mimeType, data }) => ({ role, mimeType, bytes: Buffer.from(data, "base64") }));
}

function picturesIn(value: unknown): { mimeType: string; data: string }[] {
  if (isEncoded(value)) return value.mimeType.startsWith("image/") ? [value] : [];
  return Array.isArray(value) || isObject(value) ? Object.values(value).flatMap(picturesIn) : [];
}
