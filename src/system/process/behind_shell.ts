import type { Launch } from "./program.ts";

// macOS takes these from every shell, and elsewhere they would load a game's mods into ours.
const LOADER_VARIABLE = /^(DY)?LD_\w+$/;
const CARRIED = "GABP_CARRIED_";

/**
 * The launch of a shell that runs `setUp` and then becomes the program, with `redirections`. The program keeps the
 * shell's process id, so its signals and its exit code are ours to see.
 */
export function behindShell(launch: Launch, setUp: string, redirections = ""): Launch {
  const variables = Object.entries(launch.env ?? {});
  const carried = variables.map(([name]) => name).filter((name) => LOADER_VARIABLE.test(name));
  const restore = carried.map((name) => `export ${name}="$${CARRIED}${name}"; unset ${CARRIED}${name}; `).join("");
  return {
    ...launch,
    argv: ["/bin/sh", "-c", `${setUp}; ${restore}exec "$@" ${redirections}`, "sh", ...launch.argv],
    env: Object.fromEntries(variables.map(([name, value]) => [carried.includes(name) ? CARRIED + name : name, value])),
  };
}
