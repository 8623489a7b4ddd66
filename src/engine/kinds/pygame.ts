import { delimiter } from "node:path";
import type { EngineKind, EngineLaunch, ProbedLaunch } from "../engine_kind.ts";
import { PYGAME_FILES } from "./pygame_files.ts";

const PYTHON = /(?:^|[\\/])(?:python[\d.]*w?|pyw?)(?:\.exe)?$/i;

export const KIND: EngineKind = {
  files: PYGAME_FILES,
  // deno-lint-ignore require-await
  enter: async (launch) => enter(launch),
  silenceAdvice: "The probe gets in through PYTHONPATH, when Python 3.8 or later imports pygame. Run the game's " +
    "source, not an executable made by PyInstaller or the like. If a script starts it, see that the script keeps " +
    "PYTHONPATH, and gives Python none of -I, -E and -S, in its #! line either.",
};

function enter({ argv, env, folder }: EngineLaunch): ProbedLaunch {
  const flag = isolatingFlag(argv);
  if (flag !== undefined) {
    throw new Error(`With ${flag}, Python does not load the probe from PYTHONPATH. Take it out of game.command.`);
  }
  return {
    argv,
    env: {
      PYTHONPATH: env.PYTHONPATH ? `${folder}${delimiter}${env.PYTHONPATH}` : folder,
      PYTHONDONTWRITEBYTECODE: "1",
      // The order of a set of strings depends on it. The probe also knows a copy of the environment by this name.
      PYTHONHASHSEED: /^\d+$/.test(env.PYTHONHASHSEED ?? "") ? env.PYTHONHASHSEED : "0",
      SDL_RENDER_VSYNC: "0",
      // Mesa's and NVIDIA's switches for vsync.
      vblank_mode: "0",
      __GL_SYNC_TO_VBLANK: "0",
    },
    isHeadless: ["dummy", "offscreen"].includes(env.SDL_VIDEODRIVER),
  };
}

/** Python's own options end at the script, at `-m` and at `-c`. */
function isolatingFlag(argv: string[]): string | undefined {
  const python = argv.findIndex((word) => PYTHON.test(word));
  for (let at = python + 1; python >= 0 && /^-[^-]/.test(argv[at] ?? ""); at++) {
    const [, flags, withValue, value] = argv[at].match(/^-([^cmWXV]*)(.?)(.*)$/s)!;
    const found = flags.match(/[IES]/);
    if (found !== null) return `-${found[0]}`;
    if (withValue === "c" || withValue === "m") break;
    if (withValue !== "" && value === "") at++;
  }
}
