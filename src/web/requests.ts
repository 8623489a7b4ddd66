import { createChecker } from "../schema/checker.ts";
import { type Params, paramsSchema } from "../schema/json_schema.ts";
import { describeViolations } from "../schema/violations.ts";
import { HostError } from "../service/host_error.ts";
import { own } from "../text/json.ts";
import { printable } from "../text/printable.ts";
import { quote } from "../text/wording.ts";
import { engineView, MOST_OPEN_NODES } from "./engine_view.ts";
import type { CallDetail, Requests } from "./messages.ts";
import { Pace } from "./pace.ts";
import { draftOf, PageRecordings } from "./recordings.ts";
import type { Tab } from "./tab.ts";
import { updateFor } from "./update.ts";
import { valueView } from "./values.ts";

type Served = Exclude<keyof Requests, "leave">;
type Routes = {
  [Name in Served]: {
    params: Params;
    serve(params: Parameters<Requests[Name]>[0], tab: Tab): Promise<ReturnType<Requests[Name]>>;
  };
};

const TEXT = { type: "string", optional: true };
const FLAG = { type: "boolean", optional: true };
const OBJECT = { type: "object", optional: true };

/** Returns the function that answers a page's request by its name. It rejects with a `HostError`. */
export function requestServer(): (name: string, params: unknown, tab: Tab) => Promise<unknown> {
  const checked = Object.fromEntries(
    Object.entries(routes()).map((
      [name, it],
    ) => [name, { serve: it.serve, check: createChecker(paramsSchema(it.params)) }]),
  );
  return (name, params, tab) => {
    const route = own(checked, name);
    if (route === undefined) throw new HostError("bad-arguments", `There is no request ${quote(name)}`);
    const violations = route.check(params);
    if (violations.length === 0) return route.serve(params as never, tab);
    throw new HostError("bad-arguments", `Cannot serve ${name}: ${describeViolations(violations, "param")}`);
  };
}

function routes(): Routes {
  const pace = new Pace();
  const recordings = new PageRecordings();
  /** For work that grows with what has happened: it gets a tenth of the host's time at most. */
  const paced = <T>(work: () => Promise<T>): Promise<T> => pace.run(work, (tookMs) => 9 * tookMs);
  return {
    update: {
      params: {
        hostId: TEXT,
        toolsVersion: TEXT,
        logCursor: "integer",
        search: "string",
        eventCursor: "integer",
        eventSearch: TEXT,
        lastCallId: "integer",
        callSearch: TEXT,
        openCallIds: { type: "array", items: { type: "integer" }, maxItems: 1000 },
      },
      serve: (position, tab) => paced(() => updateFor(tab, position)),
    },
    call: { params: { id: "integer" }, serve: ({ id }, tab) => paced(() => Promise.resolve(callDetail(id, tab))) },
    state: {
      params: { names: { type: "array", items: { type: "string" }, optional: true }, insists: FLAG },
      serve: async ({ names, insists = false }, tab) => ({ components: await tab.state.read(names, insists) }),
    },
    run: {
      params: { runId: TEXT, tool: "string", json: TEXT, fields: OBJECT },
      serve: (run, tab) => tab.runs.run(run),
    },
    progress: { params: { runId: "string", taskId: TEXT }, serve: (run, tab) => tab.runs.progress(run) },
    cancel: { params: { runId: "string", taskId: TEXT }, serve: (run, tab) => done(tab.runs.cancel(run)) },
    answer: {
      params: { id: "integer", action: { enum: ["accept", "decline"] }, fields: OBJECT },
      serve: ({ id, action, fields }, tab) => done(tab.runs.answer(id, action, fields)),
    },
    acknowledge: {
      params: { attentionId: "string" },
      serve: ({ attentionId }, { service }) => done(service.attention.acknowledge(attentionId)),
    },
    record: {
      params: { action: { enum: ["start", "stop", "again"] }, fresh: FLAG },
      serve: (params, tab) => recordings.serve(params, tab),
    },
    engine: {
      params: { match: "string", open: { type: "array", items: { type: "string" }, maxItems: MOST_OPEN_NODES } },
      serve: ({ match, open }, tab) => engineView(tab, match, open),
    },
    realtime: { params: { isOn: "boolean" }, serve: ({ isOn }, { service }) => done(service.runInRealTime(isOn)) },
    draft: { params: { cursor: TEXT }, serve: ({ cursor }, tab) => draftOf(tab, cursor) },
  };
}

async function done(work: unknown): Promise<Record<string, never>> {
  await work;
  return {};
}

function callDetail(id: number, { overview }: Tab): CallDetail {
  const call = overview.calls().calls.find((each) => each.id === id);
  if (call === undefined) throw new HostError("unavailable", "The host no longer remembers this call.");
  const { args, result, error, isCut } = call;
  const hide = overview.withoutSecrets;
  return {
    args: args === undefined ? undefined : valueView(args, hide),
    result: result === undefined ? undefined : valueView(result, hide),
    error: error && printable(hide(error.message)),
    isCut,
  };
}
