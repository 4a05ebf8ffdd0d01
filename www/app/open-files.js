/** The file that is open, and the others that the user can switch to. */

/**
 * @typedef {object} ListedFile
 * @property {File} file
 * @property {string} note
 * @property {boolean} failed
 * @property {boolean} [isTake] it came from the microphone
 * @property {boolean} [unsaved] the page has its only copy
 * @property {number} [track] the sound track that the user chose, from 0
 * @property {import("../state/store.js").State["noiseSample"]} [noiseSample] the one that it had when it was last open
 */

export class OpenFiles {
  /** @type {ListedFile | undefined} what the workspace has open */
  current;
  /** @type {ListedFile[]} the files that were last dropped, if there were several, and the unsaved */
  batch = [];

  /** These stay in the list when other files are opened. */
  get unsaved() {
    const items = new Set([...this.batch, ...(this.current ? [this.current] : [])]);
    return [...items].filter(({ unsaved }) => unsaved);
  }
}
