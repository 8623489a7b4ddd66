import type { ActionContext } from "../actions/action.ts";
import { kindsOf } from "../actions/kinds.ts";
import { withVariables } from "../actions/variables.ts";
import { OwnCalls } from "../host/client/own_calls.ts";
import type { Host } from "../host/host.ts";
import { stopAction, stopEntries } from "../manifest/entries.ts";
import type { Manifest } from "../manifest/manifest.ts";
import { milliseconds } from "../text/units.ts";
import type { StopStep } from "./stopping.ts";

/** Prepares the steps of a manifest's `game.stop`. */
export function stopSteps(context: ActionContext<Manifest>, host: Host): Promise<StopStep[]> {
  const { game, variables } = context.manifest;
  const own = new OwnCalls(host, "game.stop");
  return Promise.all(
    stopEntries(game).map(async ({ path, entry }): Promise<StopStep> => {
      // The author of a list has written every line that the game is to get.
      if (typeof entry === "string") {
        return { line: () => withVariables(entry, variables), nudges: !Array.isArray(game!.stop) };
      }
      const { signal, call: name, args = {} } = entry;
      if (signal !== undefined) return { signal };
      const timeout = milliseconds(entry.timeout);
      if (name !== undefined) return { timeout, run: (call) => own.callTool(name, args, call) };
      const { run } = (await kindsOf(entry)[0].load()).tool("game.stop", stopAction(path, entry), context);
      return { timeout, run: (call) => own.run(run, call) };
    }),
  );
}
