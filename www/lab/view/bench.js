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
 * @property {import("../options.js").NumberName} [follows] it needs no clip, and runs when shown or when this option moves
 * @property {() => void} clear forgets and wipes its result
 * @property {(run: Run) => Promise<void>} run
 * @property {Record<string, () => import("../save/csv.js").Rows>} tables by the word on their button, each with a row of headings
 * @property {() => import("../save/picture.js").Drawing[]} drawings
 * @property {() => string[]} findings sentences about the result as it stands
 */

/**
 * @typedef {object} Run
 * @property {AbortSignal} signal
 * @property {(conditions: string) => void} begin says what is measured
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
  #tableSavers;
  #pictureSaver;

  /**
   * @param {Experiment} experiment
   * @param {(message: string) => void} alert
   */
  constructor(experiment, alert) {
    const { id, title, place, about, controls, result, tables } = (this.#experiment = experiment);
    this.#alert = alert;
    this.#tableSavers = Object.entries(tables).map(([word, rows], index) => {
      const name = `${index ? `${id}-${word}` : id}.csv`;
      return {
        rows,
        button: this.#saver(`Save ${word}`, name, () => csvOf(this.#withConditions(rows()))),
      };
    });
    this.#pictureSaver = this.#saver("Save picture", `${id}.png`, () => {
      const notes = [...experiment.findings(), this.#describe()];
      return pictureOf(title, experiment.drawings(), notes);
    });
    this.#button.onclick = () => (this.#running ? this.#running.abort() : this.#run());
    const panel = el("div", { class: "lab-controls" }, ...controls);

    const buttons = [...this.#tableSavers.map(({ button }) => button), this.#pictureSaver];
    const savers = el("div", { class: "lab-savers" }, ...buttons);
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
    if (visible && this.#experiment.follows && !this.#status.textContent) this.#run();
  }

  /** Runs again if it is in view, and otherwise when it next is. */
  rerun() {
    if (this.element.hidden) this.reset();
    else this.#run();
  }

  /** Ends any run, and wipes the result. */
  reset() {
    this.#running?.abort();
    this.#running = undefined;
    this.#clear();
    this.#show("");
  }

  #clear() {
    this.#experiment.clear();
    this.#conditions.textContent = "";
    this.#findings.replaceChildren();
  }

  /** The conditions, for a file that may be saved before the run has ended. */
  #describe() {
    return `${this.#conditions.textContent}${this.#running ? " Saved before the end." : ""}`;
  }

  /** Only what has been measured can be saved. */
  #offerSaving() {
    const savers = this.#tableSavers;
    for (const { button, rows } of savers) button.disabled = rows().length < 2;
    this.#pictureSaver.disabled = savers[0].button.disabled;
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
    const column = ["conditions", this.#describe()];
    return rows.map((row, index) => [...row, column[index]]);
  }

  /** A request during a run waits for its end, so that dragging a slider keeps showing results. */
  async #run() {
    this.#stale = Boolean(this.#running);
    if (this.#stale) return;
    const running = (this.#running = new AbortController());
    const { title, follows } = this.#experiment;
    const isCurrent = () => this.#running === running;
    // One that follows a slider keeps its picture meanwhile, so that it does not flicker.
    if (!follows) this.#clear();
    this.#alert("");
    this.#progress.value = 0;
    this.#show("Running…");
    let outcome = "Done";
    try {
      await this.#experiment.run({
        signal: running.signal,
        begin: (conditions) => (this.#conditions.textContent = conditions),
        progress: (share) => {
          this.#progress.value = share;
          if (this.#tableSavers.some(({ button }) => button.disabled)) this.#offerSaving();
        },
      });
    } catch (error) {
      outcome = isAbort(error) ? "Cancelled" : "Failed";
      if (isCurrent() && !isAbort(error)) this.#alert(`${title}: ${messageOf(error)}`);
    }
    if (!isCurrent()) return;
    this.#running = undefined;
    if (outcome !== "Done" && follows) this.#clear();
    if (outcome !== "Done" && this.#conditions.textContent) {
      this.#conditions.append(` ${outcome} before the end, so the result is incomplete.`);
    }
    this.#findings.replaceChildren(...this.#experiment.findings().map((text) => el("p", {}, text)));
    this.#show(outcome);
    if (this.#stale && outcome === "Done") this.#run();
  }

  /** @param {string} status */
  #show(status) {
    this.#status.textContent = status;
    this.#button.textContent = this.#running ? "Cancel" : "Run";
    this.#progress.hidden = !this.#running;
    this.#offerSaving();
  }
}
