// Ctrl-C reaches a launcher such as npm too, which passes it on: that is not the user asking twice.
const SAME_REQUEST_MS = 500;

/** Tells `listener` of each of the signals, and whether the user is asking again. Returns the function that ends it. */
export function onStopSignal(signals: Deno.Signal[], listener: (isRepeat: boolean) => void): () => void {
  let firstAt: number | undefined;
  const onSignal = (): void => {
    firstAt ??= performance.now();
    listener(performance.now() - firstAt > SAME_REQUEST_MS);
  };
  for (const signal of signals) Deno.addSignalListener(signal, onSignal);
  return () => signals.forEach((signal) => Deno.removeSignalListener(signal, onSignal));
}
