import type { JsonSchema } from "../../schema/json_schema.ts";
import type { Arguments, Call } from "../../service/call.ts";
import { HostError } from "../../service/host_error.ts";
import { writableSink } from "../../system/byte_stream.ts";
import { GatheredWriter } from "../../system/gathered_writer.ts";
import { searchPathIn } from "../../system/process/environment.ts";
import { findProgram } from "../../system/process/find_program.ts";
import { howItEnded, type Launch, LaunchError } from "../../system/process/program.ts";
import { Pump } from "../../system/pump.ts";
import { isBatchFile } from "../../system/windows/command_line.ts";
import { BoundedBytes, LastBytes } from "../../text/bounded_bytes.ts";
import { decodeText, type Encoding } from "../../text/encoding.ts";
import { terminalText } from "../../text/output/terminal_text.ts";
import { quote } from "../../text/wording.ts";
import {
  type ActionContext,
  type ActionRunner,
  excerpt,
  type Output,
  type PlacedAction,
  type Producer,
} from "../action.ts";
import { confinedPath } from "../confined_path.ts";
import { bindTemplate, fill, refusal, tableFiller, withoutNul } from "../fill.ts";
import { outputRunner } from "../output_runner.ts";
import type { FileVariables } from "../variables.ts";
import { batchFilesRunBy } from "./batch_files.ts";
import { complaintOf } from "./code_guard.ts";
import { shellCommand, type ShellEntry } from "./command.ts";
import { guardedValues, valuesPassedToCmd } from "./guarded_values.ts";

const GRACE_MS = 500;
const STDERR_TAIL = 16 * 1024;

export const RUNNER: ActionRunner<ShellEntry> = outputRunner(shellProducer, { isForTerminal: true });

function shellProducer({ entry, input }: PlacedAction<ShellEntry>, context: ActionContext): Producer {
  const { limits, manifest: { variables } } = context;
  const commandFor = shellCommand(entry.shell!, input, variables);
  const cwdFor = confinedPath(entry.cwd ?? ".", context.manifest);
  const envFor = tableFiller(entry.env, variables, withoutNul);
  const stdin = entry.stdin === undefined ? undefined : bindTemplate(entry.stdin, variables);
  const running = context.keep("shell", null, () => ({ shells: 0 }));
  return async (args, call, capacity) => {
    const { argv, env } = commandFor(args);
    const cwd = await cwdFor(args);
    if (!(await Deno.stat(cwd.path).catch(() => undefined))?.isDirectory) {
      throw new HostError("failed", `there is no folder ${quote(cwd.shown)} to run in (cwd)`);
    }
    const launch: Launch = {
      argv,
      cwd: cwd.path,
      env: { ...Object.fromEntries(envFor(args)), ...env },
      stdin: stdin === undefined ? "null" : "piped",
    };
    refuseCode(entry, input, args, variables, launch);
    const text = stdin && fill(stdin, args);
    call.throwIfCancelled();
    if (running.shells >= limits.processes) {
      const cause = `${running.shells} programs are running, which is the limit (limits.processes)`;
      throw new HostError("unavailable", `${cause}: try again when one has finished`);
    }
    running.shells++;
    try {
      return await run(launch, text, call, capacity, context, entry.encoding);
    } catch (error) {
      if (!(error instanceof LaunchError)) throw error;
      throw new HostError(
        "failed",
        entry.cwd?.includes("{{") ? error.message.replace(cwd.path, () => cwd.shown) : error.message,
      );
    } finally {
      running.shells--;
    }
  };
}

/** Throws for a value that the program, or one behind it, would act on. */
function refuseCode(
  entry: ShellEntry,
  input: JsonSchema,
  args: Arguments,
  variables: FileVariables,
  { argv, cwd, env }: Launch,
): void {
  const isWindows = Deno.build.os === "windows";
  // A name without an ending, such as npm, may be a batch file too.
  const program = isWindows ? findProgram(argv[0], cwd, searchPathIn(env)) : undefined;
  const values = [
    ...guardedValues(entry, input, args, variables, program !== undefined && isBatchFile(program)),
    ...isWindows ? valuesPassedToCmd(entry, input, args, (code) => batchFilesRunBy(code, cwd, searchPathIn(env))) : [],
  ];
  for (const { placeholder, guard } of values) {
    const complaint = complaintOf(guard, fill([placeholder], args));
    if (complaint !== undefined) throw refusal(placeholder, complaint);
  }
}

async function run(
  launch: Launch,
  input: string | undefined,
  call: Call,
  capacity: number,
  context: ActionContext,
  encoding: Encoding | undefined,
): Promise<Output> {
  const tree = context.processes.spawn(launch);
  let ending: Promise<void> | undefined;
  call.waitingFor = "the program, which has been ended";
  call.onCancel(() => ending = tree.end(GRACE_MS));
  if (input !== undefined) {
    const writer = new GatheredWriter(writableSink(tree.child.stdin));
    writer.write(input);
    writer.end();
  }
  const stdout = new BoundedBytes(capacity);
  const stderr = new LastBytes(STDERR_TAIL);
  const pumps = [
    new Pump(tree.child.stdout, (chunk) => stdout.add(chunk)),
    new Pump(tree.child.stderr, (chunk) => stderr.add(chunk)),
  ];
  const status = await tree.child.status;
  await Promise.all([...pumps.map((pump) => pump.finish()), ending]);
  if (status.code === 0) return { bytes: stdout.bytes(), overflowed: stdout.overflowed };

  // The cause is usually a program's last words, but the end of a stdout that overflowed is lost.
  const quoted = (bytes: Uint8Array, wasCut = false): string => {
    const text = terminalText(decodeText(bytes, encoding, wasCut).text);
    return text.trim() && excerpt(text, context, wasCut ? "start" : "end");
  };
  const complaint = quoted(stderr.bytes());
  const output = quoted(stdout.bytes(), stdout.overflowed);
  // A compiler may explain itself on stdout while the build tool above it complains on stderr.
  const said = complaint && output ? `${complaint} (stdout: ${output})` : complaint || output;
  throw new HostError("failed", `the program ${howItEnded(status)}${said && `: ${said}`}`);
}
