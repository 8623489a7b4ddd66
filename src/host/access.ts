import { tokensMatch } from "../system/token.ts";
import { globMatcher } from "../text/glob.ts";

/** Who a client has proved to be. */
export interface Identity {
  /** `owner`, a role's name, or the subject of an OAuth token. */
  name: string;
  /** Absent for the owner, who may do everything. */
  roles?: string[];
  /** The role token that was shown. Changing a role's token shuts out those who came in with the old one. */
  token?: string;
}

/** Whoever holds the host's own token. */
export const OWNER: Identity = { name: "owner" };

export interface RoleSpec {
  token?: string;
  /** Patterns over the names of tools, channels, state components and prompts, and over resource URIs. */
  allow: string[];
}

/** Tokens and roles. Every question is answered from the roles as they are now, so a reload applies at once. */
export class Access {
  readonly #ownerToken: string;
  #roles = new Map<string, { token?: string; patterns: ((name: string) => boolean)[] }>();

  constructor(ownerToken: string) {
    this.#ownerToken = ownerToken;
  }

  get roleNames(): string[] {
    return [...this.#roles.keys()];
  }

  setRoles(roles: Record<string, RoleSpec>): void {
    this.#roles = new Map(
      Object.entries(roles).map(([name, { token, allow }]) => [name, { token, patterns: allow.map(globMatcher) }]),
    );
  }

  /** Whose token this is. It is held against every token, so the time taken tells nothing. */
  identify(offered: string): Identity | undefined {
    let identity = tokensMatch(offered, this.#ownerToken) ? OWNER : undefined;
    for (const [name, { token }] of this.#roles) {
      if (token !== undefined && tokensMatch(offered, token)) identity = { name, roles: [name], token };
    }
    return identity;
  }

  allows({ roles, token }: Identity, name: string): boolean {
    return roles === undefined || roles.some((roleName) => {
      const role = this.#roles.get(roleName);
      if (role === undefined || (token !== undefined && token !== role.token)) return false;
      return role.patterns.some((matches) => matches(name));
    });
  }
}
