/** The manifest that `init` writes when no template is named. Its tool needs only the system's own shell. */
export function starterManifest(appName: string, os: typeof Deno.build.os = Deno.build.os): string {
  const greeting = os === "windows"
    ? `'Write-Output "Hello, $($env:GABP_ARG_NAME)!"'`
    : `'printf "Hello, %s!" "$GABP_ARG_NAME"'`;
  return `# What an agent may see and do in your game. "gabp-host check" checks this file,
# and a running host reloads it when you save.

[app]
name = ${JSON.stringify(appName)}

# A tool has a name, a description, parameters and one action.
# This action is a shell script, which gets each argument as a GABP_ARG_ variable.
[tools."hello/greet"]
description = "Greet somebody by name."
tags = ["read-only"]
params.name = { type = "string", description = "Who to greet" }
shell = ${greeting}

# To drive a game through its console, remove the "# " below and fill in your game's words.
# For a game whose code you can change, "gabp-host init --help" lists the adapters.

# [game]
# command = ["./my-server"]
# ready = "Server started"
# stop = "quit"

# [test]
# profile = true

# [tools."chat/say"]
# description = "Say something to all players."
# params.text = "string"
# console = "say {{text}}"

# [events."player/joined"]
# match = '^(?<name>\\w+) joined the game'
`;
}
