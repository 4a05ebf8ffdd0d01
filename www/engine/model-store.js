/**
 * DeepFilterNet3's file, which the site may serve or the user may choose. Either way the browser keeps it.
 * Nothing is fetched until speech needs it, and nothing from another origin.
 */

import { ARCHIVE, readArchive } from "../state/voice-model-file.js";
import { messageOf } from "../util/errors.js";

const CACHE = "dpfs-voice-model-1";
/** A download that stands still for this long is given up. */
const PATIENCE_MS = 30_000;

class ModelStore extends EventTarget {
  /** @type {Blob | undefined} */
  file;
  /** @type {number | undefined} the share of a download that is done */
  progress;
  /** @type {string | undefined} why the latest attempt to get it failed */
  failure;
  isOnSite = "hasModel" in document.documentElement.dataset;
  #recalled = this.#recall();
  /** @type {Promise<void> | undefined} */
  #fetching;

  /** Whether `obtain` may yet give the file. */
  get isWithinReach() {
    return this.file !== undefined || (this.isOnSite && this.failure === undefined);
  }

  /** The file if it is at hand. */
  async kept() {
    await this.#recalled;
    return this.file;
  }

  /** The same, but fetched if the site has it. That is tried once, until `retry`. */
  async obtain() {
    if (!(await this.kept()) && this.isOnSite) await (this.#fetching ??= this.#fetch());
    return this.file;
  }

  retry() {
    this.#fetching = this.failure = undefined;
  }

  /** @param {File} file */
  async choose(file) {
    await this.#keep(file.stream(), () => {}).catch((error) => {
      this.failure = `${file.name}: ${messageOf(error)}.`;
    });
    this.#changed();
  }

  async forget() {
    this.file = this.failure = undefined;
    await globalThis.caches?.delete(CACHE).catch(() => {});
    this.#changed();
  }

  async #recall() {
    const kept = globalThis.caches?.match(ARCHIVE.path, { cacheName: CACHE });
    this.file = await kept?.then((response) => response?.blob()).catch(() => undefined);
  }

  async #fetch() {
    const stop = new AbortController();
    /** @type {ReturnType<typeof setTimeout> | undefined} */
    let timer;
    /** @param {number} share */
    const onProgress = (share) => {
      clearTimeout(timer);
      timer = setTimeout(() => stop.abort(new Error("the download stood still")), PATIENCE_MS);
      this.progress = share;
      this.#changed();
    };
    try {
      onProgress(0);
      const { ok, status, body } = await fetch(ARCHIVE.path, { signal: stop.signal });
      if (!ok || !body) throw new Error(`the site answered ${status}`);
      await this.#keep(body, onProgress);
    } catch (error) {
      this.failure = `DeepFilterNet3 could not be fetched: ${messageOf(error)}.`;
    }
    clearTimeout(timer);
    this.progress = undefined;
    this.#changed();
  }

  /** @type {(...reading: Parameters<typeof readArchive>) => Promise<void>} */
  async #keep(stream, onProgress) {
    const file = new Blob([await readArchive(stream, onProgress)]);
    // A browser that stores nothing still has it for this visit.
    await globalThis.caches
      ?.open(CACHE)
      .then((cache) => cache.put(ARCHIVE.path, new Response(file)))
      .catch(() => {});
    [this.file, this.failure] = [file, undefined];
  }

  #changed() {
    this.dispatchEvent(new Event("change"));
  }
}

export const modelStore = new ModelStore();

/**
 * Solves a segment for good: with the file if it is at hand, or else again once it proves to be needed.
 * @template {{ suitsDeepFilter: boolean }} Result
 * @param {(model: Blob | undefined) => Promise<Result>} solve
 */
export async function withModelIfNeeded(solve) {
  const kept = await modelStore.kept();
  const result = await solve(kept);
  const fetched = !kept && result.suitsDeepFilter && (await modelStore.obtain());
  return fetched ? solve(fetched) : result;
}
