type Styles = Record<"bold" | "dim" | "red" | "green" | "yellow" | "cyan", (text: string) => string>;

/** Styles for stdout. They leave text plain unless it is a terminal and `NO_COLOR` is unset. */
export const style: Styles = stylesFor(Deno.stdout);

/** The same for stderr, which may be a terminal when stdout is not. */
export const noteStyle: Styles = stylesFor(Deno.stderr);

function stylesFor(stream: { isTerminal(): boolean }): Styles {
  const isColoured = stream.isTerminal() && !Deno.env.get("NO_COLOR") && Deno.env.get("TERM") !== "dumb";
  const paint = (on: number, off: number) => (text: string): string =>
    isColoured && text !== "" ? `\x1b[${on}m${text}\x1b[${off}m` : text;
  return {
    bold: paint(1, 22),
    dim: paint(2, 22),
    red: paint(31, 39),
    green: paint(32, 39),
    yellow: paint(33, 39),
    cyan: paint(36, 39),
  };
}
