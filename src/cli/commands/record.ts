import { isOurHost } from "../../client/descriptors.ts";
import { ConnectionError } from "../../client/link.ts";
import { ErrorCode, GabpError } from "../../gabp/error_codes.ts";
import { PROGRESS_CHANNEL } from "../../gabp/extension/names.ts";
import { nameOf, scenarioHead } from "../../scenario/recording/head.ts";
import { RECORD_TOOL } from "../../scenario/recording/tool.ts";
import type { Progress } from "../../service/call.ts";
import type { ToolDescriptor } from "../../service/service.ts";
import { printableLine } from "../../text/printable.ts";
import { count, messageOf } from "../../text/wording.ts";
import { inSession, type Session } from "../client/session.ts";
import { type Command, UsageError } from "../command.ts";
import { commandLine } from "../command_line.ts";
import { whileShowing } from "../output/activity.ts";
import { note } from "../output/print.ts";
import { RecordingFile } from "../output/recording_file.ts";
import { noteStyle } from "../output/style.ts";
import { SERVER_FLAGS } from "../server_choice.ts";

const CALL_ID = "record";
const LAST_STEPS_TIMEOUT_MS = 10_000;

export const command: Command = {
  usage: "FILE",
  details:
    "Until Ctrl-C, writes what any client does on the running host as a scenario: each call, and what came of it.\n" +
    "A replay starts from a fresh game, so begin the recording on one too, as --fresh does.",
  flags: {
    fresh: { help: "Restart the game first, on a private profile, as a replay will" },
    force: { help: "Replace FILE if it exists" },
    ...SERVER_FLAGS,
  },
  words: { least: 1, most: 1 },
  examples: ["gabp-host record --fresh saving.test.toml"],

  run(invocation): Promise<number> {
    const [path] = invocation.words;
    if (/\.json$/i.test(path)) throw new UsageError(`A recording is TOML: name it ${path.slice(0, -4)}toml`);
    const head = scenarioHead(nameOf(path));
    const file = new RecordingFile(path, head, invocation.has("force"));
    return inSession(invocation, {}, async (session) => {
      if (!isOurHost(session.client)) throw new Error("Only a gabp-host can record, and this server is another");
      file.check();
      try {
        await follow(session, file, invocation.has("fresh"));
        return 0;
      } catch (error) {
        note(noteStyle.red(printableLine(endedBy(error))));
        return 1;
      } finally {
        file.close();
        note(summary(file));
      }
    });
  },
};

/** Writes the steps as they come, until Ctrl-C or the host's stop. */
async function follow({ client, signal }: Session, file: RecordingFile, isFresh: boolean): Promise<void> {
  const { tools } = await client.request<{ tools: ToolDescriptor[] }>("tools/list", {});
  const { properties = {} } = tools.find(({ name }) => name === RECORD_TOOL)?.inputSchema ?? {};
  // A host from before there was "fresh" has only the draft to give.
  const retells = "fresh" in properties;
  if (isFresh && !retells) {
    throw new Error("The running host cannot record with --fresh: start it again with this version.");
  }
  const failed = Promise.withResolvers<never>();
  let hasBegun = false;
  const stopListening = client.onEvent(({ channel, payload }) => {
    if (channel !== PROGRESS_CHANNEL) return;
    const { message = "", progress } = payload as Progress;
    if (!hasBegun) {
      note(`Recording to ${printableLine(file.path)}. Play from any client; Ctrl-C stops.`);
      for (const [, warning] of message.matchAll(/^# (.*)/gm)) note(noteStyle.yellow(printableLine(warning)));
    }
    hasBegun = true;
    try {
      file.append(message, progress);
    } catch (error) {
      stopListening();
      failed.reject(error);
    }
  });
  // The host sends what it still has before it answers the call that is cancelled.
  const drop = (): Promise<unknown> =>
    client.request("calls/cancel", { callId: CALL_ID }, { timeout: LAST_STEPS_TIMEOUT_MS });
  let ending: Promise<unknown> | undefined;
  const cancel = (): void => void (ending = retells && hasBegun ? finish(client, file) : drop()).catch(failed.reject);
  const params = {
    callId: CALL_ID,
    name: RECORD_TOOL,
    arguments: { action: "follow", ...isFresh && { fresh: true } },
    progress: true,
  };
  const following = client.request<{ warning: string }>("calls/start", params);
  if (signal.aborted) cancel();
  else signal.addEventListener("abort", cancel);
  try {
    const { warning } = await whileShowing(() => count(file.steps, "step"), Promise.race([following, failed.promise]));
    if (ending === undefined) throw new Error(warning);
    await ending;
  } catch (error) {
    if (!(error instanceof GabpError)) throw error;
    if (signal.aborted) return;
    if (!hasBegun || error.code !== ErrorCode.unavailable) throw error;
    note("The host has stopped.");
  } finally {
    signal.removeEventListener("abort", cancel);
  }
}

async function finish(client: Session["client"], file: RecordingFile): Promise<void> {
  if (file.steps > 0) note("Finishing the recording. Another Ctrl-C leaves a draft, with the calls alone.");
  type Result = { text: string; steps: number; pictures: Record<string, string>; warning?: string };
  const { text, steps, pictures, warning } = await client.request<Result>("tools/call", {
    name: RECORD_TOOL,
    arguments: { action: "stop" },
  });
  file.finish(text, steps, pictures);
  if (warning !== undefined && steps > 0) note(noteStyle.yellow(printableLine(warning)));
}

function endedBy(error: unknown): string {
  if (error instanceof ConnectionError) return "The connection to the host was lost, so the recording has ended.";
  const isOld = error instanceof GabpError && error.code === ErrorCode.noTool;
  return isOld
    ? "The running host is of a version that cannot record: start it again with this one."
    : messageOf(error);
}

function summary({ path, steps, isDraft }: RecordingFile): string {
  if (steps === 0) return printableLine(`No steps were recorded, so ${path} was not written.`);
  const lines = [
    `Wrote ${count(steps, "step")} to ${path}. To replay on a fresh game:`,
    `  ${commandLine("test", path)}`,
    "Add --loosen once, if values such as the time differ from run to run.",
  ];
  if (isDraft) {
    lines.push("It is a draft: the host has not added its checks of what the screen showed.");
  }
  if (!path.endsWith(".test.toml")) lines.push("Without a path, test finds only files that end in .test.toml.");
  return lines.map(printableLine).join("\n");
}
