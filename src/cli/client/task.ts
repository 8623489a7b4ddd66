import type { Progress } from "../../service/call.ts";
import type { TaskReport } from "../../service/service.ts";
import { printableLine } from "../../text/printable.ts";
import { messageOf } from "../../text/wording.ts";
import { CAN_ANIMATE, whileShowing } from "../output/activity.ts";
import { note } from "../output/print.ts";
import type { Session } from "./session.ts";

const POLL_SECONDS = 0.25;
const CANCEL_TIMEOUT_MS = 10_000;
const BAR_CELLS = 20;

/** Shows a background task's progress on stderr, and returns its result. An interruption cancels the task. */
export async function followTask({ client, signal }: Session, name: string, taskId: string): Promise<unknown> {
  let progress: Progress | undefined;
  const poll = async (): Promise<TaskReport> => {
    for (;;) {
      const report = await client.callTool<TaskReport>("host/task", { taskId, wait: POLL_SECONDS }, { signal });
      const isNews = JSON.stringify(report.progress) !== JSON.stringify(progress);
      progress = report.progress;
      if (isNews && !CAN_ANIMATE) note(progressText(name, progress, false));
      if (report.status !== "working") return report;
    }
  };
  if (!CAN_ANIMATE) note(`${name} is running as task ${printableLine(taskId)}`);
  const report = await whileShowing(() => progressText(name, progress, true), poll()).catch(async (error) => {
    if (!signal.aborted) {
      throw new Error(`Cannot follow task ${taskId}, which may still be running: ${messageOf(error)}`);
    }
    // A host that is stopping, as a temporary one does now, cancels its tasks itself and may refuse.
    const last = await client.callTool<TaskReport>("host/task", { taskId, cancel: true }, {
      timeout: CANCEL_TIMEOUT_MS,
    }).catch(() => undefined);
    if (last === undefined) throw error;
    return last;
  });
  if (report.status === "completed") return report.result;
  if (signal.aborted && report.status === "cancelled") note(`${name} was cancelled`);
  throw new Error(report.error ?? `${name} ended as ${report.status}`);
}

/** `map/render ██████░░░░ 60% Drawing rivers`. */
export function progressText(name: string, reported: Progress | undefined, withBar: boolean): string {
  if (reported === undefined) return `${name} is working`;
  const { progress, total, message } = reported;
  const share = total ? Math.min(1, Math.max(0, progress / total)) : undefined;
  const filled = Math.round((share ?? 0) * BAR_CELLS);
  return printableLine(
    [
      name,
      withBar && share !== undefined && "█".repeat(filled) + "░".repeat(BAR_CELLS - filled),
      share === undefined ? String(progress) : `${Math.floor(share * 100)}% (${progress}/${total})`,
      message,
    ].filter(Boolean).join(" "),
  );
}
