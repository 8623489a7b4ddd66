import type { Call } from "../service/call.ts";
import type { Identity } from "../service/gateway.ts";
import { tokensMatch } from "../system/token.ts";

/** Whoever holds the host's own token. */
export const OWNER: Identity = { name: "owner" };

export interface Role {
  token?: string;
  /** Is asked about the names of tools, channels, state components and prompts, and about resource URIs. */
  allows(name: string): boolean;
}

/** Tokens and roles. Every question is answered from the roles as they are now, so a reload applies at once. */
export class Access {
  /** Is asked at each login, since a bridge may replace the token in its file. */
  ownerToken: () => string;
  /** For each open call of a role: what looks again at the rights that it needs. */
  readonly rechecks: Map<Call, (() => void)[]> = new Map();
  #roles: ReadonlyMap<string, Role> = new Map();

  constructor(ownerToken: string) {
    this.ownerToken = () => ownerToken;
  }

  get roleNames(): string[] {
    return [...this.#roles.keys()];
  }

  setRoles(roles: ReadonlyMap<string, Role>): void {
    this.#roles = roles;
    for (const recheck of [...this.rechecks.values()].flat()) recheck();
  }

  /** Whose token this is. It is compared with every token, so the time taken tells nothing. */
  identify(offered: string): Identity | undefined {
    let identity = tokensMatch(offered, this.ownerToken()) ? OWNER : undefined;
    for (const [name, { token }] of this.#roles) {
      if (token !== undefined && tokensMatch(offered, token)) identity = { name, roles: [name], token };
    }
    return identity;
  }

  allows({ roles, token }: Identity, name: string): boolean {
    return roles === undefined || roles.some((roleName) => {
      const role = this.#roles.get(roleName);
      if (role === undefined || (token !== undefined && token !== role.token)) return false;
      return role.allows(name);
    });
  }
}
