// The checks that a person adds to a recording, by pointing at a text.
import { Call } from "../service/call.ts";
import type { Channel } from "./channel.ts";
import type { FromPage, TextView } from "./messages.ts";
import { watching } from "./watching.ts";

export async function serveChecks(channel: Channel, message: FromPage): Promise<void> {
  const { service: { tools }, overview } = channel.tab;
  if (message.type === "readTexts") {
    let texts: TextView[] = [];
    try {
      const { lines = [] } = await tools.call("screen/read", {}, watching()) as { lines?: TextView[] };
      // A check must not have a secret in it.
      texts = lines.filter(({ text }) => overview.withoutSecrets(text) === text && !text.includes("[hidden]"))
        .map(({ text, x, y, width, height }) => ({ text, x, y, width, height }));
    } finally {
      channel.send({ type: "texts", texts });
    }
  } else if (message.type === "check") {
    // A recording takes this call for a wait that a replay must make.
    const args = { text: message.text, timeout: 0, look: false };
    const { matched } = await tools.call("screen/wait", args, new Call()) as { matched?: boolean };
    channel.send({ type: "checked", text: overview.withoutSecrets(message.text), isShown: matched === true });
  }
}
