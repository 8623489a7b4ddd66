import { dialer } from "../../src/client/target.ts";
import type { Outcome } from "../../src/conformance/check.ts";
import { runChecks } from "../../src/conformance/run.ts";
import { type ConformanceOptions, ServerUnderTest } from "../../src/conformance/server_under_test.ts";
import { RESOURCE } from "../fixtures/gabp_server/methods.ts";

/** Options under which no check is skipped. */
export const EVERYTHING = { call: { name: "world/echo", arguments: { text: "Grüße" } }, read: RESOURCE };

/** Runs every check. The default timeout is one that only a test which has failed will reach. */
export function examine({ port, token }: { port: number; token: string }, options: ConformanceOptions = {}) {
  return Array.fromAsync(
    runChecks(new ServerUnderTest(dialer({ port, token }), { listen: 50, timeout: 30_000, ...options })),
  );
}

/** `fail frames/split` for each outcome that has one of the statuses. */
export function those(outcomes: Outcome[], ...statuses: string[]) {
  return outcomes.filter(({ status }) => statuses.includes(status)).map(({ status, id }) => `${status} ${id}`);
}

export function detailOf(outcomes: Outcome[], id: string) {
  return outcomes.find((outcome) => outcome.id === id)!.detail ?? "";
}
