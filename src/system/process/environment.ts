type Variables = Record<string, string>;

const IS_WINDOWS = Deno.build.os === "windows";

/** The tables as one, where a later value wins. On Windows, `Path` and `PATH` are the same variable. */
export function mergedEnvironment(tables: (Variables | undefined)[]): Variables {
  const entries = tables.flatMap((table) => Object.entries(table ?? {}));
  if (!IS_WINDOWS) return Object.fromEntries(entries);
  return Object.fromEntries(new Map(entries.map((entry) => [entry[0].toUpperCase(), entry])).values());
}

/** The search path that a table of variables sets, if it does. */
export function searchPathIn(env: Variables = {}): string | undefined {
  return IS_WINDOWS ? Object.entries(env).findLast(([name]) => name.toUpperCase() === "PATH")?.[1] : env.PATH;
}
