/** Ogg whose last page notes where the recording ends, which the library leaves out. */

import { NullTarget, OggOutputFormat, Output } from "../../../generated/libraries/muxers.js";
import { Appender } from "../appender.js";
import { viewOf } from "../binary.js";
import { commentsOf } from "./comments.js";

/** Offsets in a page's header. */
const [FLAGS_AT, POSITION_AT, SERIAL_AT, CHECKSUM_AT] = [5, 6, 14, 22];
const LAST_PAGE = 4;
/** The library draws a serial number at random, and the same recording should give the same file. */
const SERIAL = 0x7366_7064;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c1_1db7 : 0);
  return crc;
});

/** @type {import("./file.js").Muxer} */
export function muxOgg({ source }, sink) {
  const out = new Appender(sink);
  /** @param {Uint8Array} page */
  function append(page) {
    viewOf(page).setUint32(SERIAL_AT, SERIAL, true);
    viewOf(page).setUint32(CHECKSUM_AT, 0);
    const crc = page.reduce((crc, byte) => (crc << 8) ^ CRC_TABLE[(crc >>> 24) ^ byte], 0);
    viewOf(page).setInt32(CHECKSUM_AT, crc, true);
    out.append(page);
  }
  let last = new Uint8Array();
  const format = new OggOutputFormat({
    // In a file of one page, ffmpeg takes Vorbis's padding for a delay.
    maximumPageDuration: source.frames / source.rate / 2,
    onPage: (page) => (page[FLAGS_AT] & LAST_PAGE ? (last = page.slice()) : append(page.slice())),
  });
  const output = new Output({ format, target: new NullTarget() });
  const { tags, leftOut } = commentsOf(source.labels);
  output.setMetadataTags(tags);
  return {
    output,
    leftOut,
    complete({ padding }) {
      const end = viewOf(last).getBigInt64(POSITION_AT, true);
      viewOf(last).setBigInt64(POSITION_AT, end - BigInt(padding), true);
      append(last);
      out.flush();
    },
  };
}
