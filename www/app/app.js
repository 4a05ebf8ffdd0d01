/** What every view is given: the state, the files, the open recording, and a way to be redrawn. */

import { rehearse } from "../engine/rehearsal.js";
import { isAbort, messageOf } from "../util/errors.js";
import { Edits } from "./edits.js";
import { OpenFiles } from "./open-files.js";
import { Opener } from "./opener.js";
import { RedrawLoop } from "./redraw-loop.js";
import { Workspace } from "./workspace.js";

/**
 * How the user is told things. An empty message clears the last of its kind.
 * @typedef {object} Messages
 * @property {(message: string) => void} alert
 * @property {(message: string) => void} notify
 * @property {(message: string) => void} confirm a notice that goes by itself
 * @property {() => void} clear
 */

export class App {
  /** @type {Workspace | undefined} */
  workspace;
  /** @type {Edits | undefined} */
  edits;
  files = new OpenFiles();
  redrawLoop = new RedrawLoop(() => this.workspace?.playback.player.playing ?? false);
  #endRehearsal = rehearse();

  /**
   * @param {import("../state/store.js").Store} store
   * @param {Messages} messages
   */
  constructor(store, messages) {
    this.store = store;
    this.messages = messages;
    this.opener = new Opener(store, this.files, messages, {
      onChange: this.redraw,
      onOpen: (recording) => this.#workOn(recording),
    });
    store.subscribe(() => {
      this.workspace?.requests.apply(store.state);
      this.redraw();
    });
  }

  redraw = () => this.redrawLoop.request();

  /** @param {unknown} error */
  report = (error) => {
    if (!isAbort(error)) this.messages.alert(messageOf(error));
    this.redraw();
  };

  /** @param {import("../files/read/open.js").Recording} recording */
  #workOn(recording) {
    this.#endRehearsal();
    const workspace = new Workspace(recording, {
      onChange: this.redraw,
      onError: this.report,
      onDoubt: (doubt) => this.messages.notify(`Take care: ${doubt}.`),
      onBadSample: (error) => {
        this.messages.alert(`The noise sample was not used: ${messageOf(error)}`);
        this.edits?.correct(() => this.store.update({ noiseSample: undefined }));
      },
    });
    this.workspace?.close();
    this.workspace = workspace;
    this.edits = new Edits(this.store, workspace.playback);
  }
}
