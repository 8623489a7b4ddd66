// Steps for the stand-in adapter game.

/** Makes the game send these adapter lines before it answers. */
export const sending = (...messages: object[]) => ({ call: "test/send", args: { messages } });
export const ticking = (...numbers: number[]) =>
  sending(...numbers.map((n) => ({ type: "event", channel: "test/tick", payload: { n } })));
export const alarming = (summary: string, severity = "error") => sending({ type: "attention", severity, summary });
export const writing = (text: string) => ({ call: "test/write", args: { text } });
export const echoing = (args: object) => ({ call: "test/echo", args });
