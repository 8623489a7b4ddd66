// The parameters that several screen tools have. An agent pays for each word, so one tool explains each of them.
import type { EngineSettings, ScreenSettings } from "../../manifest/manifest.ts";
import type { AllowedKeys } from "../allowed_keys.ts";

/** What a tool's description and checks depend on. */
export interface ToolSettings {
  kind: ScreenSettings["kind"];
  pause: boolean;
  engine?: EngineSettings["kind"];
  allowed: AllowedKeys;
}

export const READ_ONLY = ["read-only", "observation"];
export const FLAG = { type: "boolean", optional: true } as const;
export const READ = { ...FLAG, description: "Add the screen's text." } as const;
export const LOOK = { type: "boolean", default: true } as const;
export const HOLD = { type: "number", minimum: 0, maximum: 600, optional: true } as const;
export const BUTTON = { type: "string", enum: ["left", "middle", "right"], default: "left" } as const;
export const HOLDING = { type: "string", optional: true, description: `Keys held meanwhile, as "Shift".` } as const;
export const REGION = { type: "array", items: { type: "integer" }, minItems: 4, maxItems: 4, optional: true } as const;
export const TEXT = { type: "string", maxLength: 1000, optional: true } as const;
export const IMAGE = {
  type: "object",
  properties: {
    mimeType: { type: "string" },
    data: { type: "string", contentEncoding: "base64" },
    any_colours: { type: "boolean" },
  },
  required: ["data"],
  optional: true,
} as const;
export const TIMEOUT = { type: "number", minimum: 0, maximum: 3600 } as const;
