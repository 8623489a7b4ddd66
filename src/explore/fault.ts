// What has gone wrong, and whether that is the same as what went wrong before.
import type { LogLine } from "../service/service.ts";
import { shorten } from "../text/wording.ts";

/** A loop that never ends is caught at any of its lines. */
const LINES_OF_A_LOOP = 8;
const LAST_LINES = 12;
const ENGINE_REPORT = /^(Script error|The game hangs)(?: at (.+?)(?::(\d+))?)?: /;
/** A place in a trace: Python's and Tcl's, Tcl's procedures, and the usual `file.ext:12` or `file.cs:line 12`. */
const PLACE =
  /[Ff]ile "(?<quoted>[^"]+)",? line (?<a>\d+)|\((?<procedure>procedure "[^"]+") line (?<b>\d+)\)|(?<file>[^\s"'(:]+\.[A-Za-z]\w{0,4}):(?:line )?(?<c>\d+)/g;
/** A terminal has one stream, on which only its words tell a complaint from the game's screen. */
const COMPLAINT = /error|exception|fatal|fail|panic|assert|abort/i;
const SUDDEN = /SIG(SEGV|BUS|FPE|ILL|KILL)/;
const LIBRARY = /[/\\](lib[/\\]python[\d.]*|site-packages|dist-packages|node_modules)[/\\]|^<|^java\./i;

export interface Fault {
  /** An error is one of a script, or any other blocking attention. */
  kind: "crash" | "error" | "hang" | "always";
  /** One line. */
  summary: string;
  /** A trace, or the game's last lines. */
  details: string[];
  /** Without its folder, which is another in each run. */
  file?: string;
  line?: number;
  /** What tells it from others where it has no file: its words, without the parts that vary. */
  mark?: string;
  /** Which of the search's scenes it came from, where nothing else tells it from others. */
  scene?: number;
  /** Set where nothing tells it from others. */
  isBare?: boolean;
  /** Set if it shows only at the input after its cause, whichever that is. */
  isLate?: boolean;
  /** For `always`: which step. */
  index?: number;
}

/** Of blocking attention. */
export function attentionFault(text: string): Fault {
  const [summary, ...details] = text.split("\n");
  const [, what, path, line] = ENGINE_REPORT.exec(summary) ?? [];
  const place = path === undefined ? { mark: markOf(summary) } : { file: nameOf(path), line: Number(line ?? 0) };
  if (what !== "The game hangs") return { kind: "error", summary, details, ...place };
  // The advice is for an agent.
  return { kind: "hang", summary: summary.replace(/\. Restart it .*/, ""), details, ...place, isBare: !path };
}

/** Of a game that has ended in that way. `lines` are those since shortly before. */
export function crashFault(how: string, lines: LogLine[]): Fault {
  const errors = lines.filter(({ stream }) => stream === "stderr");
  const texts = (errors.length > 0 ? errors : lines).map(({ text }) => text).filter((text) => text.trim() !== "");
  const isPython = texts.some((text) => text.startsWith("Traceback (most recent call last)"));
  const places = texts.flatMap((text, at) =>
    [...text.matchAll(PLACE)].map(({ groups }) => {
      const { quoted, procedure, file, a, b, c } = groups!;
      return { at, path: quoted ?? procedure ?? file, line: Number(a ?? b ?? c) };
    })
  );
  const own = places.filter(({ path }) => !LIBRARY.test(path));
  const place = (own.length > 0 ? own : places).at(isPython ? -1 : 0);
  // A trace that begins with its innermost place has its message above it.
  const words = isPython || place === undefined
    ? texts.at(-1)
    : texts.find((text) => /error|exception/i.test(text)) ?? texts[0];
  // What a game prints in the ordinary way depends on how it came there.
  const hasSpoken = errors.length > 0 && !SUDDEN.test(how);
  const cause = hasSpoken || place !== undefined || COMPLAINT.test(words ?? "") ? words?.trim() ?? "" : "";
  const summary = `The game ${how}${cause && `: ${shorten(cause, 300)}`}`;
  const details = place === undefined || isPython ? texts.slice(-LAST_LINES) : texts.slice(0, LAST_LINES);
  if (place !== undefined) return { kind: "crash", summary, details, file: nameOf(place.path), line: place.line };
  return { kind: "crash", summary, details, mark: `${how} ${markOf(cause)}`, isBare: cause === "" };
}

/** Of a window, a terminal or a tool that does not answer. */
export function hangFault(cause: string, tool?: string): Fault {
  return { kind: "hang", summary: `The game hangs: ${cause}`, details: [], mark: tool, isBare: tool === undefined };
}

export function alwaysFault(index: number, label: string, message: string): Fault {
  const summary = `Step ${index + 1} of explore.always, ${label}, does not hold: ${message}`;
  return { kind: "always", summary: summary.split("\n")[0], details: [], mark: String(index), index };
}

export function isSame(one: Fault, other: Fault): boolean {
  const apart = Math.abs((one.line ?? 0) - (other.line ?? 0));
  return one.kind === other.kind && one.file === other.file && one.mark === other.mark &&
    apart <= (one.kind === "hang" ? LINES_OF_A_LOOP : 0) && (one.scene ?? other.scene) === (other.scene ?? one.scene);
}

/** `error-main-lua-42`, `always-1`, `hang`. */
export function nameFor({ kind, file, line, index }: Fault): string {
  const words = [kind, file, line || undefined, index === undefined ? undefined : index + 1];
  return words.join(" ").toLowerCase().replace(/[^a-z\d]+/g, "-").slice(0, 60).replace(/-$/, "");
}

function nameOf(path: string): string {
  // Two scripts of one name are told apart by the path within the game, where an engine gives that.
  return /^([/\\]|[A-Z]:[/\\])/i.test(path) ? path.replace(/.*[/\\]/, "") : path.replace(/^(res:\/\/|\.\/)/, "");
}

function markOf(text: string): string {
  return text.replace(/"[^"]*"|\B'[^']*'|\S*[/\\]\S*|\b(0x)?[\da-f-]*\d[\da-f-]*\b|[-+]?\d[\d.]*/gi, "#")
    .replace(/[-+]?#[#.,\s]*/g, "#");
}
