/**
 * Turns the state into the solver's request. Each input of the request is a promise, which is made
 * anew only when something that it depends on has changed.
 */

import { isScene, sceneLoop } from "../audio/scenes.js";
import { Source } from "../engine/source.js";
import { longestSample } from "../generated/dpfs.js";
import { withRepair } from "../state/store.js";
import { changeDetector } from "../util/change-detector.js";

/** @import { Preview, Request } from "../engine/preview.js" */
/** @import { Recording } from "../files/read/open.js" */
/** @import { NoiseProfile } from "../generated/dpfs.js" */
/** @import { State } from "../state/store.js" */

/**
 * @typedef {object} RequestEvents
 * @property {(error: unknown) => void} onError
 * @property {(error: unknown) => void} onBadSample the noise sample cannot be used
 * @property {(doubt: string) => void} onDoubt it is in use, but may be more than noise
 */

export class RequestBuilder {
  /** @type {Recording | undefined} the clean signal, if the user has loaded it */
  reference;
  /** @type {{ name: string, loop: Float32Array[] } | undefined} */
  noiseFile;
  /** @type {Promise<Request> | undefined} */
  newest;
  /** @type {Promise<Source>} */
  #source;
  /** @type {Promise<NoiseProfile | undefined>} */
  #profile = Promise.resolve(undefined);
  #sourceChanged = changeDetector();
  #profileChanged = changeDetector();
  #requestChanged = changeDetector();
  #lastSample = 0;
  #restarts = 0;
  #closed = false;
  #recording;
  #rms;
  #preview;
  #events;

  /**
   * @param {Recording} recording
   * @param {() => Promise<number>} rms the recording's
   * @param {Preview} preview it is given each request, and learns the noise samples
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
   * @param {State} state
   */
  apply(state) {
    const { experiment, noiseSample, profile, settings, diagnostics } = state;
    if (this.#sourceChanged(experiment, this.reference, this.noiseFile)) {
      this.#source = this.#sourceFor(experiment);
    }
    if (this.#profileChanged(this.#source, noiseSample, profile)) {
      this.#profile = noiseSample ? this.#learn(noiseSample) : Promise.resolve(profile?.data);
    }
    if (this.#requestChanged(this.#profile, settings, diagnostics)) this.#request(state);
  }

  /**
   * Has the solver begin again, though nothing has changed.
   * @param {State} state
   */
  restart(state) {
    this.#restarts++;
    this.#request(state);
  }

  /** @param {State} state */
  #request({ settings, diagnostics }) {
    const restarts = this.#restarts;
    const request = Promise.all([this.#source, this.#profile]).then(([source, profile]) => {
      // As in the paper, its model is told the level of white noise that was added for it.
      const known = settings.model === "paper" && !profile ? source.whiteLevel : undefined;
      const noiseLevel = settings.noiseLevel ?? known;
      return {
        source,
        settings: { ...withRepair(settings), noiseLevel, profile },
        diagnostics,
        restarts,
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

  /** @param {State["experiment"]} experiment */
  async #sourceFor({ add, snr, seed }) {
    const made = isScene(add) ? sceneLoop(add, this.#recording.rate) : add;
    const sound = made === "file" ? this.noiseFile?.loop : made;
    if (!sound || sound === "none")
      return new Source(this.#recording, { reference: this.reference });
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
      if (start >= end) throw new Error("it lies outside the recording");
      const { profile, doubt } = await this.#preview.learn(await this.#source, { start, end });
      if (doubt && isNewest()) this.#events.onDoubt(doubt);
      return profile;
    } catch (error) {
      if (isNewest()) this.#events.onBadSample(error);
      return undefined;
    }
  }
}
