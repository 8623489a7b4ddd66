// State and attention are methods of GABP and no tools. A scenario calls them as if they were.
import { type Params, paramsSchema } from "../schema/json_schema.ts";
import { argumentReader } from "../service/arguments.ts";
import type { Arguments, Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import type { Service, ToolDescriptor } from "../service/service.ts";
import { type JsonObject, own } from "../text/json.ts";

interface Method {
  params: Params;
  tags?: string[];
  run(service: Service, args: Arguments, call: Call): Promise<unknown>;
}

const OPTIONAL_TEXT = { type: "string", optional: true };

const METHODS: Record<string, Method> = {
  "state/get": {
    params: { components: { type: "array", items: { type: "string" }, optional: true }, playerId: OPTIONAL_TEXT },
    tags: ["read-only"],
    run: ({ state }, { components, playerId }, call) =>
      state.get(components as string[] | undefined, playerId as string | undefined, call),
  },
  "state/set": {
    params: { updates: "object", playerId: OPTIONAL_TEXT },
    async run({ state }, { updates, playerId }, call): Promise<unknown> {
      const change = await state.set(updates as JsonObject, playerId as string | undefined, call);
      if (!change?.errors?.length) return change;
      throw new HostError("failed", change.errors.map(({ field, message }) => `${field}: ${message}`).join("; "));
    },
  },
  "attention/ack": {
    params: { attentionId: OPTIONAL_TEXT },
    async run({ attention }, { attentionId }): Promise<unknown> {
      const id = attentionId as string | undefined ?? (await attention.current())?.attentionId;
      if (id === undefined) throw new HostError("failed", "no attention is open");
      return await attention.acknowledge(id);
    },
  },
};

/** The service with those methods among its tools. A tool of the same name comes first. */
export function withMethodsAsTools(service: Service): Service {
  const { tools, app, events, resources, state, attention, prompts } = service;
  const methodFor = async (name: string, call: Call): Promise<Method | undefined> => {
    const listed = await call.withInner((inner) => tools.list(inner));
    return listed.some((tool) => tool.name === name) ? undefined : METHODS[name];
  };
  return {
    ...{ app, events, resources, state, attention, prompts },
    onChange: (listener) => service.onChange(listener),
    close: () => service.close(),
    tools: {
      ...tools,
      async get(name, call): Promise<ToolDescriptor> {
        const method = own(METHODS, name) && await methodFor(name, call);
        if (method === undefined) return await tools.get(name, call);
        const { params, tags } = method;
        return { name, title: name, description: "", inputSchema: paramsSchema(params), outputSchema: {}, tags };
      },
      async call(name, args, call): Promise<unknown> {
        const method = own(METHODS, name) && await methodFor(name, call);
        if (method === undefined) return await tools.call(name, args, call);
        return await call.race(method.run(service, argumentReader(paramsSchema(method.params))(args), call));
      },
    },
  };
}
