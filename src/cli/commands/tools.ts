import type { ToolDescriptor } from "../../service/service.ts";
import { globMatcher } from "../../text/glob.ts";
import { advice } from "../../text/suggest.ts";
import { count, quote } from "../../text/wording.ts";
import { noteAbsentGame } from "../client/host_status.ts";
import { CLIENT_FLAGS, inSession, TEMPORARY_HOST_FLAGS } from "../client/session.ts";
import type { Command } from "../command.ts";
import { commandLine } from "../command_line.ts";
import { whileShowing } from "../output/activity.ts";
import { paragraphs } from "../output/layout.ts";
import { note, print, printJson } from "../output/print.ts";
import { appText } from "../output/status_text.ts";
import { noteStyle, style } from "../output/style.ts";
import { toolInFull, toolList } from "../output/tool_text.ts";

export const command: Command = {
  usage: "[NAME or PATTERN]",
  details: "With a name, shows that tool in full. A pattern such as 'world/*', or just world, narrows the list.",
  flags: { tag: { value: "TAG", help: "List only the tools with this tag" }, ...TEMPORARY_HOST_FLAGS, ...CLIENT_FLAGS },
  words: { least: 0, most: 1 },
  takesGame: true,
  examples: ["gabp-host tools", "gabp-host tools world/spawn", "gabp-host tools --manifest gabp.toml --json"],

  run: (invocation) =>
    inSession(invocation, { temporaryAs: "tools" }, async (session) => {
      const { client, signal, serverWords } = session;
      const [name] = invocation.words;
      const all = await whileShowing(() => "Waiting for the tools", client.listTools(undefined, { signal }));
      const named = all.find((tool) => tool.name === name);
      if (named !== undefined) {
        return await (invocation.has("json") ? printJson(named) : print(toolInFull(named, serverWords)));
      }

      await noteAbsentGame(session);
      const tools = narrowed(all, name, invocation.text("tag"));
      if (invocation.has("json")) return await printJson(tools);
      const amount = `${tools.length < all.length ? `${tools.length} of ` : ""}${count(all.length, "tool")}`;
      await print(paragraphs(style.bold(`${appText(client.welcome.app)}: ${amount}`), toolList(tools)));
      if (tools.length > 0 && Deno.stdout.isTerminal()) {
        note(noteStyle.dim(`\nFor one tool in full: ${commandLine("tools", "NAME", ...serverWords)}`));
      }
    }),
};

function narrowed(all: ToolDescriptor[], pattern: string | undefined, tag: string | undefined): ToolDescriptor[] {
  const tagged = all.filter(({ tags }) => tag === undefined || tags?.includes(tag));
  if (pattern === undefined) return tagged;
  const matches = globMatcher(pattern);
  const isMeant = ({ name }: ToolDescriptor): boolean => matches(name) || name.startsWith(pattern.replace(/\/?$/, "/"));
  if (all.some(isMeant)) return tagged.filter(isMeant);
  const fix = advice(pattern, all.map(({ name }) => name), "list the tools to see what there is");
  throw new Error(`There is no tool ${quote(pattern)}: ${fix}`);
}
