// Runs the property tests for longer, with a new seed: deno task fuzz [RUNS [SEED]]
import { readdirSync } from "node:fs";

const [runs = "20000", seed = String(Math.floor(Math.random() * 2 ** 31))] = Deno.args;
if (!/^\d+$/.test(runs) || !/^-?\d+$/.test(seed)) {
  console.error("Usage: deno task fuzz [RUNS [SEED]]");
  Deno.exit(2);
}
const files = readdirSync("tests", { recursive: true }).map((name) => `tests/${name}`)
  .filter((path) => path.endsWith("_property_test.ts"));
console.log(`To repeat this run: deno task fuzz ${runs} ${seed}`);
const { code } = await new Deno.Command(Deno.execPath(), {
  args: ["test", "-A", "--no-check", "--parallel", ...files],
  env: { GABP_FUZZ_RUNS: runs, GABP_FUZZ_SEED: seed },
}).spawn().status;
Deno.exit(code);
