/** Saves the open document, or every one of the batch, each just as it shows when it is open. */

import { SOLVER_WORKER, buffersOf } from "../engine/source.js";
import { openRecording } from "../files/read/open.js";
import { isAbort, messageOf } from "../util/errors.js";
import { counted, formatSize } from "../util/format.js";
import { Bridge } from "../workers/bridge.js";
import { explainFailure } from "./failure.js";
import { RequestBuilder } from "./request-builder.js";
import { saveResult } from "./save-result.js";
import { OVERVIEW_COLUMNS } from "./workspace.js";

/** @import { Recording } from "../files/read/open.js" */
/** @import { AudioDocument, Recipe } from "./document.js" */
/** @import { Receipt } from "./save-result.js" */
/** @import { Workspace } from "./workspace.js" */

/** @typedef {{ signal: AbortSignal, onProgress: (share: number) => void }} Control */

/** A summary names this many files, and counts the rest. */
const MOST_NAMED = 5;

export class Saver {
  /** @type {{ stop: AbortController, began: number, share: number, doc?: AudioDocument } | undefined} */
  job;
  /** @type {{ batch: AudioDocument[], text: string, hasFailures: boolean } | undefined} */
  #summary;
  #app;

  /** @param {import("./app.js").App} app */
  constructor(app) {
    this.#app = app;
  }

  /** How "Clean and save all" ended, for as long as the same files are listed. */
  get summary() {
    return this.#summary?.batch === this.#app.files.batch ? this.#summary : undefined;
  }

  saveOpen() {
    const app = this.#app;
    const doc = app.document;
    if (!doc) return;
    this.#run(async (control) => {
      const { name, bytes, remarks } = await this.#save(doc, control);
      const message = [`Saved ${name}, ${formatSize(bytes)}.`, ...remarks].join("\n");
      if (remarks.length > 0) app.messages.notify(message, app.whileUnchanged());
      else app.messages.confirm(message);
    });
  }

  saveAll() {
    const app = this.#app;
    const { batch } = app.files;
    this.#run(async ({ signal, onProgress }) => {
      /** @type {Set<AudioDocument>} */
      const saved = new Set();
      for (const [index, doc] of batch.entries()) {
        if (signal.aborted) break;
        /** @param {number} share */
        const progress = (share) => onProgress((index + share) / batch.length);
        // The document has the error, and a bad file does not stop the rest.
        await this.#save(doc, { signal, onProgress: progress }).then(
          () => saved.add(doc),
          () => {},
        );
      }
      this.#summary = { batch, ...summaryOf(batch, saved, signal.aborted) };
      if (!this.summary) app.messages.notify(this.#summary.text, app.whileUnchanged());
    });
  }

  /** @param {(control: Control) => Promise<void>} work */
  async #run(work) {
    if (this.job) return;
    const app = this.#app;
    const job = (this.job = { stop: new AbortController(), began: performance.now(), share: 0 });
    this.#summary = undefined;
    app.messages.alert("");
    app.redraw();
    /** @param {number} share */
    const onProgress = (share) => {
      job.share = share;
      app.redraw();
    };
    await work({ signal: job.stop.signal, onProgress }).catch(app.report);
    this.job = undefined;
    app.redraw();
  }

  /**
   * Saves a document, and notes the outcome on it.
   * @param {AudioDocument} doc
   * @param {Control} control
   */
  async #save(doc, control) {
    const app = this.#app;
    const recipe = doc.recipe(app.settingsFor(doc));
    const workspace = doc === app.document && app.workspace;
    Object.assign(this.job ?? {}, { doc });
    doc.saveError = undefined;
    app.redraw();
    try {
      const receipt = await (workspace
        ? saveOpened(workspace, recipe, control)
        : saveUnopened(doc, recipe, control));
      doc.saved = { recipe, remarks: receipt.remarks };
      if (doc.take?.isStored) doc.take.isGuarded = false;
      return receipt;
    } catch (error) {
      if (!isAbort(error)) doc.saveError = messageOf(error);
      throw error;
    }
  }
}

/** @type {(workspace: Workspace, recipe: Recipe, control: Control) => Promise<Receipt>} */
const saveOpened = (workspace, { format }, control) =>
  // Opening another file meanwhile must not close this one.
  workspace.hold(async () => {
    const request = await workspace.requests.newest;
    if (!request) throw new Error("The recording is not ready yet.");
    /** @param {number} index */
    const solved = (index) => workspace.solved(request, index);
    return saveResult({ ...request, solved, ...control }, format);
  });

/** @type {(doc: AudioDocument, recipe: Recipe, control: Control) => Promise<Receipt>} */
async function saveUnopened({ file }, recipe, control) {
  const recording = await openRecording(file, recipe.track).catch((cause) => {
    throw new Error(explainFailure(file, cause), { cause });
  });
  // Measuring a long file for an experiment would otherwise hold up Cancel.
  control.signal.addEventListener("abort", recording.close);
  try {
    control.signal.throwIfAborted();
    const request = await requestFor(recording, recipe);
    return await saveResult({ ...request, ...control }, recipe.format);
  } finally {
    control.signal.removeEventListener("abort", recording.close);
    recording.close();
  }
}

/**
 * The request that a workspace would make of this recording.
 * @param {Recording} recording
 * @param {Recipe} recipe
 * @returns {Promise<import("../engine/preview.js").Request>}
 */
function requestFor(recording, { settings, edits }) {
  /** @type {import("../engine/source.js").SolverWorker} */
  const worker = new Bridge(SOLVER_WORKER);
  const rms = async () => (await recording.overview(OVERVIEW_COLUMNS, () => {})).rms;
  return new Promise((solve, reject) => {
    /** @type {import("../engine/preview.js").Preview["learn"]} */
    const learn = async (source, span) => {
      const input = await source.read(span);
      return worker.call("learn", { input }, { transfer: buffersOf(input) });
    };
    const events = { onError: reject, onBadSample: reject, onDoubt() {} };
    // A reference only measures the result.
    const choices = { settings, diagnostics: false, edits: { ...edits, reference: undefined } };
    new RequestBuilder(recording, rms, { solve, learn }, events).apply(choices);
  }).finally(() => worker.close());
}

/**
 * @param {AudioDocument[]} batch
 * @param {Set<AudioDocument>} saved
 * @param {boolean} wasCancelled
 */
function summaryOf(batch, saved, wasCancelled) {
  const rest = batch.filter((doc) => !saved.has(doc));
  const failed = rest.filter(({ saveError }) => saveError);
  /** @type {(label: string, docs: AudioDocument[]) => string | false} */
  const naming = (label, docs) => {
    const names = docs.slice(0, MOST_NAMED).map(({ file }) => file.name);
    const more = docs.length > MOST_NAMED ? ` and ${docs.length - MOST_NAMED} more` : "";
    return docs.length > 0 && `${label}: ${names.join(", ")}${more}.`;
  };
  const sentences = [
    wasCancelled && "Cancelled.",
    `Saved ${saved.size} of ${counted(batch.length, "file")}.`,
    naming("Failed", failed),
    naming(
      "Not saved",
      rest.filter((doc) => !failed.includes(doc)),
    ),
  ];
  return { text: sentences.filter(Boolean).join(" "), hasFailures: failed.length > 0 };
}
