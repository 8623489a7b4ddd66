const utf8 = new TextEncoder();

/** 256 random bits, in hex. */
export function randomToken(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(32)), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** Compares in a time that depends only on the length of what was offered, never on how much of it is right. */
export function tokensMatch(offered: string, expected: string): boolean {
  const given = utf8.encode(offered);
  const wanted = utf8.encode(expected);
  let difference = given.length ^ wanted.length;
  for (let at = 0; at < given.length; at++) difference |= given[at] ^ wanted[at % wanted.length];
  return difference === 0 && wanted.length > 0;
}

/** The token in `GABP_TOKEN`, unless that is unset or empty. */
export function givenToken(): string | undefined {
  return Deno.env.get("GABP_TOKEN") || undefined;
}
