/** MP3 with an ID3 tag, and a LAME tag that also notes the padding, which the library leaves out. */

import { id3Tag } from "../../../generated/codec.js";
import { Mp3OutputFormat, Output } from "../../../generated/libraries/muxers.js";
import { toCode, viewOf } from "../binary.js";
import { targetOf } from "./target.js";

/** Readers take the decoder's own delay off the padding that the tag states. */
const DECODER_DELAY = 529;
/** Offsets in the LAME tag. */
const [PADDING_AT, CHECKSUM_AT] = [22, 34];

/** @type {import("./file.js").Muxer} */
export function muxMp3({ source }, sink) {
  const [tag, leftOut] = id3Tag(source.labels, source.frames / source.rate);
  sink.write(0, tag);
  let header = new Uint8Array();
  const format = new Mp3OutputFormat({ onXingFrame: (frame) => (header = frame.slice()) });
  return {
    output: new Output({ format, target: targetOf(sink, tag.length) }),
    leftOut,
    complete({ padding }) {
      const [lame, view] = [toCode(header).lastIndexOf("LAME"), viewOf(header)];
      const delayBits = view.getUint16(lame + PADDING_AT) & 0xf000;
      view.setUint16(lame + PADDING_AT, delayBits | (padding + DECODER_DELAY));
      view.setUint16(lame + CHECKSUM_AT, crc16(header.subarray(0, lame + CHECKSUM_AT)));
      sink.write(tag.length, header);
    },
  };
}

/** @param {Uint8Array} bytes */
function crc16(bytes) {
  return bytes.reduce((crc, byte) => {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xa001 : 0);
    return crc;
  }, 0);
}
