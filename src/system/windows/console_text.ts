// A pseudo-console does not pass a program's output on: it paints what its screen shows, typed lines included.

interface Ends {
  stdin: WritableStream<Uint8Array>;
  stdout: ReadableStream<Uint8Array>;
}

const TOKEN =
  // deno-lint-ignore no-control-regex
  /\x1b\[([0-?]*)[ -/]*([@-~])|\x1b\][^\x07\x1b]*(?:\x07|\x1b\\)|\x1b[ -/]*[0-Z\\^-~]|\r?\n|\r(?!$)|[^\x1b\r\n]+/y;
const LONGEST_SEQUENCE = 4096;
/** A program that has turned the echo off never repeats a line, so we stop expecting that. */
const ECHO_MS = 5000;

/** A pseudo-console's two ends, as if they were pipes: lines in, and lines out with no echo. */
export function asPlainStreams({ stdin, stdout }: Ends, rows: number): Ends {
  const [text, echoes] = [new PaintedText(rows), new Echoes()];
  const [typed, painted, encoder] = [new TextDecoder(), new TextDecoder(), new TextEncoder()];
  const keys = stdin.getWriter();
  return {
    stdin: new WritableStream({
      write(bytes): Promise<void> {
        const lines = typed.decode(bytes, { stream: true });
        echoes.expect(lines);
        return keys.write(encoder.encode(lines.replace(/\r?\n/g, "\r")));
      },
    }),
    stdout: stdout.pipeThrough(
      new TransformStream({
        transform(bytes, output): void {
          const plain = echoes.without(text.read(painted.decode(bytes, { stream: true })));
          if (plain !== "") output.enqueue(encoder.encode(plain));
        },
      }),
    ),
  };
}

/** Turns the cursor's moves back into the spaces and line breaks that they stand for. */
export class PaintedText {
  readonly #rows: number;
  #row = 1;
  #column = 1;
  #rest = "";

  constructor(rows: number) {
    this.#rows = rows;
  }

  read(chunk: string): string {
    const painted = this.#rest + chunk;
    let [text, at] = ["", 0];
    while (at < painted.length) {
      TOKEN.lastIndex = at;
      const token = TOKEN.exec(painted);
      if (token === null && painted.length - at < LONGEST_SEQUENCE && !painted.includes("\n", at)) break;
      at += token?.[0].length ?? 1;
      if (token !== null) text += this.#textOf(token);
    }
    this.#rest = painted.slice(at);
    return text;
  }

  #textOf([token, parameters, command]: RegExpExecArray): string {
    if (token.endsWith("\n")) return this.#down(1);
    if (token === "\r") return this.#toColumn(1);
    if (token[0] !== "\x1b") {
      this.#column += token.length;
      return token;
    }
    const [first = 1, second = 1] = (parameters ?? "").split(";").map((it) => Math.min(Number(it) || 1, 0x7fff));
    if (command === "C") return this.#toColumn(this.#column + first);
    if (command === "G") return this.#toColumn(first);
    if (command !== "H") return "";
    const breaks = first < this.#row ? Number(this.#column > 1) : first - this.#row;
    const text = (breaks > 0 ? this.#down(breaks) : "") + this.#toColumn(second);
    this.#row = first;
    return text;
  }

  #down(count: number): string {
    this.#row = Math.min(this.#row + count, this.#rows);
    this.#column = 1;
    return "\n".repeat(count);
  }

  #toColumn(column: number): string {
    const way = column - this.#column;
    this.#column = column;
    return way >= 0 ? " ".repeat(way) : column === 1 ? "\r" : "";
  }
}

/** Takes the lines that we typed out of the output, where they stand alone or behind a prompt. */
export class Echoes {
  #expected: { line: string; prompt: string; until: number }[] = [];
  #typed = "";
  /** The output's unfinished line: the part that was handed on, and the part that may yet become an echo. */
  #shown = "";
  #held = "";

  expect(text: string): void {
    const lines = (this.#typed + text).split(/\r?\n/);
    this.#typed = lines.pop()!;
    const until = performance.now() + ECHO_MS;
    for (const line of lines) this.#expected.push({ line: line.trimEnd(), prompt: this.#shown, until });
  }

  without(text: string): string {
    this.#expected = this.#expected.filter(({ until }) => until > performance.now());
    let kept = "";
    for (const piece of text.split(/(?<=\n)/)) {
      const line = this.#held + piece;
      const [next] = this.#expected;
      const mayBeEcho = next !== undefined && (this.#shown === "" || this.#shown === next.prompt);
      this.#held = "";
      if (mayBeEcho && line.endsWith("\n") && line.trimEnd() === next.line) this.#expected.shift();
      else if (mayBeEcho && !line.endsWith("\n") && next.line.startsWith(line.trimEnd())) this.#held = line;
      else {
        kept += line;
        this.#shown = line.endsWith("\n") ? "" : (this.#shown + line).slice(-LONGEST_SEQUENCE);
      }
    }
    // A game that is still answering the line before reads the next one at its next prompt.
    if (this.#expected.length > 0 && this.#shown !== "") this.#expected[0].prompt = this.#shown;
    return kept;
  }
}
