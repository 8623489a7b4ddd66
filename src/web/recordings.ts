// The Record button's side of `host/record`.
import { Buffer } from "node:buffer";
import { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import type { RecordedFile, Requests } from "./messages.ts";
import type { Tab } from "./tab.ts";
import { watching } from "./watching.ts";

export const RECORD_TOOL = "host/record";

type Outcome = ReturnType<Requests["record"]>;
type Stopped = { text: string; steps: number; pictures?: Record<string, string>; warning?: string };

/** Starts and stops recordings for the pages. A recording has no secrets in it, and must reach its file uncut. */
export class PageRecordings {
  /** The last outcome for each identity, since the tab may be reloaded in the seconds that a stop takes. */
  readonly #stopped = new Map<string, Promise<Outcome>>();

  async serve({ action, fresh = false }: Parameters<Requests["record"]>[0], tab: Tab): Promise<Outcome> {
    const { tools, identity: { name, roles, token } } = tab.service;
    const key = JSON.stringify([name, roles, token]);
    if (action === "start") {
      const { warning } = await tools.call(RECORD_TOOL, { action, ...fresh && { fresh } }, new Call()) as Outcome;
      this.#stopped.delete(key);
      return { warning };
    }
    if (action === "stop") {
      const stopping = tools.call(RECORD_TOOL, { action, pictures: true }, new Call()) as Promise<Stopped>;
      const outcome = stopping.then(async (it) => ({ warning: it.warning, file: await fileOf(it) }));
      tab.lastWork = outcome;
      // A second stop finds nothing to stop, and must not cost the outcome of the first.
      const before = this.#stopped.get(key);
      this.#stopped.set(key, before ? outcome.catch(() => before) : outcome);
      this.#stopped.get(key)!.catch(() => {});
      return await outcome;
    }
    const last = tab.overview.may(RECORD_TOOL) ? this.#stopped.get(key) : undefined;
    return await (last ?? Promise.reject(new HostError("unavailable", "The host has no finished recording.")));
  }
}

export async function draftOf({ service }: Tab, cursor: string | undefined): Promise<ReturnType<Requests["draft"]>> {
  const args = { action: "draft", ...cursor !== undefined && { cursor } };
  const more = await service.tools.call(RECORD_TOOL, args, watching()) as ReturnType<Requests["draft"]>["more"];
  return more?.cursor === undefined ? {} : { more };
}

/** Why a tab cannot begin with a fresh game, if it cannot. */
export function whyNotFresh(tab: Tab): string | undefined {
  if (!tab.overview.may("host/game")) return "A fresh start restarts the game, and your role does not allow host/game.";
  if (tab.tool("host/game") !== undefined) return undefined;
  return "A fresh start needs a game that the host launches, and the manifest has no game.command.";
}

async function fileOf({ text, steps, pictures = {} }: Stopped): Promise<RecordedFile> {
  // A browser saves a second file of one name as "NAME.test (1).toml", which `gabp-host test` would not find.
  const now = new Date();
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString();
  const stem = `recording-${local.slice(0, 19).replace(/[-:]/g, "").replace("T", "-")}`;
  if (Object.keys(pictures).length === 0) return { name: `${stem}.test.toml`, steps, text };
  const { zipSync } = await import("fflate");
  const files = Object.entries(pictures).map(([path, data]) => [path, Buffer.from(data, "base64")]);
  // The pictures are compressed already.
  const zip = zipSync({ [`${stem}.test.toml`]: Buffer.from(text), ...Object.fromEntries(files) }, { level: 0 });
  return { name: `${stem}.zip`, steps, text, zip: Buffer.from(zip).toString("base64") };
}
