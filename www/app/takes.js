/** Microphone takes: recording one, and keeping each until the user deletes it. */

import { startRecording } from "../audio/recorder.js";
import { TakeWriter, deleteTake, readTakes } from "../audio/take-store.js";
import { messageOf } from "../util/errors.js";
import { AudioDocument } from "./document.js";

/** @import { TakeHeader } from "../audio/take-store.js" */

const NAME = "microphone recording";
/** How often the length and the level are drawn. */
const TICK_MS = 100;

export class Takes {
  /** @type {{ began: number, writer: TakeWriter, peak(): number, stop(): void } | undefined} */
  live;
  /** From the click on Record, through the browser's question, until the take has ended. */
  isBusy = false;
  #app;

  /** @param {import("./app.js").App} app */
  constructor(app) {
    this.#app = app;
    // Where nothing can be read nothing can be stored either, which is said once a take begins.
    readTakes((header, parts) =>
      this.#list(header, parts, { isStored: true, isGuarded: false }),
    ).catch(console.warn);
  }

  /** Whether leaving the page could lose one. A private window forgets even those that are stored. */
  get areAtRisk() {
    return this.live !== undefined || this.#app.files.takes.some(({ take }) => take?.isGuarded);
  }

  async record() {
    if (this.isBusy) return;
    const app = this.#app;
    this.isBusy = true;
    app.messages.clear();
    // The microphone would pick it up.
    if (app.workspace?.playback.player.playing) app.workspace.playback.togglePlay();
    const clock = setInterval(app.redraw, TICK_MS);
    const doc = await this.#capture().catch(app.report);
    clearInterval(clock);
    [this.isBusy, this.live] = [false, undefined];
    app.redraw();
    if (!doc) return;
    await app.opener.openDocument(doc);
    if (doc.take?.isWhole || doc.openError) return;
    const message = `The recording broke off early. All that there is of it is in ${doc.file.name}.`;
    app.messages.alert(message, app.whileUnchanged());
  }

  /** @param {AudioDocument} doc */
  async delete(doc) {
    try {
      if (doc.take) await deleteTake(doc.take.id);
    } catch (error) {
      if (doc.take?.isStored) {
        const message = `${doc.file.name} could not be deleted: ${messageOf(error)}`;
        return this.#app.messages.alert(message, this.#app.whileUnchanged());
      }
    }
    await this.#app.opener.remove(doc);
  }

  async #capture() {
    /** @type {Blob[]} */
    const parts = [];
    const { stop, peak, result } = await startRecording((part) => {
      parts.push(part);
      writer.add(part);
    });
    const numbers = this.#app.files.takes.map(({ file }) => parseInt(file.name.slice(NAME.length)));
    const writer = new TakeWriter(`${NAME} ${1 + Math.max(0, ...numbers)}`);
    this.live = { began: performance.now(), writer, peak, stop };
    const isWhole = !(await result).brokeOff;
    const storing = writer.finish(isWhole);
    if (parts.length === 0) throw new Error("The microphone gave no sound, so there is no take.");

    const doc = this.#list({ ...writer.header, isWhole }, parts, { isGuarded: true });
    storing.then((isStored) => {
      Object.assign(doc.take ?? {}, { isStored });
      this.#app.redraw();
    });
    // Otherwise the browser may clear the site's data when the disk fills.
    navigator.storage?.persist?.().catch(console.warn);
    return doc;
  }

  /**
   * @param {TakeHeader} header
   * @param {Blob[]} parts
   * @param {{ isStored?: boolean, isGuarded: boolean }} safety
   */
  #list(header, parts, safety) {
    const file = new File(parts, header.name, { type: parts[0]?.type });
    const doc = new AudioDocument(file, { take: { ...header, ...safety } });
    const { files } = this.#app;
    files.takes = [...files.takes, doc].sort((a, b) => (b.take?.began ?? 0) - (a.take?.began ?? 0));
    this.#app.redraw();
    return doc;
  }
}
