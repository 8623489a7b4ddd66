import { MANIFEST_SCHEMA } from "../manifest/schema.ts";
import type { JsonSchema } from "../schema/json_schema.ts";
import { stepsSchema } from "../steps/schema.ts";

const { test, engine } = MANIFEST_SCHEMA.properties!;

/** The schema of a scenario file. `deno task schema` writes it out for editors. */
export const SCENARIO_SCHEMA: JsonSchema = {
  $schema: "http://json-schema.org/draft-07/schema#",
  title: "gabp-host scenario",
  description: "Steps that gabp-host test runs against a game.",
  type: "object",
  properties: {
    $schema: { description: "For editors: where this schema is.", type: "string" },
    name: { description: "What the scenario shows, as a sentence. Default: the file's name.", type: "string" },
    profile: test.properties!.profile,
    copy: test.properties!.copy,
    seed: { ...engine.properties!.seed, description: "The engine's seed. Default: the manifest's, or else a new one." },
    realtime: { type: "boolean", description: "In place of the manifest's engine.realtime." },
    only_faults: {
      type: "boolean",
      description: "It looks only for a crash, an error or a hang: it need check nothing, and its last step may quit.",
    },
    steps: stepsSchema({ hasScreens: true }),
  },
  required: ["steps"],
  additionalProperties: false,
};
