import type { ObservedCall } from "../../service/gateway.ts";
import type { ResourceContent, StateChange, TaskReport } from "../../service/service.ts";
import type { Retelling } from "../../service/witness.ts";
import { resultOfContent } from "../../steps/kinds/read.ts";
import { asksForText } from "../../steps/pictures.ts";
import { defined, isObject, type JsonObject } from "../../text/json.ts";
import { literalPattern } from "../../text/pattern.ts";
import { printableLine } from "../../text/printable.ts";
import { isScreen } from "../../text/screen_result.ts";
import { listOf, shorten } from "../../text/wording.ts";
import { assignment, inlineValue, tomlKey } from "../toml_text.ts";
import { expectationOf } from "./expectation.ts";
import { RECORDED_MARK, ScreenRows } from "./screen_rows.ts";
import { NAMELESS_SECRET, type Secrets, Templates } from "./templates.ts";

export const STEP_HEAD = "\n[[steps]]\n";
/** The comment on an input that points at a label or a picture. `--loosen` goes back to it where those vary. */
export const RECORDED_POINT = /# It was at x = (-?\d+(?:\.\d+)?), y = (-?\d+(?:\.\d+)?)\./;
/** Half of what a `wait` gets by default. */
const QUICK_MS = 2500;
const LONGEST_ERROR = 120;
const LEAST_TASK_WAIT_SECONDS = 60;
/** The keys of a screen tool's result that differ from run to run. */
const PASSING = ["ranFor", "settled", "changed", "moments", "at", "matches", "lines", "hint", "note", "frame", "value"];
/** Where a screen tool's error goes on to what the screen shows, and where: that too may differ. */
const SIGHTS =
  /\. (?:The (?:screen|region) shows|What is most like it|Nothing (?:in|on) the|There is only) |: index 0 at /;
/** What RE2 reads in another way than a scenario's patterns are read. */
const RE2_ONLY = /\[:|\\[AzQpPx]|(?!^\(\?[ims]+\))\(\?[^:P<]/;

/** Words what has happened as steps in TOML. Each method returns one step, and they must be written in that order. */
export class StepWriter {
  /** How many steps it has worded. */
  count = 0;
  readonly #templates: Templates;
  readonly #rows = new ScreenRows();

  constructor(secrets: Secrets, home?: string) {
    this.#templates = new Templates(secrets, home);
  }

  /** A request, with what it gave. */
  request(request: ObservedCall): string {
    const { what, traits: { recordAs }, end } = request;
    const action = this.#action(request);
    const { result, error } = end!;
    if (error !== undefined) {
      return this.#step(action + this.#error(recordAs === "screen" ? error.message.split(SIGHTS)[0] : error.message));
    }
    if (what === "read") return this.#step(action + this.#expect(resultOfContent(result as ResourceContent)));
    const [refusal] = what === "state/set" ? (result as StateChange).errors ?? [] : [];
    if (refusal !== undefined) return this.#step(action + this.#error(refusal.message));
    if (what === "attention/ack") return this.#step(action);
    if (!isObject(result)) return this.#step(action + this.#expect(result));
    if (recordAs === "state") return this.#step(action + this.#expect({ state: result.state }));
    if (recordAs === "look" || recordAs === "screen" || recordAs === "frames") {
      return this.#step(action + this.#screen(request, result));
    }

    const { taskId: _, ...lasting } = result;
    const expect = this.#expect("taskId" in result ? lasting : result);
    const id = `step${this.count + 1}`;
    return this.#step((this.#templates.noteHandles(id, result) ? assignment("id", id) : "") + action + expect);
  }

  /** A call of the screen, as the witness has it. One that has failed keeps what its `draft` says of that. */
  retold(
    request: ObservedCall,
    own: NonNullable<Retelling["own"]>,
    filed: (args: unknown) => unknown,
    draft?: string,
  ): string {
    const { args, expect = {}, check = {} } = own;
    const action = this.#action(request, (given) => filed(defined({ ...given, ...args })));
    if (draft !== undefined) return STEP_HEAD + action + draft.slice((STEP_HEAD + this.#action(request)).length);
    const checks = Object.entries(check).map(([path, schema]) =>
      assignment(`check.${path.split(".").map(tomlKey).join(".")}`, schema)
    );
    const { x, y } = isObject(request.args) ? request.args : {} as JsonObject;
    const point = x !== undefined && (args.text ?? args.image) ? comment(`It was at x = ${x}, y = ${y}.`) : "";
    return STEP_HEAD + action + this.#expect(expect) + checks.join("") + point;
  }

  /** Nothing for one that would expect a secret. */
  added(step: JsonObject): string {
    if (this.#templates.isSecret(JSON.stringify(step.expect ?? ""))) return "";
    return STEP_HEAD + Object.entries(step).map(([key, value]) => assignment(key, this.#templates.of(value))).join("");
  }

  unanswered(request: ObservedCall): string {
    return this.#step(this.#action(request) + comment("It got no answer."));
  }

  /**
   * The look at a background task that found it finished. However many it took, a replay waits once. Nothing
   * for a task from before the recording.
   */
  taskEnd(tool: string, args: JsonObject, { status, result }: TaskReport, tookMs: number): string | undefined {
    const { taskId, cancel } = args;
    if (!this.#templates.isHandle(taskId)) return undefined;
    const wait = Math.min(3600, Math.max(LEAST_TASK_WAIT_SECONDS, Math.ceil(2 * tookMs / 1000)));
    const given = assignment("args", this.#templates.of(cancel ? { taskId, cancel } : { taskId, wait }));
    return this.#step(assignment("call", tool) + given + this.#expect({ status, result }));
  }

  /** An event that came `afterMs` after the last call. */
  event(channel: string, payload: unknown, afterMs: number): string {
    return this.#step(assignment("wait", channel) + this.#expect(payload) + within(afterMs));
  }

  /** A line that a client waited for with a tool. `isEarlier` if it came before the last call, where a `log` does not look. */
  line(tool: string, pattern: string, afterMs: number, isEarlier: boolean): string {
    const template = this.#templates.ofSecret(pattern);
    if (!isEarlier && !RE2_ONLY.test(pattern)) return this.#step(assignment("log", template) + within(afterMs));
    const args = assignment("args", { pattern: template, cursor: 0 });
    return this.#step(assignment("call", tool) + args + this.#expect({ matched: true }));
  }

  /** A wait that ran out, and let a paused game run for that time. */
  lapse(tool: string, { cursor: _, ...args }: JsonObject): string {
    const given = assignment("args", this.#templates.ofSecret(args));
    return this.#step(assignment("call", tool) + given + assignment("check", { matched: { type: "boolean" } }));
  }

  #step(body: string): string {
    this.count++;
    return STEP_HEAD + body;
  }

  #action(request: ObservedCall, change: (args: JsonObject) => unknown = (args) => args): string {
    const { what, withSecrets } = request;
    const { name, args: given } = withSecrets?.() ?? request;
    const args = change(isObject(given) ? given : {});
    const template = (value: unknown): unknown =>
      withSecrets === undefined ? this.#templates.of(value) : this.#templates.ofSecret(value);
    let text = what === "read"
      ? assignment("read", template(name))
      : assignment("call", what === "call" ? request.name : what);
    if (what !== "read" && isObject(args) && Object.keys(args).length > 0) text += assignment("args", template(args));
    const isNameless = withSecrets !== undefined && text.includes(NAMELESS_SECRET);
    return isNameless ? text + comment("A secret stood here: set SECRET, or name another variable.") : text;
  }

  #expect(result: unknown): string {
    const { expect, leftOut } = expectationOf(result, (text) => this.#templates.isSecret(text));
    const text = expect === undefined ? "" : assignment("expect", this.#templates.of(expect));
    if (leftOut.length === 0) return text;
    const some = leftOut.length > 5 ? [...leftOut.slice(0, 4), `${leftOut.length - 4} more`] : leftOut;
    return text + comment(`Too long or secret, so not checked: ${listOf(some, "and")}.`);
  }

  /** The start of the cause. The rest of a message may hold the game's output or a secret. */
  #error(message: string): string {
    const [cause] = message.replace(/^Cannot [a-z ]+(".*?")?: /, "").split(/[\r\n]|\[hidden\]| \(last output: /);
    return assignment("error", literalPattern(cause.slice(0, LONGEST_ERROR).replace(/\p{Cs}.*/su, "").trim()) || ".");
  }

  /** Every input returns the whole screen, so only a look expects all of it. Asking for a region is a look too. */
  #screen({ traits, args }: ObservedCall, result: JsonObject): string {
    const { mimeType, width, height, matched } = result;
    const isLook = traits.recordAs === "look";
    if (isScreen(result)) {
      const { text } = result;
      const row = this.#rows.newRow(text, (row) => !this.#templates.isSecret(row));
      if (isLook) return this.#expect({ text });
      const check = row && `check.text = ${inlineValue({ pattern: literalPattern(row) })} ${RECORDED_MARK}\n`;
      return this.#expect({ matched }) + (check ?? "");
    }
    if (typeof mimeType !== "string") {
      const { text, ...lasting } = Object.fromEntries(Object.entries(result).filter(([key]) => !PASSING.includes(key)));
      // A window that input has left moving may be read otherwise in the next run.
      return this.#expect(asksForText(args) ? lasting : { ...lasting, text });
    }
    // Input that points at a text or an image has a region only to search in.
    const isRegion = isObject(args) && "region" in args && !(traits.isInput && ("text" in args || "image" in args));
    if (!isLook && !isRegion) return this.#expect({ matched });
    return this.#expect({ matched, width, height }) +
      comment(`looks_like = "step${this.count + 1}.png"  # To compare the picture, add this, and run with --update.`);
  }
}

/** A remark on a line of its own. */
export function comment(text: string): string {
  return `# ${printableLine(shorten(text, 300)).toWellFormed()}\n`;
}

function within(afterMs: number): string {
  return afterMs > QUICK_MS ? assignment("within", `${Math.ceil(2 * afterMs / 1000)}s`) : "";
}
