/** The recording that is open, and all that lives only as long as it is. The views draw this and call it. */

import { Preview } from "../engine/preview.js";
import { isDone } from "../engine/segment-preview.js";
import { segmentsOf } from "../engine/segments.js";
import { Sketcher } from "../engine/sketcher.js";
import { Playback } from "./playback.js";
import { RequestBuilder } from "./request-builder.js";
import { Viewport } from "./viewport.js";

export const OVERVIEW_COLUMNS = 1200;
/** Reading all of a long recording would slow its first audio, so it waits for that, but no longer than this. */
const OVERVIEW_WAIT_MS = 2000;

export class Workspace {
  /** @type {Float32Array | undefined} of the whole recording, as far as it has been read */
  peaks;
  #closed = false;
  #held = false;
  /** @type {Promise<unknown>} */
  #released = Promise.resolve();

  /**
   * @param {import("../files/read/open.js").Recording} recording
   * @param {import("./request-builder.js").RequestEvents & { onChange(): void }} events
   */
  constructor(recording, events) {
    const { onChange } = events;
    /** @param {unknown} error */
    const onError = (error) => this.#closed || events.onError(error);
    /** @type {() => void} */
    const onAudio = () => {
      this.playback.hearNewAudio();
      scan();
    };
    /** @type {() => number | undefined} */
    const playhead = () => this.playback.soundingFrame;

    this.recording = recording;
    this.segments = segmentsOf(recording);
    this.viewport = new Viewport(recording, this.segments);
    this.preview = new Preview({ onChange, onError, onAudio, playhead });
    this.sketcher = new Sketcher(onChange);
    this.playback = new Playback(recording, this.segments, this.preview, events);

    /** @param {Float32Array} peaks */
    const showPeaks = (peaks) => {
      this.peaks = peaks.slice();
      onChange();
    };
    /** @type {Promise<number> | undefined} */
    let rms;
    const scan = () => {
      if (rms) return rms;
      rms = recording.overview(OVERVIEW_COLUMNS, showPeaks).then(({ peaks, rms }) => {
        showPeaks(peaks);
        return rms;
      });
      rms.catch(onError);
      return rms;
    };
    const wait = this.segments.length > 1 ? OVERVIEW_WAIT_MS : 0;
    setTimeout(() => this.#closed || scan(), wait);
    this.requests = new RequestBuilder(recording, scan, this.preview, { ...events, onError });
  }

  /** What is known of the segment under the playhead. It may answer an older request. */
  get heardSegment() {
    return this.preview.segment(this.playback.heard);
  }

  /** The share of the time in which the voice model is used, over the segments solved for the newest request. */
  get voiceShare() {
    const { preview, sketcher } = this;
    let [voiced, frames] = [0, 0];
    for (const [index, { own }] of this.segments.entries()) {
      const sketch = sketcher.sketch(index)?.after;
      const share = (
        preview.current(index) ?? (sketch?.of === preview.request ? sketch : undefined)
      )?.voiceShare;
      if (share === undefined) continue;
      voiced += share * (own.end - own.start);
      frames += own.end - own.start;
    }
    return frames > 0 ? voiced / frames : undefined;
  }

  /**
   * Has the segments in view sketched, once the one being heard is out of the way.
   * @param {number[]} indices
   */
  sketch(indices) {
    const { heard } = this.playback;
    const segment = this.preview.current(heard);
    const others = indices.filter((index) => index !== heard);
    // The heard one will need a sketch too when playback has moved on.
    const wanted = others.length > 0 ? new Set([...others, ...indices]) : [];
    const request = segment?.before && !this.#held ? segment.request : undefined;
    const isDrawn = isDone(segment) && segment?.toDraw.length === 0;
    const solvedInMs = isDrawn ? (segment.rows.at(-1)?.ms ?? 0) : undefined;
    this.sketcher.want(request && { request, indices: [...wanted], solvedInMs });
  }

  /**
   * A segment's final audio, if it has been solved for `request` already.
   * @param {import("../engine/preview.js").Request} request
   * @param {number} index
   */
  solved(request, index) {
    const segment = this.preview.segment(index);
    const isFinal = segment?.request === request && isDone(segment) && !segment.isWatched;
    return isFinal ? segment.denoised : this.sketcher.result(request, index);
  }

  /**
   * Keeps the files readable past `close`, and the processor free of sketching, while `work` runs.
   * @template Result
   * @param {() => Promise<Result>} work
   */
  async hold(work) {
    this.#held = true;
    const done = work().finally(() => (this.#held = false));
    this.#released = done.catch(() => {});
    return done;
  }

  async close() {
    this.#closed = true;
    this.requests.close();
    this.preview.close();
    this.sketcher.want(undefined);
    this.playback.close();
    await this.#released;
    this.recording.close();
    this.requests.release();
  }
}
