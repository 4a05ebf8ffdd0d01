/** A reading of MP4 that shares no code with the product's. */

import { readFileSync } from "node:fs";

const PARENTS = ["moov", "trak", "mdia", "minf", "stbl"];
/** These say where the samples lie, or hold them. */
const MOVING = ["stco", "co64", "mdat"];

function* leaves(bytes, path) {
  for (let at = 0, size; at + 8 <= bytes.length; at += size) {
    size = bytes.readUInt32BE(at);
    if (size === 1) size = Number(bytes.readBigUInt64BE(at + 8));
    const [name, body] = [
      bytes.toString("latin1", at + 4, at + 8),
      bytes.subarray(at + 8, at + size),
    ];
    if (MOVING.includes(name) || (name === "trak" && body.includes("smhd"))) continue;
    if (PARENTS.includes(name)) yield* leaves(body, `${path}/${name}`);
    else yield `${path}/${name} ${body.toString("hex")}`;
  }
}

/** Each box of a file that is not part of a sound track, with its bytes. */
export const boxesBesideSound = (file) => [...leaves(readFileSync(file), "")];
