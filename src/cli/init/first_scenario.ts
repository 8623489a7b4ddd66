export const FIRST_SCENARIO = "first.test.toml";

/** The scenario that `init` writes: a call as its words on the command line, and a line that says what must hold. */
export function firstScenario([tool, ...words]: string[], check?: string): string {
  const args = words.map((word) => word.split("="))
    .map(([key, value]) => `${key} = ${/^\d+$/.test(value) ? value : JSON.stringify(value)}`);
  const step = [`call = "${tool}"`, args.length > 0 && `args = { ${args.join(", ")} }`, check].filter(Boolean);
  return `# "gabp-host test" runs every *.test.toml, each on a fresh game. "gabp-host record FILE" writes one as you play.
name = "The game answers ${tool}"

[[steps]]
${step.join("\n")}

# A step may also wait for an event, or for a line of the game's output:
# [[steps]]
# wait = "player/joined"
# expect = { name = "Ada" }
`;
}
