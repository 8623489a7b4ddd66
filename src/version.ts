import config from "../deno.json" with { type: "json" };

/** The release of gabp-host. */
export const VERSION: string = config.version;
