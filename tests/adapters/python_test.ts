import { program } from "../support/needs.ts";
import { testAdapter } from "./suite.ts";

testAdapter({
  name: "Python",
  needs: [program("python3")],
  adapter: "gabp.py",
  game: "game.py",
  command: ["python3", "game.py"],
  hasStdio: true,
  queuesStdout: true,
});
