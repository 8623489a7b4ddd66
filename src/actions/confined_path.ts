import { parse, relative, resolve, sep } from "node:path";
import type { Arguments } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import { isInside } from "../system/files/paths.ts";
import { fixedStart, isPlaceholder } from "../text/template.ts";
import { listOf, quote } from "../text/wording.ts";
import type { Home } from "./action.ts";
import { bindTemplate, fill, withoutNul, withoutVariables } from "./fill.ts";

const AFTER_LAST_SEPARATOR = Deno.build.os === "windows" ? /[^/\\]*$/ : /[^/]*$/;

/** Prepares a path whose arguments cannot lead out of its fixed leading folder, by `..` or by a link. */
export function confinedPath(
  text: string,
  { folder, variables, copyOf }: Home,
): (args: Arguments) => Promise<{ path: string; shown: string }> {
  const template = bindTemplate(text, variables);
  const names = template.filter(isPlaceholder).map(({ name }) => quote(name));
  const start = fixedStart(template);
  const leading = withoutVariables(start, {}).replace(AFTER_LAST_SEPARATOR, "");
  return async (args) => {
    const path = resolve(folder, fill(template, args, withoutNul));
    const shown = withoutVariables(template, args);
    if (names.length === 0) return { path, shown };

    const root = resolve(folder, fill(start, args).replace(AFTER_LAST_SEPARATOR, ""));
    const outside = (): HostError =>
      new HostError("outside", `argument ${listOf(names, "or")} leads outside the folder ${quote(leading || ".")}`);
    if (!isInside(root, path)) throw outside();
    const real = await realPathSoFar(path);
    // A partial copy has links to the rest of its original.
    const roots = copyOf && isInside(folder, root) ? [root, resolve(copyOf, relative(folder, root))] : [root];
    if (!(await Promise.all(roots.map(realPathSoFar))).some((it) => isInside(it, real))) throw outside();
    return { path: real, shown };
  };
}

/** Follows the links in as much of the path as exists, so that a refusal does not tell what exists outside. */
async function realPathSoFar(path: string): Promise<string> {
  // On Windows a root may be a share, such as \\nas\games\.
  let real = parse(path).root;
  const steps = path.slice(real.length).split(sep);
  for (let at = 0; at < steps.length; at++) {
    const next = await Deno.realPath(resolve(real, steps[at])).catch(() => undefined);
    if (next === undefined) return resolve(real, steps.slice(at).join(sep));
    real = next;
  }
  return real;
}
