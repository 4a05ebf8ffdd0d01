/** One file, with all that is true of it alone. It outlasts the `Workspace` that has it open. */

import { NO_EDITS } from "../state/edits.js";
import { isSame } from "../util/same.js";
import { History } from "./history.js";

/** @import { Settings, Span } from "../generated/dpfs.js" */
/** @import { Edits } from "../state/edits.js" */

/**
 * What to save it as. With nothing set, that is the kind of file that it is.
 * @typedef {Parameters<typeof import("../files/write/format.js").chooseFormat>[1]} FormatChoice
 */

/**
 * `isStored` is unknown until the last part has been written. `isGuarded` holds from the recording
 * until a download, and has the browser ask before the page is left.
 * @typedef {import("../audio/take-store.js").TakeHeader & { isStored?: boolean, isGuarded: boolean }} Take
 */

/** @typedef {ReturnType<AudioDocument["recipe"]>} Recipe */

let count = 0;

export class AudioDocument {
  /** No document of another visit has it, so the browser's history can name this one. */
  id = `${performance.timeOrigin} ${++count}`;
  history = new History();
  /** @type {Span | undefined} the one that it had when it was last open */
  selection;
  /** @type {number | undefined} the sound track that the user chose, from 0 */
  track;
  /** @type {FormatChoice} */
  format = {};
  /** @type {string | undefined} why it could not be opened */
  openError;
  /** @type {string | undefined} why it could not be saved */
  saveError;
  /** @type {{ recipe: Recipe, remarks: string[] } | undefined} how it was last saved */
  saved;
  /** @type {Map<number, Pick<AudioDocument, "edits" | "history" | "selection">>} */
  #otherTracks = new Map();
  #firstEdits;

  /**
   * @param {File} file
   * @param {{ edits?: Edits, example?: string, take?: Take }} [facts]
   */
  constructor(file, { edits = NO_EDITS, example, take } = {}) {
    this.file = file;
    this.edits = this.#firstEdits = edits;
    this.example = example;
    this.take = take;
  }

  /**
   * The format that it is saved in. A take was never a file of any kind.
   * @returns {FormatChoice}
   */
  get savedFormat() {
    return { ...this.format, container: this.format.container ?? (this.take && "wav") };
  }

  /** Whether it has been edited in a way that no saved file shows. */
  get hasUnsavedEdits() {
    return !isSame(this.edits, this.saved?.recipe.edits ?? this.#firstEdits);
  }

  /**
   * All that decides the saved file.
   * @param {Settings} settings
   */
  recipe(settings) {
    return { settings, edits: this.edits, track: this.track, format: this.savedFormat };
  }

  /**
   * Edits it while it is not open, in a step that can be undone once it is.
   * @param {Partial<Edits>} change
   */
  editUnopened(change) {
    this.history.resume({ edits: this.edits });
    this.edits = { ...this.edits, ...change };
    this.history.commit({ edits: this.edits });
  }

  /**
   * Each sound track is a recording of its own, so its edits wait while another is worked on.
   * @type {(from: number, to: number) => void}
   */
  changeTrack(from, to) {
    const { edits, history, selection } = this;
    this.#otherTracks.set(from, { edits, history, selection });
    const fresh = { edits: NO_EDITS, history: new History(), selection: undefined };
    Object.assign(this, this.#otherTracks.get(to) ?? fresh, { track: to });
  }
}
