import { type Child, type GameLaunch, LaunchError, type TerminalMode } from "../program.ts";
import { ChildPipe, emptyInput } from "./child_pipe.ts";
import { asPlainStreams } from "./console_text.ts";
import { type Handle, kernel32, WindowsError } from "./kernel32.ts";

/** So wide that no line wraps. */
const CONSOLE_SIZE = { columns: 10_000, rows: 50 };

/** Both ends of a child's input and output: pipes, or a pseudo-console (ConPTY). */
export class ChildStreams {
  /** The child's stdin, stdout and stderr. Null stands for the pseudo-console. */
  readonly handles: Handle[];
  readonly ours: Pick<Child, "stdin" | "stdout" | "stderr">;
  pseudoConsole?: Handle;
  readonly #pipes: ChildPipe[] = [];
  readonly #lent: Handle[] = [];
  readonly #input?: ChildPipe;

  constructor({ stdin, terminal }: Pick<GameLaunch, "stdin" | "terminal">) {
    try {
      const input = this.#input = stdin === "null" && terminal === undefined ? undefined : this.#pipe();
      const output = this.#pipe();
      const errors = terminal?.kind === "screen" ? undefined : this.#pipe();
      const ends = { stdin: input?.writable() ?? new WritableStream(), stdout: output.readable() };
      this.ours = {
        ...terminal?.kind === "console" ? asPlainStreams(ends, CONSOLE_SIZE.rows) : ends,
        stderr: errors?.readable() ?? new Blob().stream(),
      } as ChildStreams["ours"];
      if (terminal !== undefined) this.pseudoConsole = openPseudoConsole(terminal, input!.handle, output.handle);
      if (input === undefined) this.#lent.push(emptyInput());
      this.handles = terminal === undefined
        ? [input?.handle ?? this.#lent.at(-1)!, output.handle, errors!.handle]
        : [null, null, errors?.handle ?? null];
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

  #pipe(): ChildPipe {
    const pipe = new ChildPipe();
    this.#pipes.push(pipe);
    this.#lent.push(pipe.handle);
    return pipe;
  }
}

function openPseudoConsole(mode: TerminalMode, input: Handle, output: Handle): Handle {
  if (kernel32.CreatePseudoConsole === null) throw new LaunchError("a terminal needs Windows 10 version 1809 or later");
  const { columns, rows } = mode.kind === "screen" ? mode : CONSOLE_SIZE;
  const opened = new BigUint64Array(1);
  const result = kernel32.CreatePseudoConsole(rows << 16 | columns, input, output, 0, opened);
  if (result < 0) throw new WindowsError(result >>> 0);
  return Deno.UnsafePointer.create(opened[0]);
}
