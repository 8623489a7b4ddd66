import { ImportedCopies } from "../../app/isolation/imported_copies.ts";
import { onPlayground } from "../../app/playground.ts";
import { Exploration, UnplayableError } from "../../explore/exploration.ts";
import type { Finding } from "../../explore/finding.ts";
import { scenarioText } from "../../explore/scenario_text.ts";
import { onHostSignal } from "../../system/process/stop_signals.ts";
import { printable, printableLine } from "../../text/printable.ts";
import { duration, messageOf } from "../../text/wording.ts";
import { type Command, INTERRUPTED } from "../command.ts";
import { explorePlanOf } from "../explore_plan.ts";
import { MANIFEST_FLAG } from "../manifest_choice.ts";
import { whileShowing } from "../output/activity.ts";
import { foundLine, progressLine, summaryOf } from "../output/explore_text.ts";
import { FoundFiles } from "../output/found_files.ts";
import { note, printIfRead } from "../output/print.ts";
import { noteStyle, style } from "../output/style.ts";

const DEFAULT_SEARCH_MS = 60_000;
const MOST_REPORTS = 10;
/** Each run ends in one of these. */
const ROUTINE_REPORT = /^The game (exited|was ended|has ended)|had to be killed|did not obey game.stop/;

export const command: Command = {
  usage: "[-- GAME…]",
  details: "Plays the game by itself, on a private profile and a copy of its folder, and looks for crashes, script " +
    "errors, hangs and broken checks of [explore]. Each fault becomes a short scenario. Ctrl-C keeps what is found.\n" +
    "A private profile is no sandbox: a game's own file dialog can still reach your files.\n" +
    "Exit code 1 means that a fault was found, and 2 that the command line or the manifest is wrong.",
  flags: {
    for: { value: "TIME", help: "How long to search. Shrinking comes on top. Default 60s" },
    faults: { value: "N", help: "End the search sooner, once it has found N faults" },
    seed: { value: "N", help: "Repeat the search that had this seed" },
    jobs: { value: "N", help: "Play N games at once" },
    keys: { value: "A,B", help: "The keys to press. Default: screen.keys, or arrows, Space, Enter and Escape" },
    tools: { value: "PATTERN", help: "Also call these tools of the game's adapter, as in 'world/*'" },
    from: { value: "FILE", help: "Begin each run with this scenario's steps" },
    out: { value: "DIR", help: "Where the scenarios go. Default: found, beside the manifest" },
    manifest: MANIFEST_FLAG,
  },
  words: { least: 0, most: 0 },
  takesGame: true,
  examples: [
    "gabp-host explore",
    "gabp-host explore --for 10m --jobs 2 --from start.test.toml",
    "gabp-host explore --keys Left,Right,Space --tools 'world/*'",
  ],

  async run(invocation): Promise<number> {
    const jobs = invocation.wholeNumber("jobs", 1) ?? 1;
    const searchMs = invocation.duration("for") ?? DEFAULT_SEARCH_MS;
    const seed = invocation.wholeNumber("seed", 0) ?? Math.floor(Math.random() * 1_000_000);
    const mostFaults = invocation.wholeNumber("faults", 1);
    const plan = await explorePlanOf(invocation, jobs);
    const files = new FoundFiles(plan.out, (finding) => scenarioText(finding, plan.terrain, plan.frame));
    const exploration = new Exploration({ seed, gameSeed: plan.gameSeed, searchMs, mostFaults });

    const reports = new Set<string>();
    const onReport = (text: string): void => {
      if (ROUTINE_REPORT.test(text) || reports.has(text) || reports.add(text).size > MOST_REPORTS) return;
      note(`gabp-host: ${printable(text)}`);
    };
    const announced = new Set<Finding>();
    exploration.changes.add((finding) => {
      if (!announced.has(finding)) printIfRead(foundLine(finding, exploration));
      announced.add(finding);
      try {
        files.save(finding);
      } catch (error) {
        onReport(`Cannot write a scenario: ${messageOf(error)}`);
      }
    });

    await printIfRead(
      style.dim(`exploring for ${duration(searchMs)} with --seed ${seed}${jobs > 1 ? `, ${jobs} games at once` : ""}`),
    );
    const stopping = new AbortController();
    const stopListening = onHostSignal(() => stopping.abort());
    const imported = new ImportedCopies(stopping.signal);
    const play = (): Promise<void> =>
      onPlayground({ ...plan, imported, onReport }, async (playground, call) => {
        // It came before this host listened for it.
        if (!stopping.signal.aborted) await exploration.explore(playground, call);
      }).finally(() => exploration.stopSearching());
    const endings = await whileShowing(
      () => progressLine(exploration),
      Promise.allSettled(Array.from({ length: jobs }, play)),
    );
    await imported.remove();
    stopListening();

    const failure = endings.find((it) => it.status === "rejected");
    if (failure !== undefined && !(failure.reason instanceof UnplayableError)) throw failure.reason;
    if (failure !== undefined) note(noteStyle.red(printable(failure.reason.message)));
    if (failure !== undefined && exploration.findings.length === 0) return 2;
    for (const finding of exploration.findings) {
      if (exploration.causeOf(finding) === undefined && !exploration.isTwin(finding)) files.finish(finding);
      else files.remove(finding);
    }
    await printIfRead(`\n${summaryOf(exploration, plan, files)}`);
    const idle = [...plan.terrain.always.keys()].filter((index) => !exploration.judged.has(index));
    for (const index of stopping.signal.aborted ? [] : idle) {
      const text = `Step ${index + 1} of explore.always has checked nothing, since its path never led to a value`;
      note(noteStyle.yellow(printableLine(`${text}: look it up with engine/tree, or search for longer`)));
    }
    return exploration.findings.length > 0 ? 1 : stopping.signal.aborted ? INTERRUPTED : idle.length > 0 ? 2 : 0;
  },
};
