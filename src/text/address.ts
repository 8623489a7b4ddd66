/** Reads `host:port`, `[::1]:port`, or a port alone, which is on loopback. */
export function parseAddress(text: string): { host: string; port: number } | undefined {
  const [, bracketed, host, digits] = /^(?:\[([\da-f:.]+)\]:|([\w.-]+)?:)?(\d{1,5})$/i.exec(text.trim()) ?? [];
  const port = Number(digits);
  return port >= 1 && port <= 65_535 ? { host: bracketed ?? host ?? "127.0.0.1", port } : undefined;
}
