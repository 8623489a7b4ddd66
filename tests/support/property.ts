import * as fc from "fast-check";

/** Seeded and quick in the test suite. `deno task fuzz` sets both variables for a longer run. */
export const RUNS = {
  seed: Number(Deno.env.get("GABP_FUZZ_SEED") ?? 20240229),
  numRuns: Number(Deno.env.get("GABP_FUZZ_RUNS") ?? 200),
};

/** Sizes to cut bytes into, for `pieces`. */
export const cuts = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1, maxLength: 12 });

/** The bytes in pieces of the given sizes, in one reused buffer, as a socket delivers them. */
export function* pieces(bytes: Uint8Array, sizes: number[]) {
  const buffer = new Uint8Array(Math.max(...sizes));
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const piece = bytes.subarray(at, at += sizes[turn % sizes.length]);
    buffer.fill(0xee).set(piece);
    yield buffer.subarray(0, piece.length);
  }
}

/** Text that is likely to break out of wherever it is put. */
export const hostileText = fc.oneof(
  fc.string({ unit: "binary" }),
  fc.array(fc.oneof(
    fc.constantFrom(
      ..."\n\r\0\t\"'`;\\/.-$(){}&|<>?#%=:@ \u2028é测",
      "..",
      "{{x}}",
      "{{env.HOME}}",
      "%2e",
      "@gabp ",
      "--",
    ),
    fc.string({ maxLength: 3 }),
  )).map((parts) => parts.join("")),
);
