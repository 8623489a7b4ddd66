import { clashProblems, oneLineProblems, patternProblems } from "../actions/checks.ts";
import type { JsonSchema } from "../schema/json_schema.ts";
import { type Problem, problem } from "../schema/problem.ts";
import type { Path } from "../schema/violations.ts";
import { argumentReader } from "../service/arguments.ts";
import { HostError } from "../service/host_error.ts";
import type { JsonObject } from "../text/json.ts";
import { advice } from "../text/suggest.ts";
import { messageOf, quote } from "../text/wording.ts";
import { entriesOf, stopEntries, toolInput } from "./entries.ts";
import type { ManifestData, StopEntry, ToolCall } from "./manifest.ts";

/** What is wrong with `game.ready` and `game.stop`. The actions among the steps are checked as all actions are. */
export function lifeCycleProblems(manifest: ManifestData): Problem[] {
  return [
    ...readyProblems(manifest),
    ...stopEntries(manifest.game).flatMap(({ path, entry }) =>
      typeof entry === "string" ? oneLineProblems(path, entry) : stepProblems(path, entry, manifest)
    ),
  ];
}

function readyProblems(manifest: ManifestData): Problem[] {
  const path = ["game", "ready"];
  const ready = manifest.game?.ready;
  if (typeof ready !== "object") return patternProblems(path, ready);
  if (!("port" in ready || "call" in ready)) return [problem(path, "is empty: add port or call")];
  const tool = ready.call === undefined ? undefined : manifest.tools?.[ready.call];
  const mayChange = tool !== undefined && !tool.game && !("tags" in tool && (tool.tags?.includes("read-only") ?? true));
  return [
    ...clashProblems(path, ready, "port", "call"),
    ...callProblems(path, ready, manifest),
    ...mayChange
      ? [problem([...path, "call"], `is repeated until it succeeds: give ${ready.call} tags = ["read-only"], if it is`)]
      : [],
  ];
}

function stepProblems(path: Path, entry: StopEntry, manifest: ManifestData): Problem[] {
  const own = "signal" in entry ? ["signal"] : "call" in entry ? ["call", "args", "timeout"] : undefined;
  const others = Object.entries(entry).filter(([key, value]) => own && !own.includes(key) && value !== undefined);
  return [
    ...others.map(([key]) => problem([...path, key], `cannot stand beside ${own![0]}: make game.stop a list of steps`)),
    ...entry.game ? [problem([...path, "game"], `needs the tool's name: write { call = "a/b" }`)] : [],
    ..."signal" in entry ? [] : callProblems(path, entry, manifest),
  ];
}

function callProblems(path: Path, entry: ToolCall, manifest: ManifestData): Problem[] {
  const { call: name, args } = entry;
  if (!("call" in entry) && args !== undefined) {
    return [problem([...path, "args"], "applies only to a call: remove it")];
  }
  if (name === undefined) return [];
  if (name === "host/game") return [problem([...path, "call"], "would wait for itself: name another tool")];
  const { tools = {}, game, adapters } = manifest;
  const tool = tools[name];
  if (tool === undefined) {
    const mayComeLater = name in tools || /^(host|screen)\//.test(name) || game?.adapter || adapters !== undefined ||
      ("engine" in manifest && name.startsWith("engine/")) || entriesOf(tools).some(([, it]) => it.game);
    const fix = advice(name, Object.keys(tools), "add it to [tools], or set game.adapter = true");
    return mayComeLater ? [] : [problem([...path, "call"], `names ${quote(name)}, which is no tool: ${fix}`)];
  }
  if (tool.game || ("args" in entry && args === undefined)) return [];
  return argumentProblems([...path, args === undefined ? "call" : "args"], toolInput(tool), args ?? {});
}

function argumentProblems(path: Path, input: JsonSchema, args: JsonObject): Problem[] {
  try {
    argumentReader(input)(structuredClone(args));
    return [];
  } catch (error) {
    // A schema that cannot be applied is reported where it stands.
    return error instanceof HostError ? [problem(path, `does not suit the tool: ${messageOf(error)}`)] : [];
  }
}
