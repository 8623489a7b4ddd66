import { requiredManifest } from "../../app/manifest_choice.ts";
import { defaultEntryName, longMcpNames } from "../../app/mcp_names.ts";
import { variablesIn } from "../../manifest/environment.ts";
import { appOf } from "../../manifest/load.ts";
import { shellWord } from "../../system/process/shell_word.ts";
import { selfCommand } from "../../system/runtime.ts";
import { own } from "../../text/json.ts";
import { printableJson } from "../../text/printable.ts";
import { advice } from "../../text/suggest.ts";
import { listOf, quote } from "../../text/wording.ts";
import { type Command, UsageError } from "../command.ts";
import { MANIFEST_FLAG, manifestChoice } from "../manifest_choice.ts";
import { note, print } from "../output/print.ts";

/** How a client starts this game's host. Every path is absolute, since the client runs elsewhere. */
interface Launch {
  id: string;
  name: string;
  folder: string;
  command: string;
  args: string[];
}

interface Client {
  runs: "serve" | "mcp";
  settings(launch: Launch): unknown;
  where(launch: Launch): string;
}

const WHOLE_FILE = "If there is no such file, create it with all of the above.";

const CLIENTS: Record<string, Client> = {
  gabs: {
    runs: "serve",
    settings: ({ id, name, folder, command, args }) => ({
      version: "1.0",
      games: { [id]: { id, name, launchMode: "DirectPath", target: command, args, workingDir: folder } },
    }),
    where: ({ id }) =>
      `Add the entry to "games" in ~/.gabs/config.json. ${WHOLE_FILE}\nThen check it:\n  gabs games doctor ${id}`,
  },
  claude: {
    runs: "mcp",
    settings: ({ id, command, args }) => ({ mcpServers: { [id]: { command, args } } }),
    where: ({ id, command, args }) =>
      `Add the entry to "mcpServers" in your project's .mcp.json (Claude Code), or in claude_desktop_config.json ` +
      `(Claude Desktop). Or, for Claude Code, type:\n  claude mcp add ${id} -- ${
        [command, ...args].map((word) => shellWord(word)).join(" ")
      }`,
  },
  vscode: {
    runs: "mcp",
    settings: ({ id, command, args }) => ({ servers: { [id]: { type: "stdio", command, args } } }),
    where: () => `Add the entry to "servers" in your workspace's .vscode/mcp.json. ${WHOLE_FILE}`,
  },
  cursor: {
    runs: "mcp",
    settings: ({ id, command, args }) => ({ mcpServers: { [id]: { type: "stdio", command, args } } }),
    where: () =>
      `Add the entry to "mcpServers" in your project's .cursor/mcp.json, or in ~/.cursor/mcp.json. ${WHOLE_FILE}`,
  },
};

export const command: Command = {
  usage: Object.keys(CLIENTS).join("|"),
  details: "The JSON goes to stdout, and where to put it to stderr. No file is changed.",
  flags: {
    manifest: MANIFEST_FLAG,
    name: { value: "ID", help: "The entry's name. Default: made from app.name" },
  },
  words: { least: 1, most: 1 },
  examples: ["gabp-host config gabs", "gabp-host config claude --manifest servers/lobby.toml --name lobby"],

  async run(invocation): Promise<number> {
    const [word] = invocation.words;
    const client = own(CLIENTS, word.toLowerCase());
    if (client === undefined) {
      throw new UsageError(`Unknown client ${quote(word)}: ${advice(word, Object.keys(CLIENTS), "")}`);
    }
    const { manifest } = await requiredManifest(manifestChoice(invocation));
    const { name } = appOf(manifest);
    const id = invocation.text("name") ?? defaultEntryName(manifest);
    if (!/^\w[\w-]*$/.test(id)) throw new UsageError(`--name takes letters, digits, "-" and "_", got ${quote(id)}`);
    const [command, ...args] = [...selfCommand(), client.runs, "--manifest", manifest.path!];
    const launch = { id, name, folder: manifest.folder, command, args };

    await print(printableJson(client.settings(launch), 2));
    note(`\n${client.where(launch)}`);
    const variables = [...new Set(variablesIn(manifest).map(({ variable }) => variable))]
      .filter((name) => !manifest.variables?.has(name));
    if (variables.length > 0) {
      note(
        `The manifest needs ${listOf(variables, "and")}: add an "env" object to the entry, or name a file under [env].`,
      );
    }
    if (client.runs === "mcp") { for (const { message } of longMcpNames(manifest, id)) note(`Warning: ${message}`); }
    return 0;
  },
};
