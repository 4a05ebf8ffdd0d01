/** Joins an experiment's drawings and words into one picture, in the page's current theme. */

import { colour } from "../../view/widgets/dom.js";

/**
 * @typedef {object} Drawing
 * @property {string} title
 * @property {HTMLCanvasElement} canvas
 * @property {{ label: string, colour: string }[]} [legend]
 */

/** In CSS pixels. A panel is as wide as its drawing is on the page, so that its text keeps its size. */
const [MARGIN, LINE, LEAST_PANEL] = [24, 20, 520];

/**
 * @param {string} title
 * @param {Drawing[]} drawings set side by side
 * @param {string[]} notes set below them
 * @returns {Promise<Blob>}
 */
export function pictureOf(title, drawings, notes) {
  const canvas = document.createElement("canvas");
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const panel = Math.max(LEAST_PANEL, ...drawings.map(({ canvas }) => canvas.clientWidth));
  const width = MARGIN + drawings.length * (panel + MARGIN);
  const heights = drawings.map(({ canvas }) => (panel * canvas.height) / canvas.width);
  const top = MARGIN + 3.5 * LINE;
  const bottom = top + Math.max(...heights) + LINE / 2;
  context.font = font();
  const lines = notes.flatMap((note) => wrapped(context, note, width - 2 * MARGIN));
  // Any larger, and the drawings would blur.
  const scale = Math.max(1, Math.min(...drawings.map(({ canvas }) => canvas.width / panel)));
  canvas.width = scale * width;
  canvas.height = scale * (bottom + lines.length * LINE + MARGIN);

  context.fillStyle = colour("--card");
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.scale(scale, scale);
  context.textBaseline = "top";
  /** @type {(text: string, x: number, y: number, style?: string) => number} */
  const write = (text, x, y, style) => {
    context.font = font(style);
    context.fillStyle = colour("--text");
    context.fillText(text, x, y);
    return x + context.measureText(text).width;
  };

  write(title, MARGIN, MARGIN, "600 18px");
  drawings.forEach(({ title, canvas, legend = [] }, index) => {
    let x = MARGIN + index * (panel + MARGIN);
    write(title, x, top - 2 * LINE, "600 13px");
    context.drawImage(canvas, x, top, panel, heights[index]);
    for (const line of legend) {
      context.fillStyle = colour(line.colour);
      context.fillRect(x, top - LINE + 5, 12, 3);
      x = write(line.label, x + 16, top - LINE) + 14;
    }
  });
  lines.forEach((line, index) => write(line, MARGIN, bottom + index * LINE));

  return new Promise((resolve, reject) =>
    canvas.toBlob((blob) =>
      blob ? resolve(blob) : reject(new Error("The picture could not be made.")),
    ),
  );
}

const font = (style = "13px") => `${style} system-ui, sans-serif`;

/**
 * @param {CanvasRenderingContext2D} context
 * @param {string} text
 * @param {number} width
 */
function wrapped(context, text, width) {
  const [first, ...words] = text.split(" ");
  const lines = [first];
  for (const word of words) {
    const longer = `${lines.at(-1)} ${word}`;
    if (context.measureText(longer).width > width) lines.push(word);
    else lines[lines.length - 1] = longer;
  }
  return lines;
}
