import { type Child, CONSOLE_SIZE, type GameLaunch, LaunchError, type TerminalMode } from "../process/program.ts";
import { asPlainStreams } from "./console_text.ts";
import { checked, type Handle, kernel32, wide, WindowsError } from "./kernel32.ts";
import { type PipeEnd, pipeToChild } from "./named_pipe.ts";

const GENERIC_READ = 0x80000000;
const FILE_SHARE_READ_WRITE = 3;
const OPEN_EXISTING = 3;

/** Both ends of a child's input and output: pipes, or a pseudo-console (ConPTY). */
export class ChildStreams {
  /** The child's stdin, stdout and stderr. Null stands for the pseudo-console. */
  readonly handles: Handle[];
  readonly ours: Pick<Child, "stdin" | "stdout" | "stderr">;
  pseudoConsole?: Handle;
  readonly #pipes: PipeEnd[] = [];
  readonly #lent: Handle[] = [];
  readonly #input?: PipeEnd;

  constructor({ stdin, terminal }: Pick<GameLaunch, "stdin" | "terminal">) {
    try {
      const input = stdin === "null" && terminal === undefined ? undefined : this.#pipe();
      this.#input = input?.ours;
      const output = this.#pipe();
      const errors = terminal?.kind === "screen" ? undefined : this.#pipe();
      const ends = { stdin: input ? writableOf(input.ours) : new WritableStream(), stdout: readableOf(output.ours) };
      this.ours = {
        ...terminal?.kind === "console" ? asPlainStreams(ends, CONSOLE_SIZE.rows) : ends,
        stderr: errors ? readableOf(errors.ours) : new Blob().stream(),
      } as ChildStreams["ours"];
      if (terminal !== undefined) this.pseudoConsole = openPseudoConsole(terminal, input!.theirs, output.theirs);
      if (input === undefined) this.#lent.push(emptyInput());
      this.handles = terminal === undefined
        ? [input?.theirs ?? this.#lent.at(-1)!, output.theirs, errors!.theirs]
        : [null, null, errors?.theirs ?? null];
    } catch (error) {
      this.abandon();
      throw error;
    }
  }

  /** Once the child has started: our copies of its ends would keep its output from ever ending. */
  handOver(): void {
    for (const handle of this.#lent.splice(0)) kernel32.CloseHandle(handle);
  }

  /** A pseudo-console keeps its input, since it would take the end of that for a closed window. */
  endInput(): void {
    if (!this.pseudoConsole) this.#input?.close();
  }

  /** Once no process is left. A pseudo-console ends its output only when it is closed. */
  close(): void {
    if (this.pseudoConsole) kernel32.ClosePseudoConsole!(this.pseudoConsole).then(() => this.#input?.close());
    else this.#input?.close();
    this.pseudoConsole = undefined;
  }

  /** If the child could not be started. */
  abandon(): void {
    this.handOver();
    for (const pipe of this.#pipes) pipe.close();
    this.close();
  }

  #pipe(): { ours: PipeEnd; theirs: Handle } {
    const pipe = pipeToChild();
    this.#pipes.push(pipe.ours);
    this.#lent.push(pipe.theirs);
    return pipe;
  }
}

function readableOf(pipe: PipeEnd): ReadableStream<Uint8Array> {
  return new ReadableStream({
    async pull(controller): Promise<void> {
      const chunk = await pipe.read();
      if (chunk !== null) return controller.enqueue(chunk.slice());
      pipe.close();
      controller.close();
    },
    cancel: () => pipe.close(),
  }, { highWaterMark: 0 });
}

function writableOf(pipe: PipeEnd): WritableStream<Uint8Array> {
  return new WritableStream({ write: (bytes) => pipe.write(bytes), close: () => pipe.end(), abort: () => pipe.end() });
}

/** An input that is at its end. */
function emptyInput(): Handle {
  return checked(kernel32.CreateFileW(wide("NUL"), GENERIC_READ, FILE_SHARE_READ_WRITE, null, OPEN_EXISTING, 0, null));
}

function openPseudoConsole(mode: TerminalMode, input: Handle, output: Handle): Handle {
  if (kernel32.CreatePseudoConsole === null) throw new LaunchError("a terminal needs Windows 10 version 1809 or later");
  const { columns, rows } = mode.kind === "screen" ? mode : CONSOLE_SIZE;
  const opened = new BigUint64Array(1);
  const result = kernel32.CreatePseudoConsole(rows << 16 | columns, input, output, 0, opened);
  if (result < 0) throw new WindowsError(result >>> 0);
  return Deno.UnsafePointer.create(opened[0]);
}
