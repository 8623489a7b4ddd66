import assert from "node:assert/strict";
import { blankPicture } from "../../src/picture/picture.ts";
import { History } from "../../src/witness/history.ts";
import { Hovering } from "../../src/witness/hovering.ts";

Deno.test("a hover that just fits between two inputs is kept, however the times of its frames are rounded", () => {
  const timeOf = (frame: number) => frame * 1000 / 60;
  for (let frame = 0; frame < 200; frame++) {
    const [history, hovering, point] = [new History(), new Hovering(), { x: 1, y: 1 }];
    history.add(timeOf(frame), blankPicture({ width: 8, height: 8 }));
    history.add(timeOf(frame + 3), blankPicture({ width: 16, height: 8 }));
    const takesMs = timeOf(13) - timeOf(10);
    hovering.add({ hover: point, places: [point], at: timeOf(frame), takesMs }, () => undefined);
    assert.equal(hovering.take(history, timeOf(frame), timeOf(frame + 3)).length, 1, `at frame ${frame}`);
  }
});
