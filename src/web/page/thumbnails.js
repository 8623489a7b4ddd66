// A call's picture is fetched when its row comes into view, one at a time, and only a small copy is kept.
import { element } from "./dom.js";
import { request } from "./host.js";
import { pictureUrl } from "./values.js";

const LONGEST_SIDE = 160;
const BLANK = "data:image/gif;base64,R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==";

/** @type {Set<HTMLImageElement>} */
const inView = new Set();
let isLoading = false;

const observer = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) {
    const image = /** @type {HTMLImageElement} */ (target);
    if (isIntersecting) inView.add(image);
    else inView.delete(image);
  }
  if (!isLoading) loadAll();
});

/** @param {number} id */
export function thumbnailOf(id) {
  const image = element("img", { "class": "thumbnail", "src": BLANK, "alt": "Its picture", "data-call": String(id) });
  observer.observe(image);
  return image;
}

async function loadAll() {
  isLoading = true;
  for (const image of inView) {
    inView.delete(image);
    observer.unobserve(image);
    if (image.isConnected) await load(image).catch(() => image.remove());
  }
  isLoading = false;
}

/** @param {HTMLImageElement} image */
async function load(image) {
  const picture = (await request("call", { id: Number(image.dataset.call) })).result?.pictures[0];
  if (picture === undefined) return image.remove();
  const whole = element("img", { src: pictureUrl(picture) });
  await whole.decode();
  const scale = Math.min(1, LONGEST_SIDE / Math.max(whole.width, whole.height));
  const canvas = element("canvas");
  [canvas.width, canvas.height] = [Math.ceil(whole.width * scale), Math.ceil(whole.height * scale)];
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.imageSmoothingQuality = "high";
  context.drawImage(whole, 0, 0, canvas.width, canvas.height);
  image.src = canvas.toDataURL();
}
