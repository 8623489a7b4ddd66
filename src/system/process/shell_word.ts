/** The text as one word of a command line, for the shell of this system or of `os`. */
export function shellWord(text: string, os: typeof Deno.build.os = Deno.build.os): string {
  const isWindows = os === "windows";
  if ((isWindows ? /^[\w./:=\\-]+$/ : /^[\w./:=,@+-]+$/).test(text)) return text;
  return isWindows ? `"${text.replaceAll('"', '\\"')}"` : `'${text.replaceAll("'", `'\\''`)}'`;
}
