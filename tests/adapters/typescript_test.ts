import { testAdapter } from "./suite.ts";

testAdapter({
  name: "TypeScript",
  needs: [],
  adapter: "gabp.ts",
  game: "game.ts",
  command: [Deno.execPath(), "run", "-A", "--quiet", "game.ts"],
  hasStdio: true,
});
