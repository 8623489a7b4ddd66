import { compileLinePattern } from "../text/pattern.ts";

const DENIAL = /\b(?:wrong|incorrect|invalid|bad|denied|fail(?:ed|ure)?|refused|unauthori[sz]ed|banned)\b/i;
const SUBJECT = /pass|auth|log ?[io]n|access|credential|token|banned/i;

/** One step of `game.console.login`. */
export interface LoginStep {
  expect?: string;
  send?: string;
}

/** Follows the steps of a login through what the server says. It has no clock and does no I/O. */
export class Login {
  readonly #steps: readonly LoginStep[];
  readonly #send: (line: string) => void;
  #next = 0;
  /** How much of the unfinished line has been matched already. */
  #used = 0;
  /** The words with which the server asked for what has been sent. */
  readonly #questions: string[] = [];
  readonly #sent: string[] = [];
  /** Whether the server has said anything but a complaint since the last step. */
  #isConfirmed = false;
  /** What the server has said that sounds like a refusal. A step that is met takes it back. */
  complaint?: string;

  /** Sends at once what waits for nothing. */
  constructor(steps: readonly LoginStep[], send: (line: string) => void) {
    this.#steps = steps;
    this.#send = send;
    this.#advance("");
  }

  /** The text that the next step waits for, until all are done. */
  get expected(): string | undefined {
    return this.#steps[this.#next]?.expect;
  }

  get hasSent(): boolean {
    return this.#sent.length > 0;
  }

  /** Whether nothing can go wrong any more. After a last step that sends, only the server's next line tells. */
  get isDone(): boolean {
    return this.expected === undefined && (this.#isConfirmed || this.#steps.at(-1)?.send === undefined);
  }

  /** Whether a line is the server's echo of something that was sent. */
  isEcho(text: string): boolean {
    const before = ["", ...this.#questions];
    return this.#sent.some((sent) =>
      sent && text.endsWith(sent) && before.includes(text.slice(0, -sent.length).trim())
    );
  }

  /** Takes a line, or the line so far. */
  hear(text: string, isWhole: boolean): void {
    const before = this.#next;
    this.#advance(text);
    const fresh = text.slice(this.#used).trim();
    if (isWhole) this.#used = 0;
    if (this.#next > before || !this.hasSent || this.isDone || fresh === "" || this.#sent.includes(fresh)) return;
    if ((DENIAL.test(fresh) && SUBJECT.test(fresh)) || this.#questions.includes(fresh)) this.complaint ??= fresh;
    else this.#isConfirmed = isWhole && this.expected === undefined && this.complaint === undefined;
  }

  #advance(text: string): void {
    for (; this.#next < this.#steps.length; this.#next++) {
      const { expect, send } = this.#steps[this.#next];
      const end = expect === undefined ? 0 : endOf(expect, text.slice(this.#used));
      if (end === undefined) return;
      this.#used += end;
      this.complaint = undefined;
      if (send === undefined) continue;
      if (expect !== undefined) this.#questions.push(text.trim());
      // The rest of the question is no answer to what we send.
      this.#used = text.length;
      this.#sent.push(send);
      this.#send(send);
    }
  }
}

/** Where the expected text ends. People write it as they see it, or as a pattern. */
function endOf(expected: string, text: string): number | undefined {
  if (text.includes(expected)) return text.indexOf(expected) + expected.length;
  try {
    const match = compileLinePattern(expected).exec(text);
    return match?.[0] ? match.index + match[0].length : undefined;
  } catch {
    return undefined;
  }
}
