import { typesOf } from "../schema/json_schema.ts";
import { type Parameter, parametersOf } from "../schema/parameters.ts";
import { Call } from "../service/call.ts";
import { isReservedChannel, isReservedTool } from "../service/names.ts";
import type { Service, ToolDescriptor } from "../service/service.ts";
import { plainTags } from "../service/traits.ts";
import { printable } from "../text/printable.ts";
import { listOf, shorten } from "../text/wording.ts";
import { ACKNOWLEDGE } from "./attention_gate.ts";
import { instructions } from "./instructions.ts";
import { stateUri } from "./state_uri.ts";
import { mcpName, ToolNames } from "./tool_names.ts";

// The limits of the Agent Skills format.
const LONGEST_NAME = 64;
const LONGEST_DESCRIPTION = 1000;
const CONSTRAINTS = ["default", "minimum", "maximum", "minLength", "maxLength", "pattern"];

const HABITS: Record<string, string> = {
  "host/status": "Begin with `host_status`: it tells whether the game runs, and gives a cursor.",
  "host/wait": "To see what an action led to, take a cursor first, act, and pass the cursor to `host_wait`.",
  "host/logs": "When something fails, read the game's output with `host_logs`.",
  "host/game": "After changing a mod or a setting, restart the game with `host_game`.",
  "host/task": "A tool tagged `background` returns a `taskId`: follow it with `host_task`.",
};

/** For the screen tools of a host that can read. Each goes with a tool, which a role may not have. */
const SCREEN_HABITS: Record<string, string> = {
  "screen/read":
    "Look once to learn the layout. After that, read: `screen_read`, or `read: true, look: false` on any " +
    "input, gives the text without a picture.",
  "screen/click": 'Point by text: `screen_click {"text": "Options"}` waits for the label, and finds it wherever it is.',
  "screen/wait":
    'Never guess a sleep. Give the input `wait: {"text": "Level 1"}`, or `{"text": "Loading", "gone": true}`.',
  "screen/play": "For moves that overlap or need exact times, give `screen_play` a timeline.",
  "engine/tree": 'Find a value with `engine_tree {"match": "player"}`, and read it by its path with `engine_get`.',
  "engine/step":
    "`engine_step` holds keys for an exact number of frames, or until a value is reached, and costs no picture.",
  "host/batch": 'Send the steps that you are sure of in one `host_batch`, with `pictures: "last"`.',
};

/** A `SKILL.md` that tells an agent how to drive this game. It holds only what the service's client may use. */
export async function skillFile(service: Service): Promise<string> {
  const game = oneLine(service.app.name);
  const { tools: byName, clashes } = new ToolNames(await service.tools.list(new Call()));
  if (clashes.size > 0) throw new Error([...clashes.values()].join("\n"));
  const tools = [...byName.values()];
  const own = tools.filter(({ name }) => !isReservedTool(name));
  const resources = [
    ...await service.resources.list(new Call()),
    ...await service.resources.templates(new Call()),
    ...(await service.state.list(new Call())).map((name) => ({ uri: stateUri(name), description: "State, as JSON." })),
  ];
  const channels = (await service.events.list(new Call())).filter(({ name }) => !isReservedChannel(name));
  const prompts = await service.prompts.list(new Call());
  const habits = Object.entries({ ...HABITS, ...byName.has(mcpName("screen/read")) && SCREEN_HABITS })
    .filter(([name]) => byName.has(mcpName(name))).map(([, habit]) => `- ${habit}`);
  if (service.attention.isAllowed) {
    habits.push(
      `- An error in the game holds back most tools. Read its summary, then call \`${mcpName(ACKNOWLEDGE.name)}\`.`,
    );
  }
  // Adapters choose names and descriptions, and the file is often shown in a terminal.
  return printable([
    frontMatter(game, own),
    `# ${game}`,
    instructions(game),
    "Without MCP, run `gabp-host call NAME key=value` with the name in brackets, and `gabp-host read URI`.",
    ...section("How to work", habits, "\n"),
    ...section("Tools", own.map(describeTool), "\n\n"),
    ...section("Events", channels.map(({ name, description }) => item(name, description)), "\n"),
    ...section("Resources", resources.map(({ uri, description }) => item(uri, description)), "\n"),
    ...section("Prompts", prompts.map(({ name, description }) => item(name, description)), "\n"),
    ...section("Built-in tools", tools.filter(({ name }) => isReservedTool(name)).map(describeTool), "\n\n"),
  ].join("\n\n"));
}

function frontMatter(game: string, tools: ToolDescriptor[]): string {
  const words = game.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().match(/[a-z0-9]+/g) ?? ["game"];
  const name = words.join("-").slice(0, LONGEST_NAME).replace(/-$/, "");
  const topics = [...new Set(tools.map((tool) => tool.name.split("/")[0]))];
  const description = `See and drive ${game} through gabp-host. Use it to play, test, debug or run ${game}.` +
    (topics.length > 0 ? ` Its tools cover ${listOf(topics, "and")}.` : "");
  // A JSON string is a YAML string, whatever the game is called.
  const text = JSON.stringify(shorten(description, LONGEST_DESCRIPTION));
  return `---\nname: ${/^[a-z]/.test(name) ? name : `"${name}"`}\ndescription: ${text}\n---`;
}

function section(title: string, entries: string[], separator: string): string[] {
  return entries.length === 0 ? [] : [`## ${title}`, entries.join(separator)];
}

function describeTool({ name, title, description, inputSchema, tags: allTags }: ToolDescriptor): string {
  const tags = plainTags(allTags);
  const params = parametersOf(inputSchema).map(describeParam);
  const summary = oneLine(description || title) + (tags.length > 0 ? ` Tags: ${oneLine(tags.join(", "))}.` : "");
  return [`### \`${mcpName(name)}\` (${name})`, summary, params.join("\n")].filter(Boolean).join("\n\n");
}

function describeParam({ name, schema, isRequired }: Parameter): string {
  const kind = schema.enum?.map((choice) => JSON.stringify(choice)) ?? typesOf(schema);
  const facts = [
    listOf(kind, "or") || "any value",
    isRequired ? "required" : "optional",
    ...CONSTRAINTS.filter((key) => schema[key] !== undefined).map((key) => `${key} \`${JSON.stringify(schema[key])}\``),
  ];
  return item(name, schema.description, ` (${facts.join(", ")})`);
}

function item(name: string, description: string | undefined, facts = ""): string {
  return oneLine(`- \`${name}\`${facts}${description ? `: ${description}` : ""}`);
}

function oneLine(text: string): string {
  return text.replace(/\s+/g, " ").trim();
}
