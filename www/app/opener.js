/** Opens files, examples and links. A file that turns out to be bad leaves everything as it was. */

import { openRecording } from "../files/read/open.js";
import { NO_EDITS, describeEdits, overlaid } from "../state/edits.js";
import { EXAMPLES, editsForExample, fetchExample } from "../state/examples.js";
import { messageOf } from "../util/errors.js";
import { AudioDocument } from "./document.js";
import { explainFailure } from "./failure.js";
import { looksLikeProfile, readProfile } from "./profile.js";

/** @import { Edits } from "../state/edits.js" */
/** @import { Link } from "../state/link.js" */
/** @import { State } from "../state/store.js" */

/** More failures than this are left to the list of files. */
const MOST_REPORTED = 5;

export class Opener {
  /** @type {string | undefined} the name of a file that is being opened */
  opening;
  /** @type {Omit<Link, "state"> | undefined} a link's part, which stays in the address until a file opens */
  awaited;
  /** @type {Edits | undefined} a link's edits, which touch no file until the user agrees */
  offer;
  /** What the next files of the user's start with. */
  forNextFiles = NO_EDITS;
  #lastAttempt = 0;
  #app;

  /** @param {import("./app.js").App} app */
  constructor(app) {
    this.#app = app;
  }

  /**
   * Lists `files`, and opens the first good one. A profile among them is for the others, or else for
   * the open document.
   * @param {File[]} files
   */
  async openFiles(files) {
    // A profile must not cut short the opening of the file that it is for.
    if (files.every(({ name }) => /\.json$/i.test(name))) return this.loadProfile(files);
    const attempt = this.#begin();
    this.opening = files[0].name;
    this.#app.redraw();
    const areProfiles = await Promise.all(files.map(looksLikeProfile));
    const sounds = files.filter((_, index) => !areProfiles[index]);
    const profiles = files.filter((_, index) => areProfiles[index]);
    if (sounds.length === 0) {
      this.#end(attempt, []);
      return this.loadProfile(profiles);
    }

    const { profile, error } = await profileIn(profiles);
    const edits = overlaid(this.forNextFiles, { ...NO_EDITS, profile });
    const docs = sounds.map((file) => new AudioDocument(file, { edits }));
    const { files: lists } = this.#app;
    for (const doc of docs) {
      if (!(await this.#open(attempt, doc, { view: "denoise" }))) continue;
      lists.batch = [...lists.batch.filter((old) => old.hasUnsavedEdits), ...docs];
      this.forNextFiles = NO_EDITS;
      break;
    }
    this.#end(attempt, [...docs.flatMap(failureOf), ...(error ? [error] : [])]);
  }

  /**
   * Gives a profile to the open document, or else to the next files.
   * @param {File[]} files there should be one
   */
  async loadProfile(files) {
    const app = this.#app;
    const { profile, error = "" } = await profileIn(files);
    if (profile && app.document) {
      app.useNoise({ profile });
      app.store.update({ view: "denoise" });
    } else if (profile) this.forNextFiles = { ...this.forNextFiles, profile };
    app.messages.alert(error, app.whileUnchanged());
    app.redraw();
  }

  /**
   * Switches to a listed document.
   * @param {AudioDocument} doc
   * @param {Partial<State>} [change] that goes with it
   */
  async openDocument(doc, change) {
    const attempt = this.#begin();
    await this.#open(attempt, doc, change);
    this.#end(attempt, failureOf(doc));
  }

  /**
   * Switches to another sound track of the open document.
   * @param {number} track
   */
  async openTrack(track) {
    const doc = this.#app.document;
    if (!doc) return;
    const attempt = this.#begin();
    await this.#open(attempt, doc, {}, track);
    this.#end(attempt, failureOf(doc));
    // A track that cannot be read leaves the old one open.
    doc.openError = undefined;
  }

  /**
   * @param {string} id
   * @param {Edits} [linked] a link's edits. Without them it gets its own, and its own settings
   */
  async openExample(id, linked) {
    const attempt = this.#begin(linked !== undefined);
    const { model } = EXAMPLES[id];
    try {
      const edits = linked ?? editsForExample(id);
      const doc = new AudioDocument(await fetchExample(id), { example: id, edits });
      await this.#open(attempt, doc, linked ? undefined : { settings: model ? { model } : {} });
      this.#end(attempt, failureOf(doc));
    } catch (error) {
      this.#end(attempt, [messageOf(error)]);
    }
  }

  /**
   * Takes up a link whole, but its edits go to its own example alone. For any other file they are
   * offered, since nothing says which recording they were made for.
   * @param {Link} link
   * @param {boolean} isLeftOver whether this page wrote it, before a reload, and no one asked for it
   */
  async openLink({ state, example, edits }, isLeftOver) {
    const { store, document } = this.#app;
    this.awaited = example || !document ? { example, edits } : undefined;
    [this.offer, this.forNextFiles] = [undefined, NO_EDITS];
    store.update(state);
    if (example) return this.openExample(example, edits);

    // These two name nothing in a recording: they are how its sender wants any file to be treated.
    const { repair, ...switches } = edits.switches;
    const isAskedFor = !document && !isLeftOver;
    if (isAskedFor) {
      this.forNextFiles = { ...NO_EDITS, switches: { repair }, experiment: edits.experiment };
    }
    const offer = isAskedFor ? { ...edits, switches, experiment: NO_EDITS.experiment } : edits;
    if (describeEdits(offer).length > 0) this.offer = offer;
  }

  /** @param {boolean} isWanted whether the open document is to have the link's edits */
  answerOffer(isWanted) {
    const { offer } = this;
    this.offer = undefined;
    if (offer && isWanted) this.#app.edit(overlaid(this.#app.edits, offer));
    this.#app.redraw();
  }

  /**
   * Takes a document off its list. If it was open, the next file takes its place.
   * @param {AudioDocument} doc
   */
  async remove(doc) {
    const { files } = this.#app;
    if (files.batch.includes(doc)) files.batch = files.batch.filter((other) => other !== doc);
    files.takes = files.takes.filter((other) => other !== doc);
    this.#app.redraw();
    if (doc !== files.current) return;
    const next = files.batch.find(({ openError }) => !openError);
    if (next) await this.openDocument(next);
    if (doc === files.current) this.#app.closeDocument();
  }

  /** @param {boolean} [byLink] a notice about a link must outlast the opening of its file */
  #begin(byLink = !this.#app.document) {
    if (byLink) this.#app.messages.alert("");
    else this.#app.messages.clear();
    return ++this.#lastAttempt;
  }

  /**
   * @param {number} attempt only the newest may take effect
   * @param {AudioDocument} doc
   * @param {Partial<State>} [change]
   * @param {number} [track]
   * @returns {Promise<boolean>} whether it is now open
   */
  async #open(attempt, doc, change, track = doc.track) {
    if (attempt !== this.#lastAttempt) return false;
    const app = this.#app;
    this.opening = doc.file.name;
    app.redraw();
    try {
      const recording = await openRecording(doc.file, track);
      if (attempt !== this.#lastAttempt) {
        recording.close();
        return false;
      }
      doc.openError = this.awaited = undefined;
      app.showDocument(doc, recording, change);
      const { warnings } = recording;
      if (warnings.length > 0) app.messages.notify(warnings.join("\n"), () => app.document === doc);
      return true;
    } catch (error) {
      doc.openError = explainFailure(doc.file, error);
      return false;
    }
  }

  /**
   * @param {number} attempt
   * @param {string[]} failures
   */
  #end(attempt, failures) {
    if (attempt !== this.#lastAttempt) return;
    const app = this.#app;
    this.opening = undefined;
    if (app.document) this.awaited = undefined;
    if (failures.length > 0) {
      app.messages.alert(failures.slice(0, MOST_REPORTED).join("\n"), app.whileUnchanged());
    }
    app.redraw();
  }
}

/** @param {AudioDocument} doc */
const failureOf = ({ file, openError }) => (openError ? [`${file.name}: ${openError}`] : []);

/**
 * @param {File[]} files
 * @returns {Promise<{ profile?: Edits["profile"], error?: string }>}
 */
async function profileIn(files) {
  if (files.length > 1)
    return { error: "Only one noise profile can be used at a time, so none was loaded." };
  try {
    return { profile: files[0] && (await readProfile(files[0])) };
  } catch (error) {
    return { error: `${files[0].name}: ${messageOf(error)}` };
  }
}
