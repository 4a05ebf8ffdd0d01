/** The frame of an experiment: its words and controls, Run and Cancel, progress, and saving. */

import { saveFile } from "../../files/write/save-file.js";
import { isAbort, messageOf } from "../../util/errors.js";
import { el } from "../../view/widgets/dom.js";
import { csvOf } from "../save/csv.js";
import { pictureOf } from "../save/picture.js";
import { prose } from "./maths.js";

/**
 * @typedef {object} Experiment
 * @property {string} id its name in links and in saved files
 * @property {string} title
 * @property {string} [place] where the paper has it, if it does
 * @property {string} about what to look for, with formulas between dollar signs
 * @property {HTMLElement[]} controls
 * @property {HTMLElement} result
 * @property {boolean} [instant] it needs no clip, and runs when shown or when a control moves
 * @property {(run: Run) => Promise<void>} run
 * @property {Record<string, () => import("../save/csv.js").Rows>} tables by the word on their button
 * @property {() => import("../save/picture.js").Drawing[]} drawings
 * @property {() => string[]} findings sentences about the result as it stands
 */

/**
 * @typedef {object} Run
 * @property {AbortSignal} signal
 * @property {(conditions: string) => void} begin says what is measured, once the old result is cleared
 * @property {(share: number) => void} progress
 */

export class Bench {
  #experiment;
  #alert;
  /** @type {AbortController | undefined} */
  #running;
  #stale = false;
  #button = el("button", { type: "button", class: "primary" }, "Run");
  #progress = el("progress", { max: 1, hidden: true, "aria-label": "Progress" });
  #status = el("span", { class: "lab-status", role: "status" });
  #findings = el("div", { class: "lab-findings" });
  #conditions = el("p", { class: "help lab-conditions" });
  #savers;

  /**
   * @param {Experiment} experiment
   * @param {(message: string) => void} alert
   */
  constructor(experiment, alert) {
    const { id, title, place, about, controls, result, tables, instant } = (this.#experiment =
      experiment);
    this.#alert = alert;
    this.#savers = [
      ...Object.entries(tables).map(([word, rows], index) =>
        this.#saver(`Save ${word}`, `${index ? `${id}-${word}` : id}.csv`, () =>
          csvOf(this.#withConditions(rows())),
        ),
      ),
      this.#saver("Save picture", `${id}.png`, () => {
        const notes = [...experiment.findings(), this.#conditions.textContent ?? ""];
        return pictureOf(title, experiment.drawings(), notes);
      }),
    ];
    this.#button.onclick = () => (this.#running ? this.#running.abort() : this.#run());
    const panel = el("div", { class: "lab-controls" }, ...controls);
    if (instant)
      for (const type of ["input", "change"]) panel.addEventListener(type, () => this.#run());

    const savers = el("div", { class: "lab-savers" }, ...this.#savers);
    this.element = el(
      "section",
      { class: "lab-bench", id: `lab-${id}`, "aria-labelledby": `lab-${id}-title` },
      el(
        "header",
        {},
        el("h2", { id: `lab-${id}-title` }, title),
        el("p", { class: "help" }, place ? `The paper's ${place}` : "Not in the paper"),
      ),
      el("div", { class: "lab-brief" }, prose(about), panel),
      el("div", { class: "lab-actions" }, this.#button, this.#progress, this.#status, savers),
      result,
      this.#findings,
      this.#conditions,
    );
  }

  /** @param {boolean} visible */
  setVisible(visible) {
    this.element.hidden = !visible;
    if (visible && this.#experiment.instant && !this.#status.textContent) this.#run();
  }

  /**
   * @param {string} label
   * @param {string} name
   * @param {() => Blob | Promise<Blob>} make
   */
  #saver(label, name, make) {
    const button = el("button", { type: "button", disabled: true }, label);
    button.onclick = async () => {
      button.textContent = "Saving…";
      try {
        saveFile(await make(), `dpfs-${name}`);
      } catch (error) {
        this.#alert(messageOf(error));
      }
      button.textContent = label;
    };
    return button;
  }

  /** @param {import("../save/csv.js").Rows} rows */
  #withConditions(rows) {
    const column = ["conditions", this.#conditions.textContent];
    return rows.map((row, index) => [...row, column[index]]);
  }

  /** A request during a run waits for its end, so that dragging a slider keeps showing results. */
  async #run() {
    this.#stale = Boolean(this.#running);
    if (this.#stale) return;
    const running = (this.#running = new AbortController());
    this.#progress.value = 0;
    this.#show("Running…");
    let outcome = "Done";
    try {
      await this.#experiment.run({
        signal: running.signal,
        begin: (conditions) => {
          this.#conditions.textContent = conditions;
          this.#findings.replaceChildren();
          for (const saver of this.#savers) saver.disabled = false;
        },
        progress: (share) => (this.#progress.value = share),
      });
    } catch (error) {
      outcome = isAbort(error) ? "Cancelled" : "Failed";
      if (!isAbort(error)) this.#alert(`${this.#experiment.title}: ${messageOf(error)}`);
    }
    this.#running = undefined;
    this.#findings.replaceChildren(...this.#experiment.findings().map((text) => el("p", {}, text)));
    this.#show(outcome);
    if (this.#stale && outcome === "Done") this.#run();
  }

  /** @param {string} status */
  #show(status) {
    this.#status.textContent = status;
    this.#button.textContent = this.#running ? "Cancel" : "Run";
    this.#progress.hidden = !this.#running;
  }
}
