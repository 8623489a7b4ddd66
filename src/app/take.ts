// The game during a recording: started as a replay starts it, or taken as it is.
import type { Game } from "../game/game.ts";
import type { Host } from "../host/host.ts";
import type { Manifest } from "../manifest/manifest.ts";
import { runSettings } from "../manifest/run_settings.ts";
import type { Take } from "../scenario/recording/stage.ts";
import type { GameScreen } from "../screen/game_screen.ts";
import type { Call } from "../service/call.ts";
import type { Gateway } from "../service/gateway.ts";
import { HostError } from "../service/host_error.ts";
import type { Caller } from "../service/tool.ts";
import { defined, type JsonObject } from "../text/json.ts";
import { messageOf } from "../text/wording.ts";
import { isolate } from "./isolation/isolation.ts";

const MIDDLE = "The recording begins in the middle of a game, and a replay starts a new one, so it will likely fail. " +
  "Record with fresh, which restarts the game.";
const OTHER_PROFILE = "The game runs on your own saves and settings, and a replay gets those of [test]. If that " +
  "matters, record with fresh.";
const THROWN_AWAY = "A fresh recording has begun. Until it is stopped, what the game saves is thrown away";

const COPY_MS = 10 * 60_000;

/** The hosts whose private profile is being made. */
const beginning = new WeakSet<RecordedHost>();

/** The parts of a running host that a recording uses. */
export interface RecordedHost {
  readonly host: Host;
  readonly gateway: Gateway;
  readonly game: Game;
  readonly manifest: Manifest;
  readonly screen?: GameScreen;
  readonly isDiverted: boolean;
  divert(moved: ((manifest: Manifest) => Manifest) | undefined): Promise<void>;
  onStop(undo: () => unknown): void;
}

export async function openTake(running: RecordedHost, caller: Caller, isFresh: boolean, call: Call): Promise<Take> {
  const { host, game } = running;
  const fresh = isFresh ? await startFresh(running, caller, call) : undefined;
  const { manifest, screen } = running;
  // A game that cannot start, or asks a question first, may be just what is to be recorded.
  if (manifest.screen && game.status().state === "idle") await game.supervisor.launch().catch(() => {});
  if (manifest.screen) await game.supervisor.whileStarting(call, host.limits.timeout / 2).catch(() => {});
  const witness = manifest.screen && screen && caller.may("screen/look")
    ? await (await import("../witness/screen_witness.ts")).ScreenWitness.begin(host, game, screen, manifest, isFresh)
    : undefined;
  // It keeps looking until it is closed, and a recording need never be stopped.
  if (host.isStopping) witness?.close();
  else if (witness) running.onStop(closerOf(new WeakRef(witness)));
  const releaseSeed = game.engine?.keepSeed();
  const realtime = witness && manifest.engine?.realtime ? false : undefined;
  const isOnOtherProfile = fresh === undefined && !running.isDiverted && manifest.test?.profile;
  return {
    settings: defined({ ...fresh?.settings, seed: game.status().seed, realtime }),
    home: fresh?.home,
    warning: game.wasPlayed ? MIDDLE : isOnOtherProfile ? OTHER_PROFILE : undefined,
    witness,
    flush: () => host.control.hands?.letGo(),
    async end(): Promise<void> {
      witness?.close();
      releaseSeed?.();
      await fresh?.end();
    },
  };
}

/** It holds nothing else, so that the frames of a recording that has ended can go. */
function closerOf(witness: WeakRef<{ close(): void }>): () => void {
  return () => witness.deref()?.close();
}

async function startFresh(
  running: RecordedHost,
  caller: Caller,
  call: Call,
): Promise<{ settings: JsonObject; home?: string; end(): Promise<void> }> {
  const { host, game, manifest } = running;
  if (!caller.may("host/game")) {
    throw new HostError("denied", `"fresh" restarts the game, which needs the right to host/game`);
  }
  if (manifest.game?.command === undefined) {
    throw new HostError(
      "unavailable",
      `"fresh" needs a game that the host launches: add game.command, or leave it out`,
    );
  }
  if (running.isDiverted || beginning.has(running)) {
    throw new HostError("unavailable", "another fresh recording is under way: stop that first");
  }
  const wasOn = !["stopped", "exited", "idle"].includes(game.status().state);
  const settings = { profile: true, ...runSettings(manifest) };
  beginning.add(running);
  const isolation = await call.offTheClock(isolate(manifest, settings), COPY_MS).finally(() =>
    beginning.delete(running)
  );
  running.onStop(() => isolation.remove());
  isolation.warnings.forEach((text) => host.report(text));
  const end = async (): Promise<void> => {
    if (host.isStopping) return;
    await running.divert(undefined);
    await isolation.remove().catch((error) => host.report(messageOf(error)));
    if (wasOn && !host.isStopping) await game.supervisor.launch().catch((error) => host.warn(messageOf(error)));
  };
  try {
    await running.divert(isolation.moved);
    call.throwIfCancelled();
    if (settings.profile || settings.copy) host.report(THROWN_AWAY);
    // What the last game has reported is not this one's, and would hold the play back.
    const { current } = host.attention;
    if (current && caller.may("attention/ack")) host.attention.acknowledge(current.attentionId);
    await game.supervisor.launch();
    if (manifest.screen === undefined) await game.whenReady(call);
  } catch (error) {
    await end();
    throw error;
  }
  return { settings: manifest.test?.profile === undefined ? { profile: true } : {}, home: isolation.home, end };
}
