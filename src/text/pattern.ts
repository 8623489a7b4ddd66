/**
 * Compiles a manifest's regular expression, in which `^` and `$` work per line. People bring patterns from other
 * languages, so a leading `(?i)` or `(?s)` and `(?P<name>…)` work too. Throws a `SyntaxError`.
 */
export function compilePattern(pattern: string, extraFlags = ""): RegExp {
  const [prefix = "", inline = ""] = /^\(\?([ims]+)\)/.exec(pattern) ?? [];
  const source = pattern.slice(prefix.length).replace(/(?<!\\)\(\?P</g, "(?<");
  const flags = [...new Set(`m${inline}${extraFlags}`)].join("");
  try {
    return new RegExp(source, `${flags}u`);
  } catch {
    // Unicode mode refuses needless escapes such as `\:`.
    return new RegExp(source, flags);
  }
}

/** For one line at a time. `^` is its start alone, so that a player cannot begin a line with U+2028 or a stray `\r`. */
export function compileLinePattern(pattern: string): RegExp {
  const { source, flags } = compilePattern(pattern, "s");
  return new RegExp(source, flags.replace("m", ""));
}

/** A pattern that matches exactly this text. */
export function literalPattern(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}

/** The names of a pattern's groups. */
export function groupNames(pattern: RegExp): string[] {
  return Object.keys(new RegExp(`${pattern.source}|`, pattern.flags).exec("")!.groups ?? {});
}

/** The named groups that took part in a match. */
export function groupsOf(match: RegExpMatchArray): Record<string, string> {
  return Object.fromEntries(Object.entries(match.groups ?? {}).filter(([, text]) => text !== undefined));
}
