import adapter from "../../../adapters/gabp.lua" with { type: "text" };
import audio from "../../../probes/love/audio.lua" with { type: "text" };
import boot from "../../../probes/love/boot.lua" with { type: "text" };
import clock from "../../../probes/love/clock.lua" with { type: "text" };
import conf from "../../../probes/love/conf.lua" with { type: "text" };
import drawnText from "../../../probes/love/drawn_text.lua" with { type: "text" };
import edit from "../../../probes/love/edit.lua" with { type: "text" };
import environment from "../../../probes/love/environment.lua" with { type: "text" };
import errors from "../../../probes/love/errors.lua" with { type: "text" };
import frames from "../../../probes/love/frames.lua" with { type: "text" };
import hangs from "../../../probes/love/hangs.lua" with { type: "text" };
import ink from "../../../probes/love/ink.lua" with { type: "text" };
import input from "../../../probes/love/input.lua" with { type: "text" };
import keyNames from "../../../probes/love/key_names.lua" with { type: "text" };
import keys from "../../../probes/love/keys.lua" with { type: "text" };
import labels from "../../../probes/love/labels.lua" with { type: "text" };
import link from "../../../probes/love/link.lua" with { type: "text" };
import look from "../../../probes/love/look.lua" with { type: "text" };
import modules from "../../../probes/love/modules.lua" with { type: "text" };
import objects from "../../../probes/love/objects.lua" with { type: "text" };
import pairs from "../../../probes/love/pairs.lua" with { type: "text" };
import paths from "../../../probes/love/paths.lua" with { type: "text" };
import picture from "../../../probes/love/picture.lua" with { type: "text" };
import probe from "../../../probes/love/probe.lua" with { type: "text" };
import restart from "../../../probes/love/restart.lua" with { type: "text" };
import roots from "../../../probes/love/roots.lua" with { type: "text" };
import secrets from "../../../probes/love/secrets.lua" with { type: "text" };
import settings from "../../../probes/love/settings.lua" with { type: "text" };
import texts from "../../../probes/love/texts.lua" with { type: "text" };
import traces from "../../../probes/love/traces.lua" with { type: "text" };
import tree from "../../../probes/love/tree.lua" with { type: "text" };
import values from "../../../probes/love/values.lua" with { type: "text" };
import window from "../../../probes/love/window.lua" with { type: "text" };

export const LOVE_FILES: Record<string, string> = {
  "gabp.lua": adapter,
  "audio.lua": audio,
  "boot.lua": boot,
  "clock.lua": clock,
  "conf.lua": conf,
  "drawn_text.lua": drawnText,
  "edit.lua": edit,
  "environment.lua": environment,
  "errors.lua": errors,
  "frames.lua": frames,
  "hangs.lua": hangs,
  "ink.lua": ink,
  "input.lua": input,
  "key_names.lua": keyNames,
  "keys.lua": keys,
  "labels.lua": labels,
  "link.lua": link,
  "look.lua": look,
  "modules.lua": modules,
  "objects.lua": objects,
  "pairs.lua": pairs,
  "paths.lua": paths,
  "picture.lua": picture,
  "probe.lua": probe,
  "restart.lua": restart,
  "roots.lua": roots,
  "secrets.lua": secrets,
  "settings.lua": settings,
  "texts.lua": texts,
  "traces.lua": traces,
  "tree.lua": tree,
  "values.lua": values,
  "window.lua": window,
};
