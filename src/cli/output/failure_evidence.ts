import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import type { RunOutcome, Snapshot } from "../../scenario/outcome.ts";
import { removeIfThere, replaceFile } from "../../system/files/new_file.ts";
import { shellWord } from "../../system/process/shell_word.ts";
import { randomToken } from "../../system/token.ts";
import type { Invocation } from "../command.ts";

const ENDINGS = new Map([["image/png", "png"], ["image/jpeg", "jpg"], ["text/plain", "txt"]]);
/** The flags that bear on how a scenario runs on a fresh game. */
const REPEATED_FLAGS = ["manifest", "timeout"];

/**
 * Saves each failure's screen beside its scenario, in place of an earlier run's, and notes the command that repeats the
 * failure. It comes after all runs, so that one which passes cannot remove what another has left.
 */
export function keepEvidence({ scenarios }: RunOutcome, invocation: Invocation): void {
  for (const outcome of scenarios) {
    const { scenario: { path, file }, status, lastScreen, seed } = outcome;
    // As for a stored screen, so that one line of .gitignore covers both.
    const stem = join(dirname(path), `${basename(path).replace(/\.toml$/i, "")}.actual`);
    for (const ending of ENDINGS.values()) removeIfThere(`${stem}.${ending}`);
    if (status === "passed") continue;
    if (lastScreen !== undefined) lastScreen.path = save(lastScreen, stem);
    if (seed !== undefined) outcome.command = commandFor(file, seed, invocation);
  }
}

/** A checkout may be read-only. */
function save({ mimeType, bytes }: Snapshot, stem: string): string | undefined {
  if (!ENDINGS.has(mimeType)) return undefined;
  for (const start of [stem, join(tmpdir(), `gabp-host-${randomToken().slice(0, 12)}-${basename(stem)}`)]) {
    const path = `${start}.${ENDINGS.get(mimeType)}`;
    try {
      replaceFile(path, bytes);
      return path;
    } catch {
      // The failure itself matters more.
    }
  }
}

function commandFor(file: string, seed: number, invocation: Invocation): string {
  const flags = REPEATED_FLAGS.flatMap((name) => invocation.has(name) ? [`--${name}`, invocation.text(name)!] : []);
  const game = invocation.gameCommand === undefined ? [] : ["--", ...invocation.gameCommand];
  const named = file.startsWith("-") ? `./${file}` : file;
  return ["gabp-host", "test", named, "--seed", `${seed}`, ...flags, ...game].map((it) => shellWord(it)).join(" ");
}
