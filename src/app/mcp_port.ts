import { withVariables } from "../actions/variables.ts";
import type { Manifest } from "../manifest/manifest.ts";
import { ManifestError } from "../manifest/problem.ts";
import { HttpEndpoint } from "../mcp/http.ts";
import { ResourceServer } from "../mcp/oauth.ts";
import { messageOf } from "../text/wording.ts";
import { requireDistinctMcpNames } from "./mcp_names.ts";
import type { RunningHost } from "./running_host.ts";

/** Serves MCP over HTTP until the host stops, and returns the lines for the greeting. */
export function serveMcpPort(running: RunningHost, port: number): string[] {
  requireDistinctMcpNames(running.manifest);
  const isOpenToAll = running.manifest.mcp?.auth === "none";
  const oauth = resourceServerOf(running.manifest);
  const endpoint = new HttpEndpoint(running.gateway, port, { isOpenToAll, oauth });
  running.onStop(() => endpoint.close());
  running.metadata.mcpPort = endpoint.port;
  if (!isOpenToAll) {
    return [`MCP: ${endpoint.url}, with ${oauth ? "an OAuth access token or " : ""}the token as a bearer token`];
  }
  return [
    `MCP: ${endpoint.url}`,
    `Warning: [mcp] auth = "none" lets every program and user on this machine use every tool`,
  ];
}

function resourceServerOf({ mcp, folder, path, variables }: Manifest): ResourceServer | undefined {
  if (mcp?.oauth === undefined) return undefined;
  const [issuer, audience, jwks] = [mcp.oauth.issuer, mcp.oauth.audience, mcp.oauth.jwks]
    .map((text) => withVariables(text, variables));
  try {
    return new ResourceServer({ issuer, audience, jwks }, folder);
  } catch (error) {
    throw new ManifestError(path!, [{ message: messageOf(error) }]);
  }
}
