// Deno hands a child only its three streams. Any other descriptor takes the C library.
import { infoAt, namesIn } from "../files/look_up.ts";

/** musl answers to glibc's name too. */
export const LIBC: string = Deno.build.os === "darwin" ? "/usr/lib/libSystem.B.dylib" : "libc.so.6";

const F_GETFL = 3;
const O_ACCMODE = 3;
const O_WRONLY = 1;
// For a symbol that is declared as a function, Deno compiles a fast call, with a compiler that takes 2 MB of memory.
const ADDRESSES = { dup: { type: "pointer" }, close: { type: "pointer" }, fcntl: { type: "pointer" } } as const;

let libc: Deno.DynamicLibrary<typeof ADDRESSES>["symbols"] | undefined;

function callLibc(name: keyof typeof ADDRESSES, ...args: number[]): number {
  const address = (libc ??= Deno.dlopen(LIBC, ADDRESSES).symbols)[name] as Deno.PointerObject<never>;
  return new Deno.UnsafeFnPointer(address, { parameters: args.map(() => "i32" as const), result: "i32" }).call(...args);
}

/** The descriptors of the pipes that this process has open. */
export function openPipes(): number[] {
  return namesIn("/dev/fd").filter((name) => infoAt(`/dev/fd/${name}`)?.isFifo).map(Number);
}

/** Runs `start`, whose child inherits copies of the descriptors: none, where the C library cannot be reached. */
export function sharing<T>(
  descriptors: number[],
  start: (copies: { readable: number[]; writeOnly: number[] }) => T,
): T {
  let copies: number[] = [];
  try {
    // A copy lacks FD_CLOEXEC.
    copies = descriptors.map((it) => callLibc("dup", it)).filter((it) => it >= 0);
  } catch {
    // The child does without.
  }
  const writeOnly = copies.filter((it) => (callLibc("fcntl", it, F_GETFL) & O_ACCMODE) === O_WRONLY);
  try {
    return start({ readable: copies.filter((it) => !writeOnly.includes(it)), writeOnly });
  } finally {
    for (const copy of copies) callLibc("close", copy);
  }
}
