// The inside of an engine's game, for the page. These reads run no frame, and leave no record.
import type { Arguments } from "../service/call.ts";
import { isObject, type JsonObject } from "../text/json.ts";
import { printableLine } from "../text/printable.ts";
import { count, messageOf } from "../text/wording.ts";
import type { EngineView, Listing, NamedValue, NodeView } from "./messages.ts";
import type { Tab } from "./tab.ts";
import { type Hide, shortJson } from "./values.ts";
import { watching } from "./watching.ts";

export const MOST_OPEN_NODES = 30;
const MOST_VALUES = 200;
const LONGEST_VALUE = 1000;
/** A longer one may have been cut, and its row opens to show more. */
const SHORT_VALUE = 40;
const WATCH = "watch";

export async function engineView(tab: Tab, match: string, open: string[]): Promise<EngineView> {
  const watch = await watchOf(tab);
  if (!isOwnLook(tab, "engine/tree")) return { watch, listings: [] };
  const top = await listing(tab, match === "" ? { depth: 1 } : { match });
  const listings: Listing[] = [];
  for (const path of open) listings.push(await listing(tab, { path, depth: 1 }));
  return { watch, top, listings };
}

/** A manifest or an adapter may have a tool of such a name that does more than look. */
function isOwnLook(tab: Tab, name: string): boolean {
  return tab.tool(name)?.tags?.includes("read-only") === true;
}

async function watchOf({ service: { state }, overview }: Tab): Promise<EngineView["watch"]> {
  const hide = overview.withoutSecrets;
  try {
    if (!(await state.list(watching())).includes(WATCH) || overview.movesGame(WATCH)) return undefined;
    const { [WATCH]: all } = await state.get([WATCH], undefined, watching());
    return { values: namedValues(all, hide) };
  } catch (error) {
    return { values: [], note: hide(messageOf(error)) };
  }
}

async function listing(tab: Tab, args: Arguments): Promise<Listing> {
  const hide = tab.overview.withoutSecrets;
  const look = (tool: string, args: Arguments): Promise<JsonObject> =>
    tab.service.tools.call(tool, args, watching()) as Promise<JsonObject>;
  try {
    const { nodes, omitted, hint } = await look("engine/tree", args);
    const all = Array.isArray(nodes) ? nodes.filter(isObject) : [];
    // The children of a table are its values. Those of a Godot node are nodes, and its variables are in none of them.
    const isTold = args.path === undefined || all.some((node) => "value" in node) || !isOwnLook(tab, "engine/get");
    const own = isTold ? undefined : await look("engine/get", { path: args.path });
    const names = new Set(all.map(({ path }) => String(path).slice(String(args.path).length + 1)));
    const left = omitted ? `${omitted} more are left out` : hint && "The game is too large to go through";
    return {
      nodes: all.map((node) => nodeView(node, hide)),
      values: own && namedValues(besidesRow(own.value), hide).filter(({ name }) => !names.has(name)),
      note: left ? `${left}. A narrower search may find what you want.` : undefined,
    };
  } catch (error) {
    return { nodes: [], note: hide(messageOf(error)) };
  }
}

/** A node's value without what its row says already. */
function besidesRow(value: unknown): unknown {
  if (!isObject(value) || !["type", "name", "children"].every((key) => key in value)) return value;
  const { type: _type, name: _name, children: _children, ...others } = value;
  return others;
}

function namedValues(value: unknown, hide: Hide): NamedValue[] {
  const entries = isObject(value) ? Object.entries(value).slice(0, MOST_VALUES) : [["", value] as const];
  return entries.map(([name, part]) => ({
    name: printableLine(hide(name)),
    json: shortJson(part, hide, LONGEST_VALUE),
  }));
}

function nodeView({ path, type, value, text, box, children, hidden, disabled }: JsonObject, hide: Hide): NodeView {
  const facts = [
    hidden && "hidden",
    disabled && "disabled",
    Array.isArray(box) && `${box[2]} × ${box[3]} at ${box[0]}, ${box[1]}`,
    typeof children === "number" && children > 0 && count(children, "part"),
  ];
  const shown = value === undefined ? text : value;
  return {
    path: hide(String(path)),
    type: printableLine(hide(String(type))),
    json: shown === undefined ? undefined : shortJson(shown, hide),
    isLeaf: value !== undefined && !children && String(value).length < SHORT_VALUE,
    facts: facts.filter(Boolean).join(" · "),
  };
}
