// What gabp-host adds to GABP, so that `gabp-host mcp` loses nothing by attaching. See docs/mcp.md.

/** The key under `capabilities.extensions`. */
export const EXTENSION = "gabp-host";
export const EXTENSION_VERSION = 1;

// These go to one session, which cannot subscribe to them. No channel of a game can have a dot in its name.
export const PROGRESS_CHANNEL = "gabp-host.progress";
export const QUESTION_CHANNEL = "gabp-host.question";
export const CHANGE_CHANNEL = "gabp-host.change";
