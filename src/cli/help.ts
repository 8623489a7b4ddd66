import { VERSION } from "../version.ts";
import type { Command } from "./command.ts";
import { COMMANDS } from "./commands.ts";

export function overview(): string {
  return [
    `gabp-host ${VERSION}: lets an AI agent see and drive a game, over GABP and MCP`,
    "Usage: gabp-host [COMMAND] [FLAGS]",
    `Commands:\n${columns([...COMMANDS].map(([name, { summary }]) => [name, summary]))}`,
    "Example:\n  gabp-host demo",
    `"gabp-host COMMAND --help" tells more, and "gabp-host --version" prints the version.`,
  ].join("\n\n");
}

export function commandHelp(name: string, { usage, details, flags, examples }: Command): string {
  const rows = Object.entries(flags).map(([flag, { value, help }]) => [`--${flag}${value ? ` ${value}` : ""}`, help]);
  return [
    `${COMMANDS.get(name)!.summary}.`,
    `Usage: gabp-host ${name} ${usage}`.trim(),
    details,
    rows.length > 0 && `Flags:\n${columns(rows)}`,
    `Example${examples.length > 1 ? "s" : ""}:\n${examples.map((example) => `  ${example}`).join("\n")}`,
  ].filter(Boolean).join("\n\n");
}

function columns(rows: string[][]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join("\n");
}
