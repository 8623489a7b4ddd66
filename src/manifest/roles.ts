import type { RoleSpec } from "../host/access.ts";
import { quote } from "../text/wording.ts";
import { withVariables } from "./environment.ts";
import type { ManifestData } from "./manifest.ts";

/** The roles with their tokens filled in. Throws for a token that is empty or that two roles share. */
export function rolesOf({ roles = {} }: ManifestData): Record<string, RoleSpec> {
  const holders = new Map<string, string>();
  return Object.fromEntries(
    Object.entries(roles).map(([name, { allow, token: written }]) => {
      const token = written && withVariables(written);
      if (token === "") throw new Error(`The token of the role ${quote(name)} is empty: give its variable a value`);
      const other = token && holders.get(token);
      if (other) throw new Error(`The roles ${quote(other)} and ${quote(name)} have the same token: give each its own`);
      if (token) holders.set(token, name);
      return [name, { allow, token }];
    }),
  );
}
