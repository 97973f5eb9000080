// The presets, each with a thumbnail of the chosen model.
import { byId, check, make, radio, showBlob, titleOf } from "./dom.js";
import { render } from "./service.js";
import { onChange, onNewModel, presetName, set, state } from "./state.js";

const THUMBNAIL_SIDE = 176;

/**
 * One at a time, so that the main picture never queues behind them all.
 * @param {Map<string, HTMLImageElement>} images by preset
 * @param {object} model
 * @param {AbortSignal} signal
 */
async function drawThumbnails(images, model, signal) {
  for (const image of images.values()) image.hidden = true;
  for (const [style, image] of images) {
    const job = { model, style, output: { width: THUMBNAIL_SIDE } };
    const picture = await render(job, state.files, signal).catch(() => null);
    if (signal.aborted) return;
    if (picture) showBlob(image, picture.blob);
    image.hidden = !picture;
  }
}

export function startPresets() {
  const images = new Map(Object.keys(state.styles).map((name) => [name, make("img", { alt: "" })]));
  for (const [preset, image] of images)
    byId("presets").append(radio(
      { group: "preset", value: preset, look: "preset", choose: () => set(["style"], { preset }) },
      make("span", { class: "thumbnail" }, image), titleOf(preset)));

  onChange(() => check("preset", presetName()));
  onNewModel((source, signal) => drawThumbnails(images, source, signal));
}
