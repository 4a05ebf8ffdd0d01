/** What every view is given: the settings, the documents, the open recording, and a way to be redrawn. */

import { rehearse } from "../engine/rehearsal.js";
import { NO_EDITS } from "../state/edits.js";
import { EXAMPLES } from "../state/examples.js";
import { isAbort, messageOf } from "../util/errors.js";
import { OpenFiles } from "./open-files.js";
import { Opener } from "./opener.js";
import { RedrawLoop } from "./redraw-loop.js";
import { Saver } from "./saver.js";
import { Takes } from "./takes.js";
import { Workspace } from "./workspace.js";

/** @import { Recording } from "../files/read/open.js" */
/** @import { Edits } from "../state/edits.js" */
/** @import { State, Store } from "../state/store.js" */
/** @import { AudioDocument } from "./document.js" */

/**
 * How the user is told things. A message goes once `holds` is false, and an empty one clears the last
 * of its kind.
 * @typedef {object} Messages
 * @property {(message: string, holds?: () => boolean) => void} alert
 * @property {(message: string, holds?: () => boolean) => void} notify
 * @property {(message: string) => void} confirm a notice that goes by itself
 * @property {() => void} clear
 */

export class App {
  /** @type {Workspace | undefined} */
  workspace;
  files = new OpenFiles();
  redrawLoop = new RedrawLoop(() => this.workspace?.playback.player.playing ?? false);
  #endRehearsal = rehearse();

  /**
   * @param {Store} store its listeners also hear when the open document or its edits change
   * @param {Messages} messages
   */
  constructor(store, messages) {
    this.store = store;
    this.messages = messages;
    /** @type {Opener} */
    this.opener = new Opener(this);
    /** @type {Saver} */
    this.saver = new Saver(this);
    /** @type {Takes} */
    this.takes = new Takes(this);
    store.subscribe(() => {
      this.workspace?.requests.apply(this.choices);
      this.redraw();
    });
  }

  /** The one that is open. */
  get document() {
    return this.files.current;
  }

  /** Those of the open document. */
  get edits() {
    return this.document?.edits ?? NO_EDITS;
  }

  /** @returns {import("./request-builder.js").Choices} */
  get choices() {
    return { ...this.store.state, edits: this.edits };
  }

  /** @returns {import("../state/link.js").Link} */
  get link() {
    const open = { example: this.document?.example, edits: this.edits };
    return { state: this.store.state, ...(this.opener.awaited ?? open) };
  }

  redraw = () => this.redrawLoop.request();

  /** @param {unknown} error */
  report = (error) => {
    if (!isAbort(error)) this.messages.alert(messageOf(error), this.whileUnchanged());
    this.redraw();
  };

  /** For a message about things as they are now: it holds until the user changes any of them. */
  whileUnchanged() {
    const facts = () => [
      this.store.state.view,
      this.document,
      this.document?.format,
      this.workspace?.requests.newest,
    ];
    const then = facts();
    return () => facts().every((fact, index) => fact === then[index]);
  }

  /**
   * The settings that a document has when it is open. An example's own model stays with the example.
   * @param {AudioDocument} doc
   */
  settingsFor(doc) {
    const { example } = this.document ?? {};
    const isExamples = example && EXAMPLES[example].model && !doc.example;
    return isExamples ? {} : this.store.state.settings;
  }

  /**
   * Changes the open document.
   * @param {Partial<Edits>} change
   * @param {Partial<State>} [alongWith]
   */
  edit(change, alongWith = {}) {
    if (this.document) this.document.edits = { ...this.edits, ...change };
    this.store.update(alongWith);
  }

  /**
   * Has the open document's noise taken from a sample or a profile, or with neither, estimated.
   * @param {Partial<Pick<Edits, "noiseSample" | "profile">>} noise
   */
  useNoise({ noiseSample, profile }) {
    // A declared level would override either.
    const settings = { ...this.store.state.settings, noiseLevel: undefined };
    this.edit({ noiseSample, profile }, noiseSample || profile ? { settings } : {});
  }

  /** Ends a step of Undo. */
  commit() {
    this.document?.history.commit(this.#undoable);
  }

  /** @param {"undo" | "redo"} direction */
  travel(direction) {
    if (!this.document || !this.workspace) return;
    const { settings, edits, shown } = this.document.history.travel(direction, this.#undoable);
    const { playback } = this.workspace;
    if (shown.selection !== playback.selection) playback.select(shown.selection);
    this.edit(edits, { settings, diagnostics: shown.diagnostics });
  }

  /**
   * @param {AudioDocument} doc
   * @param {Recording} recording of its file
   * @param {Partial<State>} [change] that goes with it
   */
  showDocument(doc, recording, change) {
    this.#endRehearsal();
    const workspace = new Workspace(recording, {
      onChange: this.redraw,
      onError: this.report,
      onDoubt: (doubt) => {
        const { noiseSample } = doc.edits;
        this.messages.notify(`Take care: ${doubt}.`, () => this.edits.noiseSample === noiseSample);
      },
      onBadSample: (error) => {
        this.commit();
        this.edit({ noiseSample: undefined });
        doc.history.amend(this.#undoable);
        this.report(`The noise sample was not used: ${messageOf(error)}`);
      },
    });
    const settings = this.settingsFor(doc);
    const [from, to] = [this.workspace?.recording.origin?.track, recording.origin?.track];
    const isSameFile = doc === this.document;
    this.#leaveDocument();
    if (isSameFile && from !== undefined && to !== undefined && from !== to)
      doc.changeTrack(from, to);

    [this.workspace, this.files.current] = [workspace, doc];
    // A link may set the number of steps, which would cut the climb short.
    const isFree = (change?.settings ?? settings).iterations === undefined;
    if (doc.example && isFree) workspace.requests.watchNext();
    if (doc.selection) workspace.playback.select(doc.selection);
    this.store.update({ settings, ...change });
    doc.history.resume(this.#undoable);
  }

  closeDocument() {
    this.#leaveDocument();
    this.workspace = this.files.current = undefined;
    this.store.update({});
  }

  #leaveDocument() {
    this.commit();
    if (this.document) this.document.selection = this.workspace?.playback.selection;
    this.workspace?.close();
  }

  get #undoable() {
    const { settings, diagnostics } = this.store.state;
    const shown = { diagnostics, selection: this.workspace?.playback.selection };
    return { settings, edits: this.edits, shown };
  }
}
