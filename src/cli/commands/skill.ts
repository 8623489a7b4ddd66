import { describeSkill } from "../../app/skill.ts";
import type { Command } from "../command.ts";
import { MANIFEST_FLAG, manifestChoice } from "../manifest_choice.ts";
import { print } from "../output/print.ts";
import { namedServer, SERVER_FLAGS } from "../server_choice.ts";

export const command: Command = {
  usage: "[FLAGS] [-- GAME…]",
  details:
    "It asks the host that serves the manifest. Without one it runs a temporary host, which launches the game\n" +
    "only if the game announces tools of its own. With a role's token in GABP_TOKEN, it describes what that role sees.",
  flags: { manifest: MANIFEST_FLAG, ...SERVER_FLAGS },
  words: { least: 0, most: 0 },
  takesGame: true,
  examples: ["gabp-host skill > .claude/skills/openttd/SKILL.md"],

  run(invocation): Promise<number> {
    invocation.atMostOne("manifest", ...Object.keys(SERVER_FLAGS));
    return describeSkill(namedServer(invocation), manifestChoice(invocation), print);
  },
};
