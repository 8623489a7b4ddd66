// A finding as a scenario file.
import { assignment } from "../scenario/toml_text.ts";
import { namedFiles } from "../steps/named_files.ts";
import type { Step } from "../steps/step.ts";
import { type JsonObject, partAt } from "../text/json.ts";
import { printableLine } from "../text/printable.ts";
import { shorten } from "../text/wording.ts";
import { checksAfter, type Finding } from "./finding.ts";
import { stepOf } from "./move.ts";
import type { Terrain } from "./playground.ts";

const MOST_DETAILS = 12;

/** What each scenario of an exploration has. Paths start at the scenario's folder. */
export interface Frame {
  profile: true | string;
  /** The file whose steps come first. */
  include?: string;
  /** Set where the manifest lets an engine run by itself. */
  isRealtime?: boolean;
  /** The way to a file that the manifest names. */
  pathTo(name: string): string;
}

export function scenarioText(finding: Finding, terrain: Terrain, frame: Frame): string {
  const { profile, include, isRealtime } = frame;
  const { fault, seed, earlier } = finding;
  const comment = [
    fault.summary,
    ...fault.details.slice(0, MOST_DETAILS).map((line) => `  ${line}`),
    ...earlier.map(({ summary }) =>
      `On the way comes another fault, at which this test stops until that is mended: ${summary}`
    ),
    `Found by "gabp-host explore". ${replaysText(finding)}`,
  ];
  const head = {
    name: nameOf(finding),
    profile,
    copy: true,
    ...terrain.screen === "engine" && { seed },
    ...isRealtime && { realtime: false },
    ...fault.kind !== "always" && { only_faults: true },
  };
  const steps = [
    ...include === undefined ? [] : [{ include }],
    ...stepsOf(finding, terrain).map((it) => withFilesFrom(frame, it)),
  ];
  return [
    comment.map((line) => `# ${shorten(printableLine(line.toWellFormed()), 400).trimEnd()}\n`).join("") + table(head),
    // A fault of the start needs no step, and a scenario needs one.
    ...(steps.length > 0 ? steps : [{ call: "host/status" }]).map((step) => `[[steps]]\n${table(step)}`),
  ].join("\n");
}

export function stepsOf({ fault, moves }: Finding, terrain: Terrain): Step[] {
  return [
    ...moves.map((move) => stepOf(move, terrain)),
    ...checksAfter(fault, terrain.always).map((index) => terrain.always[index]),
  ];
}

/** How sure its scenario is to fail. */
export function replaysText({ replays }: Finding): string {
  if (replays === undefined) return "The search was stopped before this was shrunk to the end.";
  const { came, of } = replays;
  return came === of ? "It came at each replay." : `It came in ${came} of ${of} replays.`;
}

function nameOf({ fault: { kind, file, line, index } }: Finding): string {
  if (index !== undefined) return `Step ${index + 1} of explore.always holds`;
  return `No ${kind}${
    file === undefined ? " after these steps" : ` at ${file.toWellFormed()}${line ? `:${line}` : ""}`
  }`;
}

/** A step of `always` may name an image. */
function withFilesFrom({ pathTo }: Frame, written: Step): Step {
  const step = structuredClone(written);
  for (const { path, file } of step.may_fail ? [] : namedFiles(step.args)) {
    (partAt(step.args, path) as JsonObject).file = pathTo(file);
  }
  return step;
}

function table(values: object): string {
  return Object.entries(values as JsonObject).map(([key, value]) => assignment(key, value)).join("");
}
