/**
 * MathML from a small notation. Spaces part the symbols, and within one, `_` starts a subscript, `^` a
 * superscript and `/` a denominator: `r_1/2 ‖ x − u ‖^2`.
 */

import { el } from "../../view/widgets/dom.js";

/** @type {(tag: string, ...children: (Node | string)[]) => MathMLElement} */
function node(tag, ...children) {
  const element = document.createElementNS("http://www.w3.org/1998/Math/MathML", tag);
  element.append(...children);
  return element;
}

/**
 * @param {string} text
 * @returns {MathMLElement}
 */
function symbol(text) {
  for (const [mark, tag] of Object.entries({ "/": "mfrac", "^": "msup", _: "msub" })) {
    if (text.includes(mark)) return node(tag, ...text.split(mark).map(symbol));
  }
  if (text === "x̄") return node("mover", node("mi", "x"), node("mo", "¯"));
  if (/^−?\d/.test(text)) return node("mn", text);
  if (/^\p{L}/u.test(text)) return node("mi", text);
  const operator = node("mo", text);
  if ("‖()".includes(text)) {
    // As fences these would stretch, or take the spacing of a relation.
    const plain = { stretchy: "false", lspace: "0", rspace: "0" };
    for (const [name, value] of Object.entries(plain)) operator.setAttribute(name, value);
  }
  return operator;
}

/** @param {string} source */
const inline = (source) => node("math", ...source.split(" ").map(symbol));

/** @param {string} source */
export const formula = (source) => el("p", { class: "lab-formula" }, inline(source));

/** @param {string} text with formulas between dollar signs */
export const prose = (text) =>
  el("p", {}, ...text.split("$").map((part, index) => (index % 2 ? inline(part) : part)));
