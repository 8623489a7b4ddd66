import type { Exploration } from "../../explore/exploration.ts";
import type { Finding } from "../../explore/finding.ts";
import { replaysText, stepsOf } from "../../explore/scenario_text.ts";
import { displayName } from "../../manifest/load.ts";
import { printableLine } from "../../text/printable.ts";
import { count, shorten } from "../../text/wording.ts";
import type { ExplorePlan } from "../explore_plan.ts";
import { CAN_ANIMATE, CLEAR_LINE } from "./activity.ts";
import type { FoundFiles } from "./found_files.ts";
import { style } from "./style.ts";

const FEW_SCREENS = 2;
const STUCK = "If the game has more screens, name its other keys with --keys, or lead the way there with --from.";

export function progressLine(exploration: Exploration): string {
  const { findings, shrinking } = exploration;
  const places = [...shrinking].map((it) =>
    `fault ${findings.indexOf(it) + 1} of ${findings.length}, at ${count(it.moves.length, "step")}`
  );
  return places.length > 0
    ? `shrinking ${places.join(" and ")}`
    : `${tallyOf(exploration)}, ${count(findings.length, "fault")}`;
}

export function foundLine({ fault }: Finding, { searchedMs, counts }: Exploration): string {
  const when = `after ${Math.round(searchedMs / 1000)}s and ${count(counts.inputs, "input")}`;
  const start = CAN_ANIMATE && Deno.stdout.isTerminal() ? CLEAR_LINE : "";
  return `${start}${style.red("found")} ${style.dim(when)}: ${shorten(printableLine(fault.summary), 200)}`;
}

export function summaryOf(exploration: Exploration, { terrain, out }: ExplorePlan, files: FoundFiles): string {
  const own = exploration.findings.filter((it) => exploration.causeOf(it) === undefined && !exploration.isTwin(it));
  const paragraphs = own.map((finding) => {
    const path = files.pathOf(finding);
    const steps = count(stepsOf(finding, terrain).length, "step");
    const doubt = finding.replays?.came === (finding.replays?.of ?? NaN) ? [] : [style.yellow(replaysText(finding))];
    const effects = exploration.findings.filter((it) => exploration.causeOf(it) === finding);
    return [
      `${style.bold(path === undefined ? "(not written)" : printableLine(displayName(path)))}: ${steps}`,
      printableLine(finding.fault.summary),
      ...effects.map(({ fault }) => printableLine(`It is followed by: ${fault.summary}`)),
      ...doubt,
    ].join("\n  ");
  });
  const verdict = own.length === 0 ? style.green("no fault") : style.red(count(own.length, "fault"));
  const advice = own.length > 0
    ? printableLine(`Replay with: gabp-host test ${displayName(out)}`)
    : terrain.screen !== undefined && exploration.screens <= FEW_SCREENS && STUCK;
  return [...paragraphs, `${verdict} in ${tallyOf(exploration)}${advice ? `\n${style.dim(advice)}` : ""}`].join("\n\n");
}

function tallyOf({ counts, screens }: Exploration): string {
  return `${count(counts.inputs, "input")}, ${count(screens, "distinct screen")}, ${count(counts.runs, "run")}`;
}
