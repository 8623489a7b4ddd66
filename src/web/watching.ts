import { Call } from "../service/call.ts";

/** A call by which the page keeps itself up to date. */
export function watching(): Call {
  const call = new Call();
  call.isWatching = true;
  return call;
}
