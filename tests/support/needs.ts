import { existsSync } from "node:fs";
import { join } from "node:path";
import { findProgram } from "../../src/system/process/find_program.ts";
import { OFFICIAL } from "./paths.ts";

/** Why a test cannot run here, or `undefined` if it can. */
export type Lack = string | undefined;

export function program(name: string): Lack {
  return findProgram(name, ".") === undefined ? `${name} is not installed` : undefined;
}

export function linux(): Lack {
  return Deno.build.os === "linux" ? undefined : "this is not Linux";
}

export function variable(name: string, meaning: string): Lack {
  return Deno.env.get(name) ? undefined : `${name} does not name ${meaning}`;
}

export function officialFiles(): Lack {
  const areThere = ["SCHEMA/1.0/envelope.schema.json", "CONFORMANCE/1.0"].every((it) => existsSync(join(OFFICIAL, it)));
  return areThere ? undefined : "GABP_SPEC_DIR does not name a checkout of github.com/pardeike/GABP";
}

/** A test that is skipped with its reason where something is missing. In CI it fails instead. */
export function testNeeding(lacks: Lack[], name: string, body: (t: Deno.TestContext) => unknown) {
  const reason = lacks.find((lack) => lack !== undefined);
  if (reason === undefined) return Deno.test(name, async (t) => void await body(t));
  Deno.test(`${name} [skipped: ${reason}]`, { ignore: !Deno.env.get("CI") }, () => {
    throw new Error(`CI allows no skip, and ${reason}`);
  });
}
