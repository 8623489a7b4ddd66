import adapter from "../../../adapters/gabp.py" with { type: "text" };
import init from "../../../probes/pygame/gabp_probe/__init__.py" with { type: "text" };
import clocks from "../../../probes/pygame/gabp_probe/clocks.py" with { type: "text" };
import editing from "../../../probes/pygame/gabp_probe/editing.py" with { type: "text" };
import errors from "../../../probes/pygame/gabp_probe/errors.py" with { type: "text" };
import events from "../../../probes/pygame/gabp_probe/events.py" with { type: "text" };
import frames from "../../../probes/pygame/gabp_probe/frames.py" with { type: "text" };
import gameTime from "../../../probes/pygame/gabp_probe/game_time.py" with { type: "text" };
import held from "../../../probes/pygame/gabp_probe/held.py" with { type: "text" };
import hooks from "../../../probes/pygame/gabp_probe/hooks.py" with { type: "text" };
import keyboard from "../../../probes/pygame/gabp_probe/keyboard.py" with { type: "text" };
import link from "../../../probes/pygame/gabp_probe/link.py" with { type: "text" };
import members from "../../../probes/pygame/gabp_probe/members.py" with { type: "text" };
import ownership from "../../../probes/pygame/gabp_probe/ownership.py" with { type: "text" };
import paths from "../../../probes/pygame/gabp_probe/paths.py" with { type: "text" };
import picture from "../../../probes/pygame/gabp_probe/picture.py" with { type: "text" };
import pointer from "../../../probes/pygame/gabp_probe/pointer.py" with { type: "text" };
import seeds from "../../../probes/pygame/gabp_probe/seeds.py" with { type: "text" };
import sound from "../../../probes/pygame/gabp_probe/sound.py" with { type: "text" };
import start from "../../../probes/pygame/gabp_probe/start.py" with { type: "text" };
import stepper from "../../../probes/pygame/gabp_probe/stepper.py" with { type: "text" };
import threads from "../../../probes/pygame/gabp_probe/threads.py" with { type: "text" };
import timers from "../../../probes/pygame/gabp_probe/timers.py" with { type: "text" };
import tree from "../../../probes/pygame/gabp_probe/tree.py" with { type: "text" };
import values from "../../../probes/pygame/gabp_probe/values.py" with { type: "text" };
import sitecustomize from "../../../probes/pygame/sitecustomize.py" with { type: "text" };

export const PYGAME_FILES: Record<string, string> = {
  "sitecustomize.py": sitecustomize,
  "gabp_probe/gabp.py": adapter,
  "gabp_probe/__init__.py": init,
  "gabp_probe/clocks.py": clocks,
  "gabp_probe/editing.py": editing,
  "gabp_probe/errors.py": errors,
  "gabp_probe/events.py": events,
  "gabp_probe/frames.py": frames,
  "gabp_probe/game_time.py": gameTime,
  "gabp_probe/held.py": held,
  "gabp_probe/hooks.py": hooks,
  "gabp_probe/keyboard.py": keyboard,
  "gabp_probe/link.py": link,
  "gabp_probe/members.py": members,
  "gabp_probe/ownership.py": ownership,
  "gabp_probe/paths.py": paths,
  "gabp_probe/picture.py": picture,
  "gabp_probe/pointer.py": pointer,
  "gabp_probe/seeds.py": seeds,
  "gabp_probe/sound.py": sound,
  "gabp_probe/start.py": start,
  "gabp_probe/stepper.py": stepper,
  "gabp_probe/threads.py": threads,
  "gabp_probe/timers.py": timers,
  "gabp_probe/tree.py": tree,
  "gabp_probe/values.py": values,
};
