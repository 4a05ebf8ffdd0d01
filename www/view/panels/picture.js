/** A video's picture, which follows the player. It stays hidden unless the browser can show it. */

import { changeDetector } from "../../util/change-detector.js";
import { clamp } from "../../util/clamp.js";
import { byId } from "../widgets/dom.js";

/** Further from the sound than this, a playing picture jumps. Nearer, it changes speed to catch up. */
const JUMP_SECONDS = 0.3;
/** Less than a frame at 60 a second. */
const IN_STEP_SECONDS = 0.015;
/** Per second of lag, so that most of it is gone in half a second. */
const HASTE = 2;

/** @param {import("../../app/app.js").App} app */
export function mountPicture(app) {
  const video = byId("video", "picture");
  const fileChanged = changeDetector();
  // iOS may load no frame until the video plays, and a hidden one is never played.
  video.onloadedmetadata =
    video.onloadeddata =
    video.onerror =
      () => {
        video.hidden = video.error !== null || video.videoWidth === 0;
        app.redraw();
      };
  // A drag may have gone on while it sought.
  video.onseeked = app.redraw;
  let sought = NaN;

  /** @param {File | undefined} file */
  function load(file) {
    URL.revokeObjectURL(video.src);
    video.hidden = true;
    sought = NaN;
    if (file) video.src = URL.createObjectURL(file);
    else video.removeAttribute("src");
    video.load();
  }

  return () => {
    if (!app.workspace) return video.pause();
    const { file, origin, rate } = app.workspace.recording;
    const shown = origin?.hasPicture ? file : undefined;
    if (fileChanged(shown)) load(shown);
    if (video.hidden) return;

    const { playing, position } = app.workspace.playback.player;
    const due = Math.min((origin?.startSeconds ?? 0) + position / rate, video.duration || Infinity);
    const moving = playing && due !== video.duration && due !== sought;
    // The sound goes on, even if the browser will not play the picture.
    if (moving && video.paused && !video.ended) video.play().catch(() => {});
    if (!moving) video.pause();
    if (video.seeking) return;
    const lag = due - video.currentTime;
    if (Math.abs(lag) > (moving ? JUMP_SECONDS : IN_STEP_SECONDS) && due !== sought) {
      video.currentTime = sought = due;
    } else if (moving) {
      sought = NaN;
      const speed = 1 + Math.round(10 * HASTE * clamp(lag, -JUMP_SECONDS, JUMP_SECONDS)) / 10;
      if (video.playbackRate !== speed) video.playbackRate = speed;
    }
  };
}
