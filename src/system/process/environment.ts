type Variables = Record<string, string>;

/** The tables as one, where a later value wins. On Windows, `Path` and `PATH` are the same variable. */
export function mergedEnvironment(
  tables: (Variables | undefined)[],
  os: typeof Deno.build.os = Deno.build.os,
): Variables {
  const entries = tables.flatMap((table) => Object.entries(table ?? {}));
  if (os !== "windows") return Object.fromEntries(entries);
  return Object.fromEntries(new Map(entries.map((entry) => [entry[0].toUpperCase(), entry])).values());
}

/** The search path that a table of variables sets, if it does. */
export function searchPathIn(env: Variables = {}, os: typeof Deno.build.os = Deno.build.os): string | undefined {
  return os === "windows" ? Object.entries(env).findLast(([name]) => name.toUpperCase() === "PATH")?.[1] : env.PATH;
}
