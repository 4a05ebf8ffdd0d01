/** What to say of a file that cannot be opened. */

import { messageOf } from "../util/errors.js";

/** Systems know no media type for some of these. */
const VIDEO_NAME = /\.(mp4|m4v|mov|mkv|webm|avi|wmv|flv|mpe?g|m2?ts?|ts|vob|3gp|ogv|mxf)$/i;

/** The last part of a reader's message, "cause: remedy", where that would make a WAV file. */
const SOUND_ONLY_REMEDY = /: [^:]*\bwav\b[^:]*$/i;

const VIDEO_REMEDY =
  ": convert its sound and keep its picture, as with `ffmpeg -i INPUT -c:v copy -c:a flac converted.mkv`.";

/**
 * The reader's message. That cannot tell a video that it does not understand from any other file, so
 * its advice would lose the picture.
 * @param {File} file
 * @param {unknown} error
 */
export function explainFailure(file, error) {
  const isVideo = file.type.startsWith("video/") || VIDEO_NAME.test(file.name);
  return isVideo ? messageOf(error).replace(SOUND_ONLY_REMEDY, VIDEO_REMEDY) : messageOf(error);
}
