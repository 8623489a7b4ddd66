import type { ScreenSettings } from "../manifest/manifest.ts";
import { screenSize } from "../manifest/screen.ts";
import type { Display } from "../screen/window/x11/displays.ts";
import { findProgram } from "../system/process/find_program.ts";
import type { EngineLaunch } from "./engine_kind.ts";

/** The private display for an engine's window, on Linux. Elsewhere it opens on the desktop, which the host never touches. */
export async function privateDisplay(
  settings: ScreenSettings,
  { env, processes, report }: EngineLaunch,
): Promise<Display | undefined> {
  if (Deno.build.os !== "linux" || settings.display === "desktop") return undefined;
  const hasDesktop = Boolean(env.DISPLAY || env.WAYLAND_DISPLAY);
  if (settings.display === undefined && hasDesktop && findProgram("Xvfb", "/") === undefined) {
    return void report("The game opens on the desktop, since a private display needs Xvfb, which is not installed");
  }
  const { openVirtualDisplay } = await import("../screen/window/x11/displays.ts");
  return await openVirtualDisplay(screenSize(settings), processes);
}
