/** Tags, covers and chapters for an Ogg file. */

import { oggComments } from "../../../generated/codec.js";

/** @param {import("../../../generated/codec.js").Labels} labels */
export function commentsOf(labels) {
  const [comments, leftOut] = oggComments(labels);
  /** @type {Record<string, string[]>} */
  const raw = Object.create(null);
  for (const [key, value] of comments) (raw[key] ??= []).push(value);
  return { tags: { raw }, leftOut };
}
