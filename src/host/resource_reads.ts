import { defined } from "../text/json.ts";
import type { Arguments, Call } from "./call.ts";
import type { Caller } from "./caller.ts";
import type { Resource } from "./resource.ts";
import type { ResourceContent, ResourceService } from "./service.ts";
import { unknownName } from "./tool_calls.ts";

/** Resources for one client. */
export function resourceService(caller: Caller): ResourceService {
  const visible = (isTemplate: boolean): Resource[] =>
    caller.visible(caller.host.catalog.resources).filter((resource) => resource.isTemplate === isTemplate);
  return {
    list: (call) => caller.look("", call, () => visible(false).map((resource) => resource.descriptor)),
    templates: (call) =>
      caller.look(
        "",
        call,
        () => visible(true).map((it) => defined({ ...it.descriptor, inputSchema: it.spec.inputSchema })),
      ),
    read: (uri, call) => caller.perform("read", uri, undefined, call, () => readResource(caller, uri, call)),
  };
}

/** Reads a resource as part of a request that is already being performed. */
export async function readResource(caller: Caller, uri: string, call: Call): Promise<ResourceContent> {
  const { catalog, limits } = caller.host;
  const spent = findResource(catalog.resources, uri) === undefined ? await caller.awaitAnnouncement(call) : 0;
  const found = findResource(catalog.resources, uri);
  if (found === undefined) throw unknownName(caller, "no-resource", "resource", uri, catalog.resources.keys());
  const { spec, readVariables } = found.resource;
  caller.require(uri, spec.uri);
  const variables = readVariables(found.variables);
  call.expireAfter(spec.timeout ?? limits.timeout, undefined, spent);
  return await spec.read(uri, variables, call);
}

/** The resource of that URI, or else the first template that spells it. */
export function findResource(
  resources: ReadonlyMap<string, Resource>,
  uri: string,
): { resource: Resource; variables: Arguments } | undefined {
  const exact = resources.get(uri);
  if (exact !== undefined && !exact.isTemplate) return { resource: exact, variables: {} };
  for (const resource of resources.values()) {
    const variables = resource.isTemplate ? resource.match(uri) : undefined;
    if (variables !== undefined) return { resource, variables };
  }
}
