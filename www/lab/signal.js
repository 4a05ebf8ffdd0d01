/** The choice of clips, and the clean excerpts to which the workers add noise. */

import { openRecording } from "../files/read/open.js";
import { CLIPS, EXAMPLES, fetchExample } from "../state/examples.js";
import { clamp } from "../util/clamp.js";
import { messageOf } from "../util/errors.js";
import { counted, formatNumber } from "../util/format.js";
import { el, onFilesPicked } from "../view/widgets/dom.js";

/**
 * @typedef {object} Excerpt
 * @property {string} name
 * @property {number} start in seconds
 * @property {Float32Array} samples planar and clean
 * @property {number} channels
 * @property {number} rate
 * @property {number} snr
 * @property {number} seed
 */

const SECONDS = 2;

export class Signal {
  #options;
  #host;
  #loaded = el("option", { value: "loaded" });
  #picked = el("option", { value: "picked" }, "Your files: none chosen yet");
  /** @type {File[]} */
  #files = [];

  /**
   * @param {import("./options.js").Options} options
   * @param {import("../view/tabs.js").LabHost} host
   */
  constructor(options, host) {
    this.#options = options;
    this.#host = host;
    const select = el(
      "select",
      { name: "lab-clip" },
      ...CLIPS.map((value) => el("option", { value }, EXAMPLES[value].label)),
      el("option", { value: "examples" }, "All the examples"),
      this.#loaded,
      this.#picked,
    );
    select.onchange = () => options.set("clip", select.value);
    options.watch("clip", (clip) => {
      this.#picked.hidden = clip !== "picked" && this.#files.length === 0;
      select.value = clip;
    });

    const picker = el("input", { type: "file", multiple: true, hidden: true });
    onFilesPicked(picker, (files) => {
      this.#files = files;
      const { length, 0: first } = this.#files;
      this.#picked.textContent = length > 1 ? `Your ${length} files` : first.name;
      options.set("clip", "picked");
    });
    const choose = el("button", { type: "button" }, "Choose clean files…");
    choose.onclick = () => picker.click();

    const sliders = /** @type {const} */ (["start", "snr", "seed"]).map((n) => options.slider(n));
    this.element = el(
      "div",
      { class: "lab-signal" },
      el("label", { class: "field" }, "Clip", select),
      choose,
      picker,
      el("details", {}, el("summary", {}, "Excerpt and noise"), ...sliders),
    );
    this.refresh();
  }

  refresh() {
    const file = this.#host.currentFile();
    this.#loaded.textContent = file ? `From Denoise: ${file.name}` : "From Denoise: no file";
    this.#loaded.disabled = !file;
  }

  /**
   * Reads an excerpt of each chosen clip.
   * @param {AbortSignal} signal
   * @param {number} [most] how many clips to take
   * @param {number} [seconds] of each
   */
  async excerpts(signal, most = Infinity, seconds = SECONDS) {
    const { clip, start, snr, seed } = this.#options.values;
    /** @type {Excerpt[]} */
    const excerpts = [];
    for (const file of (await this.#filesOf(clip)).slice(0, most)) {
      signal.throwIfAborted();
      excerpts.push({ ...(await excerptOf(file, start, seconds)), snr, seed });
    }
    signal.throwIfAborted();
    return excerpts;
  }

  /** @param {string} clip */
  async #filesOf(clip) {
    if (clip === "picked" && this.#files.length === 0)
      throw new Error(
        "a link cannot hold the files that it was made with. Choose clean files, or another clip.",
      );
    if (clip === "picked") return this.#files;
    if (clip === "examples") return Promise.all(CLIPS.map(fetchExample));
    if (clip !== "loaded") return [await fetchExample(clip)];
    const file = this.#host.currentFile();
    if (!file) throw new Error("The Denoise view has no file open. Choose another clip.");
    return [file];
  }
}

/**
 * @param {File} file
 * @param {number} start
 * @param {number} seconds
 */
async function excerptOf(file, start, seconds) {
  let recording;
  try {
    recording = await openRecording(file);
    const { rate, channels, frames } = recording;
    const first = clamp(start * rate, 0, frames - seconds * rate);
    const samples = await recording.read(first, seconds * rate);
    return { name: file.name, start: first / rate, samples, channels, rate };
  } catch (cause) {
    const message = messageOf(cause);
    throw new Error(message.includes(file.name) ? message : `${file.name}: ${message}`, { cause });
  } finally {
    recording?.close();
  }
}

/** @param {Excerpt[]} excerpts */
export function describeExcerpts(excerpts) {
  const [{ name, start, snr, seed }] = excerpts;
  const what =
    excerpts.length > 1
      ? counted(excerpts.length, "clip")
      : `${name} from ${formatNumber(start)} s`;
  return `${what}, white noise at ${snr} dB, seed ${seed}`;
}
