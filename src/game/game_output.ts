import { resolve } from "node:path";
import type { Host } from "../host/host.ts";
import { entriesOf } from "../manifest/entries.ts";
import { withVariables } from "../actions/variables.ts";
import type { EventEntry, Manifest } from "../manifest/manifest.ts";
import { compileLinePattern, groupsOf } from "../text/pattern.ts";
import { typedText } from "../schema/typed_text.ts";
import { shorten } from "../text/wording.ts";
import { promptMeasure } from "../console/reply.ts";
import { LogFollower } from "./log_follower.ts";
import { OutputReader } from "../text/output_reader.ts";

const LAST_LINES = 3;

interface EventRule extends EventEntry {
  channel: string;
  pattern: RegExp;
  /** The absolute path of `file`. */
  path?: string;
}

/** Where every line of game output ends up, from a stream or a log file: in the log, and in the event rules. */
export class GameOutput {
  readonly #host: Host;
  readonly #onLine: (text: string) => void;
  readonly #followers = new Map<string, LogFollower>();
  #rules: EventRule[] = [];
  /** The files of `game.logs`, whose lines count as the game's own output. */
  #ownLogs = new Set<string>();
  #promptLength = promptMeasure(undefined);
  #lastLines: string[] = [];

  /** `onLine` hears the game's own output, after the rules have. */
  constructor(host: Host, onLine: (text: string) => void) {
    this.#host = host;
    this.#onLine = onLine;
  }

  /** The game's last words, for the message about its exit. */
  get lastOutput(): string {
    return this.#lastLines.map((line) => shorten(line, 300)).join("\n");
  }

  forgetLastOutput(): void {
    this.#lastLines = [];
  }

  /** Takes on a manifest's rules and files. A file that was being followed goes on from where it was. */
  configure({ events, game = {}, folder }: Manifest): void {
    const locate = (file: string): string => resolve(folder, withVariables(file));
    const rules = entriesOf(events).filter(([, { match }]) => match !== undefined).map(([channel, entry]) => ({
      ...entry,
      channel,
      pattern: compileLinePattern(entry.match!),
      path: entry.file && locate(entry.file),
    }));
    const ownLogs = new Set(game.logs?.map(locate));
    this.#rules = rules;
    this.#ownLogs = ownLogs;
    this.#promptLength = promptMeasure(game.console?.prompt || undefined);

    const files = new Map(
      [...game.logs ?? [], ...rules.flatMap(({ file }) => file ?? [])].map((file) => [locate(file), file]),
    );
    this.#unfollow((path) => !files.has(path));
    const encodings = [game.encoding ?? "utf-8"].flat();
    for (const [path, name] of files) {
      if (this.#followers.has(path)) continue;
      const reader = new OutputReader({
        limits: this.#host.limits,
        encodings,
        onLine: (text) => this.line(name, text, path),
      });
      this.#followers.set(path, new LogFollower(path, reader));
    }
  }

  /** Takes one line. `path` is that of the log file that it came from. */
  line(stream: string, whole: string, path?: string): void {
    // A prompt does not end its line, so the game's next words begin behind it.
    const text = path === undefined ? whole.slice(this.#promptLength(whole)) : whole;
    const logged = this.#host.log(stream, text);
    const isOwn = path === undefined || this.#ownLogs.has(path);
    for (const rule of this.#rules) {
      const match = (rule.path === undefined ? isOwn : rule.path === path) ? rule.pattern.exec(text) : null;
      if (match === null) continue;
      const payload = match.groups === undefined
        ? { text: logged }
        : typedText(this.#groups(match), rule.output_schema);
      this.#host.events.emit(rule.channel, payload, text.length);
      if (rule.attention !== undefined) this.#host.attention.report({ severity: rule.attention, summary: logged });
    }
    if (!isOwn) return;
    if (logged.trim() !== "" && this.#lastLines.push(logged) > LAST_LINES) this.#lastLines.shift();
    this.#onLine(text);
  }

  close(): void {
    this.#unfollow(() => true);
  }

  #groups(match: RegExpMatchArray): Record<string, string> {
    return Object.fromEntries(Object.entries(groupsOf(match)).map(([name, text]) => [name, this.#host.redact(text)]));
  }

  #unfollow(isUnwanted: (path: string) => boolean): void {
    for (const [path, follower] of this.#followers) {
      if (!isUnwanted(path)) continue;
      follower.close();
      this.#followers.delete(path);
    }
  }
}
