/** Opens files and examples. One that turns out to be bad leaves everything as it was. */

import { openRecording } from "../files/read/open.js";
import { fetchExample } from "../state/examples.js";
import { stateForExample, stateForOwnFile } from "../state/for-new-file.js";
import { messageOf } from "../util/errors.js";
import { formatSpan } from "../util/format.js";

/** @import { Recording } from "../files/read/open.js" */
/** @import { State, Store } from "../state/store.js" */
/** @import { ListedFile, OpenFiles } from "./open-files.js" */

export class Opener {
  /** @type {string | undefined} the name of a file that is being opened */
  opening;
  #lastAttempt = 0;
  #store;
  #files;
  #messages;
  #events;

  /**
   * @param {Store} store
   * @param {OpenFiles} files
   * @param {import("./app.js").Messages} messages
   * @param {{ onChange(): void, onOpen(recording: Recording): void }} events
   */
  constructor(store, files, messages, events) {
    this.#store = store;
    this.#files = files;
    this.#messages = messages;
    this.#events = events;
  }

  /**
   * Opens the first good one of `files`.
   * @param {File[]} files
   * @param {boolean} [unsaved] whether they exist nowhere else
   */
  async openFiles(files, unsaved = false) {
    const note = unsaved ? "Not saved yet." : "";
    const batch = files.map((file) => ({ file, note, failed: false, unsaved, isTake: unsaved }));
    const [attempt, kept] = [this.#begin(), this.#files.unsaved];
    for (const item of batch) {
      if (await this.#open(attempt, item, () => this.#stateFor(item))) {
        this.#files.batch = kept.length + batch.length > 1 ? [...kept, ...batch] : [];
        break;
      }
    }
    this.#reportFailures(attempt, batch);
  }

  /**
   * Switches to another file of the batch.
   * @param {ListedFile} item
   */
  async openItem(item) {
    const attempt = this.#begin();
    await this.#open(attempt, item, () => this.#stateFor(item));
    this.#reportFailures(attempt, [item]);
  }

  /**
   * @param {string} id
   * @param {boolean} [asLinked] whether to keep the state, rather than set the example's own
   */
  async openExample(id, asLinked = false) {
    const [attempt, kept] = [this.#begin(asLinked), this.#files.unsaved];
    const item = { file: await fetchExample(id), note: "", failed: false };
    const stateChange = () => (asLinked ? {} : stateForExample(id));
    if (await this.#open(attempt, item, stateChange)) this.#files.batch = kept;
    this.#reportFailures(attempt, [item]);
  }

  /** @param {boolean} [byLink] a notice about a link must outlast the opening of its file */
  #begin(byLink = !this.#files.current) {
    if (byLink) this.#messages.alert("");
    else this.#messages.clear();
    return ++this.#lastAttempt;
  }

  /**
   * The first file takes a link's noise sample. Any later one has only its own.
   * @param {ListedFile} item
   */
  #stateFor(item) {
    const { state } = this.#store;
    if (this.#files.current) return stateForOwnFile(state, item.noiseSample, false);
    if (state.noiseSample) {
      this.#messages.notify(
        `The link's noise sample, ${formatSpan(state.noiseSample)}, is in use. If it was marked on another ` +
          "recording, press Automatic under Noise sample.",
      );
    }
    return stateForOwnFile(state, state.noiseSample, true);
  }

  /**
   * @param {number} attempt only the newest may take effect
   * @param {ListedFile} item
   * @param {() => Partial<State>} stateChange
   * @returns {Promise<boolean>} whether it is now open
   */
  async #open(attempt, item, stateChange) {
    if (attempt !== this.#lastAttempt) return false;
    this.opening = item.file.name;
    this.#events.onChange();
    try {
      const recording = await openRecording(item.file, item.track);
      if (attempt !== this.#lastAttempt) {
        recording.close();
        return false;
      }
      if (this.#files.current) this.#files.current.noiseSample = this.#store.state.noiseSample;
      const change = stateChange();
      this.#events.onOpen(recording);
      this.#files.current = item;
      this.#store.update(change);
      if (recording.warnings.length > 0) this.#messages.notify(recording.warnings.join("\n"));
      return true;
    } catch (error) {
      Object.assign(item, { note: messageOf(error), failed: true });
      return false;
    }
  }

  /**
   * @param {number} attempt
   * @param {ListedFile[]} items
   */
  #reportFailures(attempt, items) {
    if (attempt !== this.#lastAttempt) return;
    this.opening = undefined;
    const lines = items
      .filter(({ failed }) => failed)
      .map(({ file, note }) => `${file.name}: ${note}`);
    if (lines.length > 0) this.#messages.alert(lines.slice(0, 5).join("\n"));
    this.#events.onChange();
  }
}
