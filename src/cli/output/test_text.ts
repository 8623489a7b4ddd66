// What `gabp-host test` prints. Nearly all of it may be a game's text.
import { displayName } from "../../manifest/load.ts";
import type { RunOutcome, ScenarioOutcome, ScenarioStepOutcome } from "../../scenario/outcome.ts";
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

/** `saving.test.toml: The server saves ... ok (4 steps, 1.2s)`, and the screens that were written. */
export function scenarioLine({ scenario, status, steps, milliseconds }: ScenarioOutcome): string {
  const { file, name } = scenario;
  const title = file.endsWith(name)
    ? printableLine(file)
    : `${style.dim(`${printableLine(file)}:`)} ${printableLine(name)}`;
  const failed = steps.find((step) => step.status === "failed");
  const extent = failed ? `step ${failed.number} of ${steps.length}` : count(steps.length, "step");
  const verdict = status === "passed" ? style.green("ok") : style.red("FAILED");
  return [
    `${title} ... ${verdict} ${style.dim(`(${extent}, ${duration(milliseconds)})`)}`,
    ...steps.filter(({ updated }) => updated).map(({ screens }) =>
      `  wrote ${printableLine(displayName(screens[0].path!))}`
    ),
  ].join("\n");
}

/** Each failure in full, and then the totals. */
export async function summary({ scenarios, milliseconds }: RunOutcome): Promise<string> {
  const failed = scenarios.filter(({ status }) => status === "failed");
  const totals = `${scenarios.length - failed.length} passed | ${failed.length} failed ${
    style.dim(`(${duration(milliseconds)})`)
  }`;
  return paragraphs(
    failed.length > 0 && style.red(style.bold("FAILURES")),
    ...await Promise.all(failed.map(failureText)),
    `${failed.length > 0 ? style.red("FAILED") : style.green("ok")} | ${totals}`,
  );
}

async function failureText({ failure, steps, lastOutput }: ScenarioOutcome): Promise<string> {
  const step = steps.find(({ status }) => status === "failed");
  const files = step?.screens.filter(({ path }) => path !== undefined) ?? [];
  return paragraphs(
    style.bold(printableLine(describeFailure(failure!))),
    step && await evidence(step),
    files.map(({ role, path }) => `  ${`${role}:`.padEnd(12)}${printableLine(displayName(path!))}`).join("\n"),
    lastOutput.length > 0 &&
      block(
        "The game's last output:",
        lastOutput.map(({ text }) => printableLine(shorten(text, LONGEST_TEXT))).join("\n"),
      ),
  );
}

/** Expected beside actual, or else what the step got. */
async function evidence({ failure, result, screens }: ScenarioStepOutcome): Promise<string | undefined> {
  const drawn = screens.find(({ role, mimeType }) => role === "difference" && mimeType === "text/plain");
  if (drawn !== undefined) return differenceBlock(new TextDecoder().decode(drawn.bytes).trimEnd());
  const { expected } = failure!;
  if (expected !== undefined) {
    return differenceBlock(await lineDifference(json(expected), json(comparablePart(expected, result))));
  }
  if (isScreen(result)) return block("The screen:", printable(result.text));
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
