// Writes the manifest's schema out for editors: deno task schema
import { join } from "node:path";
import { MANIFEST_SCHEMA } from "../src/manifest/schema.ts";
import { ROOT, run } from "./build/script.ts";

const file = join(ROOT, "schemas", "manifest.schema.json");
await Deno.writeTextFile(file, JSON.stringify(MANIFEST_SCHEMA));
await run([Deno.execPath(), "fmt", "--quiet", file], "Cannot format the schema.");
