import { Plot } from "../../view/widgets/plot.js";

/** A plot that can go into a saved picture. */
export class Chart extends Plot {
  #options;

  /** @param {ConstructorParameters<typeof Plot>} args */
  constructor(...args) {
    super(...args);
    this.#options = args[1];
  }

  clear() {
    this.setData(
      [],
      this.#options.lines.map(() => []),
    );
  }

  /** @returns {import("../save/picture.js").Drawing} */
  get drawing() {
    const { title, lines } = this.#options;
    return { title, canvas: this.canvas, legend: lines.filter((line) => !line.faint) };
  }
}

/** The methods' names and colours. The first four are the lanes of the race. */
export const METHODS = {
  adaptive: { label: "Adaptive DPFS", colour: "--accent" },
  lineSearch: { label: "With line search", colour: "--second", dash: [8, 4] },
  fbdc: { label: "FBDC", colour: "--third", dash: [2, 3] },
  inertial: { label: "Inertial DPFS (ours)", colour: "--text", dash: [8, 3, 2, 3] },
  plain: { label: "Plain DPFS", colour: "--second", dash: [8, 4] },
};
