const MORE_KEYS = {
  window: `# size = "1280x720"  # of the private display on Linux
# display = "desktop" # show the game on your own desktop instead
# max_image = 1024    # the longest side of a picture`,
  terminal: `# size = "80x24" # columns and rows`,
};

export type ScreenKind = keyof typeof MORE_KEYS;

export const SCREEN_KINDS = Object.keys(MORE_KEYS) as ScreenKind[];

/** The manifest that `init window` and `init terminal` write for a game's command line. */
export function screenManifest(appName: string, kind: ScreenKind, command: string[]): string {
  return `# An agent sees this game's ${kind} and plays it as a person would. "gabp-host check" checks this file.
${manifestHead(appName, command)}
[screen]
kind = "${kind}"
${MORE_KEYS[kind]}
# pause = true # freeze a real-time game while the agent thinks
# keys = ["ArrowUp", "ArrowDown", "Enter"] # the only keys that it may press
`;
}

/** The tables that name a game and launch it. */
export function manifestHead(appName: string, command: string[]): string {
  // JSON's strings are TOML's, except that TOML takes no bare DEL.
  const text = (value: string): string => JSON.stringify(value).replaceAll("\x7f", "\\u007f");
  return `
[app]
name = ${text(appName)}

[test]
profile = true # scenarios get a private home, and leave your saves alone

[game]
command = [${command.map(text).join(", ")}]
`;
}
