import adapter from "../../../adapters/gabp.gd" with { type: "text" };
import covers from "../../../probes/godot/covers.gd" with { type: "text" };
import edit from "../../../probes/godot/edit.gd" with { type: "text" };
import errorLog from "../../../probes/godot/error_log.gd" with { type: "text" };
import errors from "../../../probes/godot/errors.gd" with { type: "text" };
import inputs from "../../../probes/godot/inputs.gd" with { type: "text" };
import keys from "../../../probes/godot/keys.gd" with { type: "text" };
import labels from "../../../probes/godot/labels.gd" with { type: "text" };
import listing from "../../../probes/godot/listing.gd" with { type: "text" };
import mainLoop from "../../../probes/godot/main_loop.gd" with { type: "text" };
import paths from "../../../probes/godot/paths.gd" with { type: "text" };
import picture from "../../../probes/godot/picture.gd" with { type: "text" };
import places from "../../../probes/godot/places.gd" with { type: "text" };
import probe from "../../../probes/godot/probe.gd" with { type: "text" };
import standIns from "../../../probes/godot/stand_ins.gd" with { type: "text" };
import start from "../../../probes/godot/start.gd" with { type: "text" };
import texts from "../../../probes/godot/texts.gd" with { type: "text" };
import values from "../../../probes/godot/values.gd" with { type: "text" };
import watchdog from "../../../probes/godot/watchdog.gd" with { type: "text" };

/** The probe and its adapter, by their names in the temporary folder. */
export const FILES: Record<string, string> = {
  "gabp.gd": adapter,
  "covers.gd": covers,
  "edit.gd": edit,
  "error_log.gd": errorLog,
  "errors.gd": errors,
  "inputs.gd": inputs,
  "keys.gd": keys,
  "labels.gd": labels,
  "listing.gd": listing,
  "main_loop.gd": mainLoop,
  "paths.gd": paths,
  "picture.gd": picture,
  "places.gd": places,
  "probe.gd": probe,
  "stand_ins.gd": standIns,
  "start.gd": start,
  "texts.gd": texts,
  "values.gd": values,
  "watchdog.gd": watchdog,
};
