/**
 * Turns what the user has chosen into the solver's request. Each input of the request is a promise, which is made
 * anew only when something that it depends on has changed.
 */

import { isScene, sceneLoop } from "../audio/scenes.js";
import { Source } from "../engine/source.js";
import { openRecording } from "../files/read/open.js";
import { longestSample } from "../generated/dpfs.js";
import { joinSettings } from "../state/edits.js";
import { changeDetector } from "../util/change-detector.js";

/** @import { Preview, Request } from "../engine/preview.js" */
/** @import { Recording } from "../files/read/open.js" */
/** @import { NoiseProfile } from "../generated/dpfs.js" */
/** @import { Edits } from "../state/edits.js" */

/** @typedef {Pick<import("../state/store.js").State, "settings" | "diagnostics"> & { edits: Edits }} Choices */

/**
 * @typedef {object} RequestEvents
 * @property {(error: unknown) => void} onError
 * @property {(error: unknown) => void} onBadSample the noise sample cannot be used
 * @property {(doubt: string) => void} onDoubt it is in use, but may be more than noise
 */

export class RequestBuilder {
  /** @type {Promise<Request> | undefined} */
  newest;
  /** @type {Promise<Source>} */
  #source;
  /** @type {Promise<NoiseProfile | undefined>} */
  #profile = Promise.resolve(undefined);
  /** @type {Map<File, Promise<Recording>>} a download may still be reading one that is no longer wanted */
  #references = new Map();
  #sourceChanged = changeDetector();
  #profileChanged = changeDetector();
  #requestChanged = changeDetector();
  #lastSample = 0;
  #restarts = 0;
  #isWatched = false;
  #closed = false;
  #recording;
  #rms;
  #preview;
  #events;

  /**
   * @param {Recording} recording
   * @param {() => Promise<number>} rms the recording's
   * @param {Pick<Preview, "solve" | "learn">} preview it is given each request, and learns the noise samples
   * @param {RequestEvents} events
   */
  constructor(recording, rms, preview, events) {
    this.#recording = recording;
    this.#rms = rms;
    this.#preview = preview;
    this.#events = events;
    this.#source = Promise.resolve(new Source(recording));
  }

  /**
   * Makes a new request if anything that it depends on has changed.
   * @param {Choices} choices
   */
  apply(choices) {
    const { settings, diagnostics, edits } = choices;
    const { switches, stretches, noiseSample, profile, experiment, noiseFile, reference } = edits;
    if (this.#sourceChanged(experiment, reference, noiseFile))
      this.#source = this.#sourceFor(edits);
    if (this.#profileChanged(this.#source, noiseSample, profile)) {
      this.#profile = noiseSample ? this.#learn(noiseSample) : Promise.resolve(profile?.data);
    }
    if (this.#requestChanged(this.#profile, settings, switches, stretches, diagnostics))
      this.#request(choices);
  }

  /**
   * Has the solver begin again, though nothing has changed.
   * @param {Choices} choices
   */
  restart(choices) {
    this.#restarts++;
    this.#request(choices);
  }

  /** Has the next request alone solved slowly, from the recording itself. */
  watchNext() {
    this.#isWatched = true;
  }

  /** @param {Choices} choices */
  #request({ settings, diagnostics, edits }) {
    const [restarts, isWatched] = [this.#restarts, this.#isWatched];
    this.#isWatched = false;
    const request = Promise.all([this.#source, this.#profile]).then(([source, profile]) => {
      // As in the paper, its model is told the level of white noise that was added for it.
      const known = settings.model === "paper" && !profile ? source.whiteLevel : undefined;
      const noiseLevel = settings.noiseLevel ?? known;
      return {
        source,
        settings: { ...joinSettings(settings, edits), noiseLevel, profile },
        diagnostics,
        restarts,
        isWatched,
      };
    });
    this.newest = request;
    const isNewest = () => this.newest === request && !this.#closed;
    request.then(
      (ready) => isNewest() && this.#preview.solve(ready),
      (error) => isNewest() && this.#events.onError(error),
    );
  }

  /** What is still under way will neither start the solver nor be reported. */
  close() {
    this.#closed = true;
  }

  /** Closes the files that it has opened. */
  release() {
    for (const opening of this.#references.values()) {
      opening.then((reference) => reference.close()).catch(() => {});
    }
  }

  /** @param {Edits} edits */
  async #sourceFor({ experiment: { add, snr, seed }, noiseFile, reference }) {
    const made = isScene(add) ? sceneLoop(add, this.#recording.rate) : add;
    const sound = made === "file" ? noiseFile?.loop : made;
    if (!sound || sound === "none") {
      if (reference && !this.#references.has(reference))
        this.#references.set(reference, openRecording(reference));
      const clean = reference && (await this.#references.get(reference));
      return new Source(this.#recording, { reference: clean });
    }
    const rms = await this.#rms();
    return new Source(this.#recording, {
      noise: { sound, level: rms * 10 ** (-snr / 20), rms, snr, seed },
    });
  }

  /**
   * A sample that cannot be used is reported, and the noise is then estimated as usual.
   * @param {[number, number]} seconds
   */
  async #learn([from, to]) {
    const { rate, channels, frames } = this.#recording;
    const attempt = ++this.#lastSample;
    const isNewest = () => attempt === this.#lastSample && !this.#closed;
    const start = Math.round(from * rate);
    const end = Math.min(Math.round(to * rate), frames, start + longestSample(rate, channels));
    try {
      // This comes first, so that a refusal is never reported from within `apply`.
      const source = await this.#source;
      if (start >= end) throw new Error("it lies outside the recording");
      const { profile, doubt } = await this.#preview.learn(source, { start, end });
      if (doubt && isNewest()) this.#events.onDoubt(doubt);
      return profile;
    } catch (error) {
      // A download may still be waiting, and must not go on without the sample.
      if (this.#closed)
        throw new Error("It was closed before its noise sample was learnt.", { cause: error });
      if (isNewest()) this.#events.onBadSample(error);
      return undefined;
    }
  }
}
