import { HostError } from "../../service/host_error.ts";
import type { Screen, WindowOptions } from "../screen.ts";

const WHAT_WORKS = '[engine], kind = "terminal", a console or an adapter';

/** The screen of a game in a window, on this system's kind of display. Fails with what does work where there is none. */
export async function openWindow(options: WindowOptions, os: typeof Deno.build.os = Deno.build.os): Promise<Screen> {
  if (os === "darwin") {
    throw new HostError(
      "unavailable",
      `[screen] kind = "window" does not work on macOS: use ${WHAT_WORKS}, or run the game and the host in a Linux ` +
        "container or virtual machine with Xvfb",
    );
  }
  if (os === "windows") {
    if (options.display === "virtual") {
      throw new HostError("unavailable", 'Windows has no virtual display: set [screen] display = "desktop"');
    }
    return new (await import("./win32/win32_screen.ts")).Win32Screen(options);
  }
  const { openDesktop, openVirtualDisplay } = await import("./x11/displays.ts");
  const { X11Screen } = await import("./x11/x11_screen.ts");
  const display = options.display === "desktop"
    ? await openDesktop(Deno.env.toObject())
    : await openVirtualDisplay(options.size, options.processes);
  return new X11Screen(display, options);
}
