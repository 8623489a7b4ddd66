import * as values from "../actions/checks.ts";
import { type Params, paramsSchema } from "../schema/json_schema.ts";
import { type Problem, problem, stringsIn } from "../schema/problem.ts";
import type { Path } from "../schema/violations.ts";
import { isReservedChannel, isReservedTool } from "../service/names.ts";
import { isVariable, parseTemplate } from "../text/template.ts";
import { isUriOrTemplate, templateVariables } from "../text/uri_template.ts";
import { entriesOf, paramsInput } from "./entries.ts";
import type { EventEntry, ManifestData, PromptEntry, ResourceEntry, StateEntry, ToolEntry } from "./manifest.ts";

/** What is wrong with the tools, events, resources, state and prompts, apart from their actions. */
export function entryProblems({ tools, events, resources, state, prompts }: ManifestData): Problem[] {
  return [
    ...entriesOf(tools).flatMap(([name, tool]) => toolProblems(name, tool)),
    ...entriesOf(events).flatMap(([name, event]) => eventProblems(name, event)),
    ...entriesOf(resources).flatMap(([uri, resource]) => resourceProblems(uri, resource)),
    ...entriesOf(state).flatMap(([name, component]) => stateProblems(name, component)),
    ...entriesOf(prompts).flatMap(([name, prompt]) => promptProblems(name, prompt)),
  ];
}

function paramsProblems(path: Path, params: Params | undefined): Problem[] {
  return params === undefined ? [] : values.schemaProblems([...path, "params"], paramsSchema(params), []);
}

function toolProblems(name: string, tool: ToolEntry): Problem[] {
  const path = ["tools", name];
  return [
    ...isReservedTool(name)
      ? [problem(path, `is under "host/", which is the host's own: choose another first word`)]
      : [],
    ...values.clashProblems(path, tool, "params", "input_schema"),
    ...paramsProblems(path, tool.params),
    ...values.schemaProblems([...path, "input_schema"], tool.input_schema),
  ];
}

function eventProblems(name: string, event: EventEntry): Problem[] {
  const path = ["events", name];
  const needingMatch = "match" in event ? [] : ["file", "attention"].filter((key) => key in event);
  return [
    ...isReservedChannel(name) ? [problem(path, "is one of the host's own channels: choose another name")] : [],
    ...needingMatch.map((key) => problem([...path, key], "needs a pattern: add match")),
    ...values.patternProblems([...path, "match"], event.match),
    ...values.filePathProblems([...path, "file"], event.file),
    ..."encoding" in event && !("file" in event)
      ? [problem([...path, "encoding"], "is that of a file: add file, or set game.encoding")]
      : values.encodingProblems([...path, "encoding"], (event as { encoding?: string }).encoding),
  ];
}

function resourceProblems(uri: string, resource: ResourceEntry): Problem[] {
  const path = ["resources", uri];
  if (!isUriOrTemplate(uri)) {
    const examples = `"gabp://game/config", or with single braces "gabp://game/saves/{name}"`;
    return [problem(path, `is not a URI: write it in ASCII without spaces, as in ${examples}`)];
  }
  const variables = templateVariables(uri).map(({ name }) => name);
  return [
    ...Object.keys(resource.params ?? {}).filter((name) => !variables.includes(name))
      .map((name) => problem([...path, "params", name], `is not in the URI: put {${name}} there`)),
    ...paramsProblems(path, resource.params),
  ];
}

function stateProblems(name: string, component: StateEntry): Problem[] {
  const path = ["state", name];
  if (!("get" in component || "set" in component)) return [problem(path, "does nothing: add get, set or both")];
  return values.schemaProblems([...path, "schema"], component.schema);
}

function promptProblems(name: string, prompt: PromptEntry): Problem[] {
  const path = ["prompts", name];
  const { text, messages = [], params } = prompt;
  return [
    ..."text" in prompt || "messages" in prompt ? [] : [problem(path, "says nothing: add text")],
    ...values.clashProblems(path, prompt, "text", "messages"),
    ...messages.flatMap((message, position) =>
      "text" in message === "resource" in message
        ? [problem([...path, "messages", position], "must have either text or resource")]
        : []
    ),
    ...paramsProblems(path, params),
    ...values.placeholderProblems(path, { text, messages }, paramsInput(prompt)),
    ...stringsIn({ text, messages }, path).filter((it) => parseTemplate(it.text).some(isVariable))
      .map((it) => problem(it.path, "would show an environment variable to the agent: remove {{env.…}}")),
  ];
}
