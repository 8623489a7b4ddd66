// Other clients wait at most about this long for work on a picture.
const SLICE_MS = 3;

/** Does `step` for 0 up to `count`, and lets the event loop turn between slices of that work. */
export async function inSlices(count: number, step: (index: number) => void | Promise<void>): Promise<void> {
  let due = performance.now() + SLICE_MS;
  for (let index = 0; index < count; index++) {
    const pending = step(index);
    if (pending !== undefined) await pending;
    if (performance.now() < due) continue;
    // A timer, as with setImmediate other clients wait longer, however short the slices are.
    await new Promise((resolve) => setTimeout(resolve));
    due = performance.now() + SLICE_MS;
  }
}
