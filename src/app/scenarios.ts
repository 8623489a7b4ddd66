import { findVariable } from "../actions/variables.ts";
import { RemoteService } from "../client/remote_service.ts";
import type { Target } from "../client/target.ts";
import { OWNER } from "../host/access.ts";
import { withoutSecrets } from "../host/requests/observers.ts";
import type { Manifest } from "../manifest/manifest.ts";
import { variablesIn } from "../scenario/load.ts";
import type { Scenario, ScenarioOutcome } from "../scenario/outcome.ts";
import { runScenario, type ScenarioContext } from "../scenario/run.ts";
import { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import { DEFAULT_LIMITS } from "../service/limits.ts";
import { givenToken } from "../system/token.ts";
import { redactor } from "../text/redactor.ts";
import { VERSION } from "../version.ts";
import { createHosting, type HostingOptions } from "./hosting.ts";
import { onTemporaryHost } from "./temporary_host.ts";

const CLIENT = { name: "gabp-host test", version: VERSION };
export const DEFAULT_TIMEOUT_MS = 60_000;
const CRASH_SIGNALS = ["SIGSEGV", "SIGABRT", "SIGBUS", "SIGILL", "SIGFPE"];

export interface ScenarioOptions
  extends Pick<ScenarioContext, "update" | "keepsScreens" | "onStep" | "forgive" | "mediate"> {
  /** Milliseconds for the game's start, and for each answer. */
  timeout?: number;
  /** Shows a fresh game's output on stderr. */
  verbose?: boolean;
}

/** What a fresh game is made from. */
export type FreshGame = Pick<HostingOptions, "manifest" | "gameCommand" | "isolation" | "signal" | "label">;

/** Runs a scenario on a host and a game of its own, and stops both. Nothing if a signal has ended it. */
export async function runOnFreshGame(
  scenario: Scenario,
  fresh: FreshGame,
  options: ScenarioOptions,
): Promise<ScenarioOutcome | undefined> {
  const began = performance.now();
  const hosting = await createHosting({ ...fresh, quiet: !options.verbose })
    .catch((error) => fresh.signal?.aborted ? undefined : Promise.reject(error));
  if (hosting === undefined) return undefined;
  const { host, gateway, game, manifest } = hosting.running;
  let outcome: ScenarioOutcome | undefined;
  let wasRunning = false;
  const interrupted = await onTemporaryHost(hosting, async (_target, signal) => {
    // It came before this host listened for it.
    if (fresh.signal?.aborted) return 1;
    const call = cancelledBy(signal);
    const service = await gateway.admit(OWNER, { via: "host", peer: "test", client: CLIENT.name });
    outcome = await runScenario(scenario, {
      ...options,
      ...variablesOf(scenario, manifest, (text) => host.redact(text)),
      service,
      limits: host.limits,
      start: (call) => game.whenReady(call),
      startTimeout: options.timeout ?? Math.max(DEFAULT_TIMEOUT_MS, host.limits.timeout),
      // Each of our own tools has a timeout.
      answerTimeout: options.timeout,
    }, call).finally(() => service.close());
    wasRunning = game.status().state === "ready";
    return 0;
  }, 1);
  if (interrupted) return undefined;
  const whole = { ...outcome!, milliseconds: performance.now() - began };
  const { signal = "" } = game.status();
  if (!wasRunning || whole.status === "failed" || !CRASH_SIGNALS.includes(signal)) return whole;
  const message = `the game crashed (${signal}) as it was stopped`;
  return {
    ...whole,
    status: "failed",
    failure: { kind: "exit", message, place: { step: "stop", file: scenario.file } },
  };
}

/** Runs a scenario on a connection of its own to any GABP server. Nothing if `signal` has ended it. */
export async function runOnServer(
  scenario: Scenario,
  server: Target,
  manifest: Partial<Manifest>,
  options: ScenarioOptions,
  signal: AbortSignal,
): Promise<ScenarioOutcome | undefined> {
  const timeout = options.timeout ?? DEFAULT_TIMEOUT_MS;
  const service = await RemoteService.connect({ ...server, token: givenToken(), clientInfo: CLIENT, signal });
  const call = cancelledBy(signal);
  service.ended.then((cause) => call.cancel(new HostError("unavailable", `the server has gone (${cause})`)));
  const outcome = await runScenario(scenario, {
    ...options,
    ...variablesOf(scenario, manifest, (text) => text),
    service,
    isOtherServer: !service.isOurs,
    limits: DEFAULT_LIMITS,
    startTimeout: timeout,
    answerTimeout: timeout,
  }, call).finally(() => service.close());
  return signal.aborted ? undefined : outcome;
}

export function cancelledBy(signal: AbortSignal): Call {
  const call = new Call();
  signal.addEventListener("abort", () => call.cancel());
  return call;
}

/** The values of a scenario's variables are secrets, as a manifest's are. */
export function variablesOf(
  { steps }: Pick<Scenario, "steps">,
  { env, variables }: Partial<Manifest>,
  redactOthers: (text: string) => string,
): Pick<ScenarioContext, "variable" | "hide"> {
  const variable = (name: string): string => findVariable(name, variables) ?? "";
  const names = variablesIn(steps).map((it) => it.variable).filter((name) => !env?.public?.includes(name));
  const redactOwn = redactor(names.map(variable));
  const redact = (text: string): string => redactOwn(redactOthers(text));
  return { variable, hide: (value) => withoutSecrets(value, redact) as typeof value };
}
