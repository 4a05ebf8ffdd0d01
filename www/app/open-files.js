/** The document that is open, and the others that the user can switch to. */

/** @import { AudioDocument } from "./document.js" */

export class OpenFiles {
  /** @type {AudioDocument | undefined} an example is in neither list */
  current;
  /** @type {AudioDocument[]} the files that were last dropped, after earlier ones with unsaved edits */
  batch = [];
  /** @type {AudioDocument[]} from the microphone, the newest first */
  takes = [];

  /** @param {string | undefined} id */
  find(id) {
    return [this.current, ...this.batch, ...this.takes].find((doc) => doc && doc.id === id);
  }
}
