/** Which files are open. Opening a file that turns out to be bad leaves everything as it was. */

import { Deck } from "./deck.js";
import { isAbort, messageOf } from "./errors.js";
import { EXAMPLES, fetchExample } from "./examples.js";
import { openRecording } from "./files/open.js";
import { DEFAULTS } from "./state.js";

/** @import { State, Store } from "./state.js" */

/** @typedef {{ file: File, note: string, failed: boolean }} BatchItem */

export class App {
  /** @type {Deck | undefined} */
  deck;
  /** @type {BatchItem[]} the files that were last dropped, if there were several */
  batch = [];
  /** @type {string | undefined} the name of a file that is being opened */
  opening;
  /** @type {(() => void)[]} */
  #views = [];
  #drawQueued = false;
  #lastAttempt = 0;

  /**
   * @param {Store} store
   * @param {{ alert(message: string): void, notify(message: string): void }} messages an empty message clears
   */
  constructor(store, messages) {
    this.store = store;
    this.messages = messages;
    store.subscribe(() => {
      this.deck?.apply(store.state);
      this.redraw();
    });
  }

  /** @param {() => void} draw called in the next frame after any change */
  addView(draw) {
    this.#views.push(draw);
    this.redraw();
  }

  redraw = () => {
    if (this.#drawQueued) return;
    this.#drawQueued = true;
    requestAnimationFrame(() => {
      this.#drawQueued = false;
      for (const draw of this.#views) draw();
      if (this.deck?.player.playing) this.redraw();
    });
  };

  /** @param {unknown} error */
  report = (error) => {
    if (!isAbort(error)) this.messages.alert(messageOf(error));
    this.redraw();
  };

  /**
   * Opens the first good one of `files`.
   * @param {File[]} files
   */
  async openFiles(files) {
    const batch = files.map((file) => ({ file, note: "", failed: false }));
    const attempt = this.#begin();
    for (const item of batch) {
      if (await this.#open(attempt, item, () => this.#stateForOwnFile())) {
        this.batch = batch.length > 1 ? batch : [];
        break;
      }
    }
    this.#reportFailures(attempt, batch);
  }

  /**
   * Switches to another file of the batch.
   * @param {BatchItem} item
   */
  async openItem(item) {
    const attempt = this.#begin();
    await this.#open(attempt, item, () => this.#stateForOwnFile());
    this.#reportFailures(attempt, [item]);
  }

  /**
   * @param {string} id
   * @param {boolean} [asLinked] whether to keep the state, rather than set the example's own
   */
  async openExample(id, asLinked = false) {
    const attempt = this.#begin();
    const item = { file: await fetchExample(id), note: "", failed: false };
    const { noise, model } = EXAMPLES[id];
    const experiment = { ...DEFAULTS.experiment, add: noise.kind, snr: noise.snr };
    const own = {
      example: id,
      experiment,
      settings: model ? { model } : {},
      noiseSample: undefined,
      profile: undefined,
    };
    if (await this.#open(attempt, item, () => (asLinked ? {} : own))) this.batch = [];
    this.#reportFailures(attempt, [item]);
  }

  #begin() {
    this.messages.alert("");
    return ++this.#lastAttempt;
  }

  /**
   * What belonged to the last file must not carry over to the user's next one: an example's added
   * noise and model, a noise file at another rate, or the times of a noise sample.
   * @returns {Partial<State>}
   */
  #stateForOwnFile() {
    const { example, experiment, settings, noiseSample } = this.store.state;
    return {
      view: "denoise",
      example: undefined,
      experiment: example || experiment.add === "file" ? DEFAULTS.experiment : experiment,
      settings: example && EXAMPLES[example].model ? {} : settings,
      noiseSample: this.deck ? undefined : noiseSample,
    };
  }

  /**
   * @param {number} attempt only the newest may take effect
   * @param {BatchItem} item
   * @param {() => Partial<State>} stateChange
   * @returns {Promise<boolean>} whether it is now open
   */
  async #open(attempt, item, stateChange) {
    if (attempt !== this.#lastAttempt) return false;
    this.opening = item.file.name;
    this.redraw();
    try {
      const recording = await openRecording(item.file);
      if (attempt !== this.#lastAttempt) {
        recording.close();
        return false;
      }
      const change = stateChange();
      const deck = new Deck(item.file, recording, {
        onChange: this.redraw,
        onError: this.report,
        onBadSample: (error) => {
          this.messages.alert(`The noise sample was not used: ${messageOf(error)}`);
          this.store.update({ noiseSample: undefined });
        },
      });
      this.deck?.close();
      this.deck = deck;
      this.store.update(change);
      if (recording.warnings.length > 0) this.messages.notify(recording.warnings.join("\n"));
      return true;
    } catch (error) {
      Object.assign(item, { note: messageOf(error), failed: true });
      return false;
    }
  }

  /**
   * @param {number} attempt
   * @param {BatchItem[]} items
   */
  #reportFailures(attempt, items) {
    if (attempt !== this.#lastAttempt) return;
    this.opening = undefined;
    const lines = items
      .filter(({ failed }) => failed)
      .map(({ file, note }) => `${file.name}: ${note}`);
    if (lines.length > 0) this.messages.alert(lines.slice(0, 5).join("\n"));
    this.redraw();
  }
}
