import type { Arguments, Call } from "../../service/call.ts";
import type { Resource } from "../../service/resource.ts";
import type { ResourceContent, ResourceService } from "../../service/service.ts";
import { defined } from "../../text/json.ts";
import { LONGEST_URI, withoutQuery } from "../../text/uri_template.ts";
import type { Client } from "./client.ts";

/** Resources for one client. */
export function resourceService(client: Client): ResourceService {
  const visible = (isTemplate: boolean): Resource[] =>
    client.visible(client.host.catalog.resources).filter((resource) => resource.isTemplate === isTemplate);
  return {
    list: (call) => client.look("", call, () => visible(false).map((resource) => resource.descriptor)),
    templates: (call) =>
      client.look(
        "",
        call,
        () => visible(true).map((it) => defined({ ...it.descriptor, inputSchema: it.spec.inputSchema })),
      ),
    read: (uri, call) => client.perform("read", uri, undefined, call, () => readResource(client, uri, call)),
  };
}

/** Reads a resource as part of a request that is already being performed. */
export async function readResource(client: Client, uri: string, call: Call): Promise<ResourceContent> {
  const { catalog, limits } = client.host;
  const spent = findResource(catalog.resources, uri) === undefined ? await client.host.awaitAnnouncement(call) : 0;
  const found = findResource(catalog.resources, uri);
  if (found === undefined) throw client.unknownName("no-resource", "resource", uri, catalog.resources.keys());
  const { spec, readVariables, isTemplate } = found.resource;
  client.requireDuring(call, uri, spec.uri);
  // A query must not be what makes a role's pattern match.
  if (withoutQuery(spec.uri) === spec.uri) client.requireDuring(call, withoutQuery(uri), spec.uri);
  const variables = readVariables(found.variables);
  call.expireAfter(spec.timeout ?? limits.timeout, undefined, spent);
  return await spec.read(isTemplate ? uri : spec.uri, variables, call);
}

/** The resource of that URI, or else the first template that spells it. A query that none has a place for is left off. */
export function findResource(
  resources: ReadonlyMap<string, Resource>,
  uri: string,
): { resource: Resource; variables: Arguments } | undefined {
  const exact = resources.get(uri);
  if (exact !== undefined && !exact.isTemplate) return { resource: exact, variables: {} };
  for (const resource of resources.values()) {
    const variables = resource.match(uri);
    if (variables !== undefined) return { resource, variables };
  }
  const path = withoutQuery(uri);
  const found = path === uri || uri.length > LONGEST_URI ? undefined : findResource(resources, path);
  // A template that names its query's variables takes no others.
  return found?.resource.spec.uri.includes("{?") ? undefined : found;
}
