// State and attention are methods of GABP and no tools. A scenario calls them as if they were.
import { argumentReader } from "../service/arguments.ts";
import type { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import type { Service, ToolDescriptor } from "../service/service.ts";
import { describeTool, type OwnSpec, typedTool } from "../service/tool.ts";

const OPTIONAL_TEXT = { type: "string", optional: true } as const;

const METHODS: OwnSpec<[service: Service]>[] = [
  typedTool({
    name: "state/get",
    tags: ["read-only"],
    params: { components: { type: "array", items: { type: "string" }, optional: true }, playerId: OPTIONAL_TEXT },
    run: ({ components, playerId }, call, { state }) => state.get(components, playerId, call),
  }),
  typedTool({
    name: "state/set",
    params: { updates: "object", playerId: OPTIONAL_TEXT },
    async run({ updates, playerId }, call, { state }): Promise<unknown> {
      const change = await state.set(updates, playerId, call);
      if (!change?.errors?.length) return change;
      throw new HostError("failed", change.errors.map(({ field, message }) => `${field}: ${message}`).join("; "));
    },
  }),
  typedTool({
    name: "attention/ack",
    params: { attentionId: OPTIONAL_TEXT },
    async run({ attentionId }, _call, { attention }): Promise<unknown> {
      const id = attentionId ?? (await attention.current())?.attentionId;
      if (id === undefined) throw new HostError("failed", "no attention is open");
      return await attention.acknowledge(id);
    },
  }),
];

/** The service with those methods among its tools. A tool of the same name comes first. */
export function withMethodsAsTools(service: Service): Service {
  const { tools, app, events, resources, state, attention, prompts } = service;
  const methodFor = async (name: string, call: Call): Promise<(typeof METHODS)[number] | undefined> => {
    const method = METHODS.find((each) => each.name === name);
    const listed = method && await call.withInner((inner) => tools.list(inner));
    return listed?.some((tool) => tool.name === name) ? undefined : method;
  };
  return {
    ...{ app, events, resources, state, attention, prompts },
    onChange: (listener) => service.onChange(listener),
    letGameRun: service.letGameRun?.bind(service),
    runFrames: service.runFrames?.bind(service),
    close: () => service.close(),
    tools: {
      ...tools,
      async get(name, call): Promise<ToolDescriptor> {
        const method = await methodFor(name, call);
        return method === undefined ? await tools.get(name, call) : describeTool(method);
      },
      async call(name, args, call): Promise<unknown> {
        const method = await methodFor(name, call);
        if (method === undefined) return await tools.call(name, args, call);
        return await call.race(method.run(argumentReader(method.inputSchema!)(args), call, service));
      },
    },
  };
}
