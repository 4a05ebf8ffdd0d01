/** Turns what the user asked for into a file that this browser can write, and says how they differ. */

import { FORMATS, LOSSY, VIDEOS } from "../../generated/formats.js";
import { counted } from "../../util/format.js";
import { canEncode, codingFor } from "./coding.js";

/** @import { Depth, Info, Recording } from "../read/open.js" */

/**
 * @typedef {object} FormatChoice
 * @property {string} [container] as in `Format`. Absent for the same as the original.
 * @property {Depth} [depth]
 * @property {number} [kbps]
 */

/**
 * @typedef {object} Format
 * @property {string} container the first extension of a row in generated/formats.js
 * @property {Depth} depth
 * @property {import("./coding.js").Coding} [coding] absent if the codecs write the file
 * @property {boolean} [grafted] whether all but the sound is copied from the original
 */

/** @type {<Row extends { extensions: string[] }>(rows: Row[], container: string) => Row | undefined} */
const rowOf = (rows, container) => rows.find(({ extensions }) => extensions[0] === container);

/**
 * The original's own, if that names the same kind of file, as `m4b` does.
 * @param {string} name of the original
 * @param {string} container
 */
export const extensionFor = (name, container) =>
  rowOf([...FORMATS, ...LOSSY, ...VIDEOS], container)?.extensions.find((each) =>
    name.toLowerCase().endsWith(`.${each}`),
  ) ?? container;

/**
 * Whether there is a bitrate to choose.
 * @param {Recording} recording
 * @param {FormatChoice} choice
 */
export function isLossy({ same, origin }, { container = same }) {
  if (rowOf(VIDEOS, container)) return !staysLossless(origin?.codec, container);
  return rowOf(LOSSY, container) !== undefined;
}

/**
 * @param {Recording} recording
 * @param {FormatChoice} choice
 * @returns {Promise<{ format: Format, remarks: string[] }>}
 */
export async function chooseFormat(recording, choice) {
  const { format, remarks } = await nearestFormat(recording, choice);
  const { tracks = [], hasPicture = false } = recording.origin ?? {};
  // Whoever asks for the sound of a video expects no more than that.
  if (tracks.length > 1 && !format.grafted && !hasPicture) {
    remarks.push(`Only one of its ${tracks.length} sound tracks was saved.`);
  }
  return { format, remarks };
}

/** @type {typeof chooseFormat} */
async function nearestFormat(recording, choice) {
  const { container = recording.same, depth = recording.depth } = choice;
  const { origin } = recording;
  const [lossless, video] = [rowOf(FORMATS, container), rowOf(VIDEOS, container)];
  const remarks = [];
  if (origin?.hasPicture && !video && !choice.container) {
    remarks.push("Only the sound was saved, since the page cannot write this kind of video.");
  }
  if (lossless) {
    const { depths } = lossless;
    const fitting = depths.includes(depth) ? depth : depths[depths.length - 1];
    return { format: { container, depth: fitting }, remarks };
  }

  const info = await recording.describe();
  if (video && staysLossless(origin?.codec, container)) {
    if (origin?.codec !== "pcm") remarks.push("Its sound is now uncompressed.");
    const coding = {
      codec: /** @type {const} */ ("pcm"),
      rate: info.rate,
      channels: info.channels,
    };
    return { format: { container, depth, coding, grafted: true }, remarks };
  }
  const lossy = video ? await soundFor(video, info) : rowOf(LOSSY, container);
  if (!lossy) throw new Error(`There is no format called ${container}.`);
  if (!video && !choice.container && !(await canEncode(lossy.codec, info.channels))) {
    const spare = info.channels > (rowOf(FORMATS, "flac")?.mostChannels ?? 0) ? "wav" : "flac";
    const { format } = await nearestFormat(recording, { container: spare });
    const what = `${lossy.label} with ${counted(info.channels, "channel")}`;
    return {
      format,
      remarks: [...remarks, `This browser cannot write ${what}, so it is lossless.`],
    };
  }
  const { coding, changes } = await codingFor(lossy, info, choice.kbps);
  const sameM4a = container === "m4a" && origin?.container === "mp4" && !origin.hasPicture;
  const grafted = video !== undefined || sameM4a;
  return { format: { container, depth, coding, grafted }, remarks: [...remarks, ...changes] };
}

/**
 * A video's lossless sound stays so, as PCM, which players expect in MP4 only where it was.
 * @param {string | undefined} codec
 * @param {string} container
 */
const staysLossless = (codec, container) =>
  codec === "pcm" || ((codec === "flac" || codec === "alac") && container !== "mp4");

/**
 * The old sound's codec or else the usual one, but rather any that holds every channel.
 * @param {(typeof VIDEOS)[number]} video
 * @param {Info} info
 */
async function soundFor({ extensions: [container], codec }, { origin, channels }) {
  const allowed = {
    webm: ["opus", "vorbis"],
    mkv: ["aac", "opus", "mp3", "vorbis"],
    mov: ["aac", "mp3"],
  }[container] ?? ["aac", "mp3", "opus"];
  const rows = [origin?.codec, codec, ...allowed].flatMap((name) =>
    LOSSY.filter((row) => row.codec === name && allowed.includes(name)),
  );
  for (const count of [channels, 2]) {
    for (const row of rows) if (await canEncode(row.codec, count)) return row;
  }
  return undefined;
}
