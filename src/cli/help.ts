import { VERSION } from "../version.ts";
import type { Command } from "./command.ts";
import { COMMANDS } from "./commands.ts";
import { columns, paragraphs, terminalWidth, wrap } from "./output/layout.ts";
import { style } from "./output/style.ts";

const WIDEST_PROSE = 120;

export function overview(): string {
  return paragraphs(
    wrap(`${style.bold(`gabp-host ${VERSION}`)}: lets an AI agent see and drive a game, over GABP and MCP`),
    `${style.bold("Usage:")} gabp-host [COMMAND] [FLAGS]`,
    `${style.bold("Commands:")}\n${columns([...COMMANDS].map(([name, { summary }]) => [style.cyan(name), summary]))}`,
    examplesOf(["gabp-host demo", "gabp-host init", "gabp-host call hello/greet name=Ada --manifest gabp.toml"]),
    wrap(`"gabp-host COMMAND --help" tells more, and "gabp-host --version" prints the version.`),
  );
}

export function commandHelp(name: string, { usage, details, flags, examples }: Command): string {
  const rows = Object.entries(flags)
    .map(([flag, { value, help }]) => [style.cyan(`--${flag}`) + (value ? ` ${value}` : ""), help]);
  return paragraphs(
    `${COMMANDS.get(name)!.summary}.`,
    `${style.bold("Usage:")} gabp-host ${name} ${usage}`.trim(),
    details && wrap(details, Math.min(terminalWidth(), WIDEST_PROSE)),
    rows.length > 0 && `${style.bold("Flags:")}\n${columns(rows)}`,
    examplesOf(examples),
  );
}

function examplesOf(examples: string[]): string {
  return [style.bold(examples.length > 1 ? "Examples:" : "Example:"), ...examples].join("\n  ");
}
