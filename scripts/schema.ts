// Writes the schemas of manifests and scenarios out for editors: deno task schema
import { join } from "node:path";
import { MANIFEST_SCHEMA } from "../src/manifest/schema.ts";
import { SCENARIO_SCHEMA } from "../src/scenario/schema.ts";
import { ROOT, run } from "./build/script.ts";

for (const [name, schema] of Object.entries({ manifest: MANIFEST_SCHEMA, scenario: SCENARIO_SCHEMA })) {
  const file = join(ROOT, "schemas", `${name}.schema.json`);
  await Deno.writeTextFile(file, JSON.stringify(schema));
  await run([Deno.execPath(), "fmt", "--quiet", file], "Cannot format the schema.");
}
