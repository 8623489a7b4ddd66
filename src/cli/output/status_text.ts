import type { Welcome } from "../../client/descriptors.ts";
import type { GameStatus } from "../../host/game_control.ts";
import type { AttentionItem } from "../../service/service.ts";
import { printable, printableLine } from "../../text/printable.ts";
import { count } from "../../text/wording.ts";
import { columns } from "./layout.ts";
import { style } from "./style.ts";
import { colouredJson } from "./value_text.ts";

/** The result of `host/status`. */
export interface HostStatus {
  game: GameStatus;
  attention?: AttentionItem | null;
  tools: number;
  tasks: { taskId: string; status: string }[];
  manifestError?: string;
  clients?: number;
  host: { version: string; uptimeSeconds: number };
}

/** What `status` has found. Only a gabp-host reports the parts of `HostStatus` other than `tools` and `attention`. */
export interface ServerStatus extends Partial<HostStatus> {
  app: Welcome["app"];
  address: string;
  server?: Welcome["serverInfo"];
  channels: string[];
  state?: Record<string, unknown>;
  stateError?: string;
}

/** `Crypt 1.2`. */
export function appText({ name, version }: Welcome["app"]): string {
  return printableLine(version === "unknown" ? name : `${name} ${version}`);
}

/** `ready (process 4242)`, `exited with code 1`. */
export function gameText({ state, pid, exitCode, signal, killed }: GameStatus): string {
  if (state === "none") return "not launched by this host";
  if (state === "idle") return "not launched yet";
  if (killed) return "stopped, but it had to be killed";
  if (state === "exited") {
    return signal ? `exited on ${signal}` : `exited${exitCode === undefined ? "" : ` with code ${exitCode}`}`;
  }
  return state === "stopped" || pid === undefined ? state : `${state} (process ${pid})`;
}

export function statusText(status: ServerStatus, acknowledge: string): string {
  const { app, address, server, game, host, clients, tools, channels, tasks, manifestError, attention } = status;
  const serverName = [server?.name, server?.version].filter(Boolean).join(" ");
  const working = tasks?.filter((task) => task.status === "working") ?? [];
  const paint = game?.state === "ready"
    ? style.green
    : game?.state === "exited" || game?.killed
    ? style.red
    : style.yellow;
  const rows = Object.entries({
    Server: printableLine(
      [
        serverName ? `${serverName} on ${address}` : address,
        host && `up ${uptime(host.uptimeSeconds)}`,
        clients !== undefined && count(clients - 1, "other client"),
      ].filter(Boolean).join(", "),
    ),
    Game: game && (game.state === "none" ? gameText(game) : paint(printableLine(gameText(game)))) +
        (game.launches > 1 ? `, launched ${game.launches} times` : ""),
    Adapters: printableLine(game?.adapters.join(", ") ?? ""),
    Tools: tools !== undefined && String(tools),
    Channels: printableLine(channels.join(", ")),
    Tasks: working.map(({ taskId }) => `${printableLine(taskId)} is working`).join("\n"),
    Manifest: manifestError && `${style.red("not reloaded")}\n${printable(manifestError)}`,
    Attention: attention === null ? "none" : attention && attentionText(attention, acknowledge),
    State: stateText(status),
  }).flatMap(([label, text]) => text ? [[style.dim(label), text]] : []);
  return `${style.bold(appText(app))}\n${columns(rows)}`;
}

function stateText({ state, stateError }: ServerStatus): string | undefined {
  if (stateError !== undefined) return style.red(printableLine(stateError));
  const lines = Object.entries(state ?? {}).map(([name, value]) => `${printableLine(name)}: ${colouredJson(value)}`);
  return lines.join("\n") || (state && "none");
}

function attentionText({ severity, blocking, summary, sample }: AttentionItem, acknowledge: string): string {
  const paint = severity === "error" || severity === "fatal" ? style.red : style.yellow;
  const others = (sample ?? []).filter((it) => it.message !== summary || it.repeatCount > 1);
  return [
    `${paint(printableLine(severity) + (blocking ? ", blocking" : ""))}: ${printableLine(summary)}`,
    ...others.map(({ repeatCount, message }) => printableLine(`${repeatCount} × ${message}`)),
    style.dim(`To acknowledge it: ${acknowledge}`),
  ].join("\n");
}

function uptime(seconds: number): string {
  const [minutes, hours, days] = [60, 3600, 86_400].map((unit) => Math.floor(seconds / unit));
  if (days > 0) return `${days}d ${hours % 24}h`;
  if (hours > 0) return `${hours}h ${minutes % 60}m`;
  return minutes > 0 ? `${minutes}m ${seconds % 60}s` : `${seconds}s`;
}
