// What `gabp-host test` prints. Nearly all of it may be a game's text.
import { displayName } from "../../manifest/load.ts";
import {
  CHECKS_NOTHING,
  checksNothing,
  isFlaky,
  type RunOutcome,
  runsText,
  type ScenarioOutcome,
  type ScenarioStepOutcome,
} from "../../scenario/outcome.ts";
import { lineDifference } from "../../scenario/screen_difference.ts";
import { comparablePart } from "../../steps/expect.ts";
import { describeFailure } from "../../steps/failure.ts";
import { isObject, mapStrings } from "../../text/json.ts";
import { printable, printableJson, printableLine } from "../../text/printable.ts";
import { isScreen } from "../../text/screen_result.ts";
import { count, duration, shorten } from "../../text/wording.ts";
import { paragraphs } from "./layout.ts";
import { style } from "./style.ts";

const MOST_LINES = 60;
const LONGEST_TEXT = 300;

/** `saving.test.toml: The server saves ... ok (4 steps, 1.2s)`, the screens that were written, and a warning. */
export function scenarioLine(outcome: ScenarioOutcome): string {
  const { scenario, status, steps, milliseconds } = outcome;
  const { file, name } = scenario;
  const title = file.endsWith(name)
    ? printableLine(file)
    : `${style.dim(`${printableLine(file)}:`)} ${printableLine(name)}`;
  const failed = steps.find((step) => step.status === "failed");
  const extent = failed ? `step ${failed.number} of ${steps.length}` : count(steps.length, "step");
  const verdict = status === "passed" ? style.green("ok") : style.red(isFlaky(outcome) ? "flaky" : "FAILED");
  const facts = [runsText(outcome), extent, duration(milliseconds)].filter(Boolean).join(", ");
  return [
    `${title} ... ${verdict} ${style.dim(`(${facts})`)}`,
    ...steps.filter(({ updated }) => updated).map(({ screens }) =>
      `  wrote ${printableLine(displayName(screens[0].path!))}`
    ),
    ...checksNothing(outcome) ? [style.yellow(`  warning: ${CHECKS_NOTHING}`)] : [],
  ].join("\n");
}

/** Each failure in full, and then the totals. */
export async function summary({ scenarios, milliseconds }: RunOutcome): Promise<string> {
  const failed = scenarios.filter(({ status }) => status === "failed");
  const flaky = failed.filter(isFlaky).length;
  const counts = [`${scenarios.length - failed.length} passed`, `${failed.length - flaky} failed`];
  if (flaky > 0) counts.push(`${flaky} flaky`);
  const totals = `${counts.join(" | ")} ${style.dim(`(${duration(milliseconds)})`)}`;
  return paragraphs(
    failed.length > 0 && style.red(style.bold("FAILURES")),
    ...await Promise.all(failed.map(failureText)),
    `${failed.length > 0 ? style.red("FAILED") : style.green("ok")} | ${totals}`,
  );
}

async function failureText(
  { failure, steps, lastOutput, lastScreen, seed, command }: ScenarioOutcome,
): Promise<string> {
  const step = steps.find(({ status }) => status === "failed");
  const files = [...step?.screens ?? [], { ...lastScreen, role: lastScreen?.isEarlier ? "last seen" : "screen" }]
    .filter(({ path }) => path !== undefined);
  const text = lastScreen?.mimeType === "text/plain" ? new TextDecoder().decode(lastScreen.bytes).trimEnd() : undefined;
  return paragraphs(
    style.bold(printableLine(describeFailure(failure!))),
    step && await evidence(step, text !== undefined),
    text !== undefined &&
      block(lastScreen!.isEarlier ? "The screen, as last seen:" : "The screen:", printable(text || "(empty)")),
    files.map(({ role, path }) => `  ${`${role}:`.padEnd(12)}${printableLine(displayName(path!))}`).join("\n"),
    step?.advice !== undefined && `  ${step.advice}`,
    lastOutput.length > 0 &&
      block(
        "The game's last output:",
        lastOutput.map(({ text }) => printableLine(shorten(text, LONGEST_TEXT))).join("\n"),
      ),
    seed !== undefined && `  The seed was ${seed}.${command ? ` To repeat the run: ${printableLine(command)}` : ""}`,
  );
}

/** Expected beside actual, or else what the step got. */
async function evidence(
  { failure, result, screens }: ScenarioStepOutcome,
  showsScreen: boolean,
): Promise<string | undefined> {
  const drawn = screens.find(({ role, mimeType }) => role === "difference" && mimeType === "text/plain");
  if (drawn !== undefined) return differenceBlock(new TextDecoder().decode(drawn.bytes).trimEnd());
  const { expected } = failure!;
  if (expected !== undefined) {
    return differenceBlock(await lineDifference(json(expected), json(comparablePart(expected, result))));
  }
  if (isScreen(result)) return showsScreen ? undefined : block("The screen:", printable(result.text));
  const isPicture = isObject(result) && "mimeType" in result && "data" in result;
  return result === undefined || isPicture
    ? undefined
    : block("The result:", json(mapStrings(result, (it) => shorten(it, LONGEST_TEXT))));
}

function json(value: unknown): string {
  return printableJson(value, 2);
}

function differenceBlock(lines: string): string {
  const painted = printable(lines).split("\n").map((line) => shorten(line, LONGEST_TEXT))
    .map((line) => line.startsWith("-") ? style.green(line) : line.startsWith("+") ? style.red(line) : line);
  return block(`${style.green("- expected")}  ${style.red("+ actual")}`, painted.join("\n"));
}

function block(heading: string, text: string): string {
  const lines = text.split("\n");
  const more = lines.length > MOST_LINES ? [style.dim(`… and ${count(lines.length - MOST_LINES, "more line")}`)] : [];
  return [`  ${heading}`, ...[...lines.slice(0, MOST_LINES), ...more].map((line) => `    ${line}`.trimEnd())].join(
    "\n",
  );
}
