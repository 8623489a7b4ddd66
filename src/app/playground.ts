// A host for `explore`, whose game is started again and again, each time on a new profile and a new copy.
import { sep } from "node:path";
import type { GameEngine } from "../engine/game_engine.ts";
import { UnplayableError } from "../explore/exploration.ts";
import type { Offer, Playground, Terrain } from "../explore/playground.ts";
import { OWNER } from "../host/access.ts";
import { notReadOnly } from "../manifest/explore.ts";
import type { Manifest } from "../manifest/manifest.ts";
import type { RunSettings } from "../manifest/run_settings.ts";
import type { Scenario } from "../scenario/outcome.ts";
import { runScenario } from "../scenario/run.ts";
import type { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import type { Service } from "../service/service.ts";
import type { Tool } from "../service/tool.ts";
import { describeFailure, errorKindOf } from "../steps/failure.ts";
import { globMatcher } from "../text/glob.ts";
import { advice } from "../text/suggest.ts";
import { listOf, quote } from "../text/wording.ts";
import { createHosting } from "./hosting.ts";
import type { ImportedCopies } from "./isolation/imported_copies.ts";
import { isolate, type Isolation } from "./isolation/isolation.ts";
import { type ManifestChoice, requiredManifest } from "./manifest_choice.ts";
import type { RunningHost } from "./running_host.ts";
import { cancelledBy, DEFAULT_TIMEOUT_MS, variablesOf } from "./scenarios.ts";
import { onTemporaryHost } from "./temporary_host.ts";

/** What the playgrounds of one exploration have in common. */
export interface PlaygroundPlan {
  choice: ManifestChoice;
  terrain: Terrain;
  profile: true | string;
  /** The steps that each run begins with. */
  from?: Scenario;
  /** The pattern of `--tools`. */
  tools?: string;
  /** Whether a Godot project's actions are pressed. */
  takesActions: boolean;
  imported: ImportedCopies;
  /** Hears the host's own reports, each time. */
  onReport(text: string): void;
}

/** Runs `work`, and stops the host after it or at a signal. */
export async function onPlayground(
  plan: PlaygroundPlan,
  work: (playground: Playground, call: Call) => Promise<void>,
): Promise<void> {
  // Each host has free ports of its own.
  const loaded = await requiredManifest(plan.choice);
  const manifest = tamed(loaded.manifest);
  const hosting = await createHosting({ loaded: { ...loaded, manifest }, onReport: plan.onReport, quiet: true });
  const { running } = hosting;
  const { host, game } = running;
  let isolation: Isolation | undefined;
  let resetting: Promise<unknown> = Promise.resolve();
  running.onStop(() => resetting.catch(() => {}).then(() => isolation?.remove()));

  const reset = async (seed: number, signal: AbortSignal): Promise<void> => {
    await game.stop();
    await isolation?.remove();
    const settings: RunSettings = {
      profile: plan.profile,
      copy: true,
      ...manifest.engine && { seed, realtime: false },
    };
    isolation = await isolate(manifest, await plan.imported.appliedTo(settings, manifest), signal);
    isolation.warnings.forEach(plan.onReport);
    await running.divert(isolation.moved);
  };
  await onTemporaryHost(hosting, async (_target, signal) => {
    const service = await admitted(running);
    const steps = [...plan.terrain.always, ...plan.from?.steps ?? []];
    const variables = variablesOf({ steps }, manifest, (text) => host.redact(text));
    await work({
      ...plan.terrain,
      ...variables,
      // A trace names the files of a copy that will be gone.
      hide: (text) => variables.hide(isolation ? text.replaceAll(isolation.manifest.folder + sep, "") : text),
      service,
      limits: host.limits,
      folder: manifest.folder,
      reset: (seed) => resetting = reset(seed, signal),
      start: (call) => start(running, plan.from, call),
      offer: (call) => offerOf(running, service, plan, call),
    }, cancelledBy(signal)).finally(() => service.close());
    return 0;
  }, 0);
}

/** The manifest, but for what would reach the user's desktop or another game, or would keep a run from ending. */
export function tamed(manifest: Manifest): Manifest {
  const { game, screen, engine, adapters } = manifest;
  // Python's webbrowser and xdg-open go by this, and a menu may have a link.
  const env = { ...Deno.build.os !== "windows" && { BROWSER: "true" }, ...game!.env };
  return {
    ...manifest,
    // Nothing that the game could save is kept.
    game: { ...game, env, on_exit: "stay", stop_timeout: game!.stop === undefined ? "20ms" : "2s" },
    ...screen?.kind === "window" && engine === undefined && { screen: { ...screen, display: "virtual" } },
    ...adapters?.port !== undefined && { adapters: { port: 0 } },
  };
}

function admitted({ gateway }: RunningHost): Promise<Service> {
  return gateway.admit(OWNER, { via: "host", peer: "explore", client: "gabp-host explore" });
}

async function start(running: RunningHost, from: Scenario | undefined, call: Call): Promise<void> {
  const { game, host, manifest } = running;
  const startTimeout = Math.max(DEFAULT_TIMEOUT_MS, host.limits.timeout);
  if (from === undefined) {
    call.expireAfter(startTimeout);
    return await game.start(call);
  }
  const service = await admitted(running);
  const { failure } = await runScenario(from, {
    ...variablesOf(from, manifest, (text) => host.redact(text)),
    service,
    limits: host.limits,
    start: (inner) => game.start(inner),
    startTimeout,
  }, call).finally(() => service.close());
  if (failure !== undefined) throw new HostError(errorKindOf(failure), describeFailure(failure));
}

async function offerOf(running: RunningHost, service: Service, plan: PlaygroundPlan, call: Call): Promise<Offer> {
  const { manifest, game, screen } = running;
  const listed = await service.tools.list(call);
  const replaced = listed.find(({ name }) =>
    /^screen\/(press|click|look|read|wait)$/.test(name) && !screen?.isOwnTool(name)
  );
  if (screen !== undefined && replaced !== undefined) {
    throw new UnplayableError(
      `Cannot explore, since ${replaced.name} is not the screen's own: give that tool another name`,
    );
  }
  for (const [at, { call: name }] of plan.terrain.always.entries()) {
    const tool = listed.find((it) => it.name === name);
    if (name === undefined || tool?.tags?.includes("read-only")) continue;
    const unknown = `there is no tool ${quote(name)}: ${advice(name, listed.map((it) => it.name), "remove the step")}`;
    throw new UnplayableError(`explore.always, step ${at + 1}: ${tool ? notReadOnly(name) : unknown}`);
  }
  const hasActions = plan.takesActions && manifest.engine?.kind === "godot";
  const asked = hasActions ? await (await (game.engine as GameEngine).inspector(call)).ask("actions", {}, call) : {};
  return {
    actions: (asked.actions as string[] ?? []).filter((name) => !name.startsWith("ui_")),
    tools: plan.tools === undefined ? [] : chosenTools(running, plan.tools).map(({ descriptor }) => descriptor),
    components: (await service.state.list(call)).filter((name) => manifest.state?.[name]?.get === undefined),
  };
}

function chosenTools({ host, manifest, screen }: RunningHost, pattern: string): Tool[] {
  const patterns = pattern.includes("{") ? [pattern] : pattern.split(",").map((it) => it.trim());
  const [all, matchers] = [[...host.catalog.tools.values()], patterns.map(globMatcher)];
  const isAdapters = ({ spec: { name } }: Tool): boolean =>
    manifest.tools?.[name] ? manifest.tools[name].game === true : !name.startsWith("host/") && !screen?.isOwnTool(name);
  const isHarmless = ({ spec }: Tool): boolean => !spec.confirm && !spec.tags?.includes("destructive");
  const allowed = all.filter((tool) => isAdapters(tool) && isHarmless(tool));
  const chosen = allowed.filter(({ spec }) => matchers.some((matches) => matches(spec.name)));
  if (chosen.length > 0) return chosen;
  const rule = `Those are its adapter's, without "confirm" or the tag "destructive"`;
  const names = listOf(allowed.slice(0, 20).map(({ spec }) => spec.name), "and") || "it has none";
  throw new UnplayableError(
    `--tools ${quote(pattern)} matches no tool of the game that may be called. ${rule}: ${names}`,
  );
}
