import { Minimatch } from "minimatch";

// Choices multiply, and an agent may send any pattern.
const OPTIONS = {
  braceExpandMax: 1000,
  dot: true,
  noext: true,
  nonegate: true,
  nocomment: true,
  platform: "linux",
} as const;

/** Compiles a name pattern: `*` is any text, slashes included, `?` is one character, and `{a,b}` is a choice. */
export function globMatcher(pattern: string): (name: string) => boolean {
  const glob = new Minimatch(withoutSlashes(pattern), OPTIONS);
  return (name) => glob.match(withoutSlashes(name));
}

// Names are not paths: with the slashes swapped for a private-use character, a wildcard runs across them.
function withoutSlashes(text: string): string {
  return text.replaceAll("/", "\ue000");
}
