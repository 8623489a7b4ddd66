const PREFIX = "gabp://state/";

/** MCP has no state, so each component is a resource. */
export function stateUri(name: string): string {
  return PREFIX + encodeURIComponent(name.toWellFormed()).replaceAll("%2F", "/");
}

/** The component that a URI stands for, if it has that form. */
export function componentOf(uri: string): string | undefined {
  try {
    return uri.startsWith(PREFIX) ? decodeURIComponent(uri.slice(PREFIX.length)) : undefined;
  } catch {
    return undefined;
  }
}
