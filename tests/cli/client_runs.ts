import assert from "node:assert/strict";
import type { LibGabServer } from "../fixtures/lib_gab_server.ts";
import type { Folder } from "../support/folder.ts";
import { HostProcess, runHost } from "../support/host_process.ts";
import { HOST } from "../support/paths.ts";

export { assertNoControls, HOSTILE } from "../support/control_codes.ts";

/** Runs client commands in a folder, which is also where they look for bridge files. */
export function commandsIn(folder: Folder) {
  const run = (...args: string[]) => runHost({ folder, args });
  const ok = async (...args: string[]) => {
    const { code, stdout, stderr } = await run(...args);
    assert.equal(code, 0, stderr);
    return stdout;
  };
  return {
    run,
    /** The stdout of a command that must succeed. */
    ok,
    json: async (name: string, ...args: string[]) => JSON.parse(await ok(name, "--json", ...args)),
    /** Checks that a command fails with this code and message, prints no result, and shows no stack. */
    async fails(code: number, message: RegExp, ...args: string[]) {
      const outcome = await run(...args);
      assert.match(outcome.stderr, message);
      assert.deepEqual([outcome.code, outcome.stdout], [code, ""]);
      assert.doesNotMatch(outcome.stderr, /^\s+at /m);
    },
    start: (...args: string[]) => new HostProcess({ folder, args }),
    /** Runs a shell script in which `"$@"` is gabp-host. */
    shell: (script: string) => runHost({ folder, program: ["sh", "-c", script, "sh", ...HOST] }),
    /** Runs a command on a pseudo-terminal, and returns all that it was sent. */
    async inTerminal(args: string[], env: Record<string, string> = {}) {
      const script = "import pty, sys; sys.exit(pty.spawn(sys.argv[1:]) >> 8)";
      const program = ["python3", "-c", script, ...HOST];
      return (await runHost({ folder, program, args, env: { NO_COLOR: "", TERM: "xterm", ...env } })).stdout;
    },
  };
}

/** Writes a bridge file for the stand-in where client commands look. */
export function advertise({ token, port }: LibGabServer, folder: Folder) {
  const bridge = { token, transport: { type: "tcp", address: String(port) } };
  folder.write(".config/gabp/bridge.json", JSON.stringify(bridge));
}
