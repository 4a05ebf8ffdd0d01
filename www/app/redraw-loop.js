/** Draws every view in the next frame, however many changes come before it. */

export class RedrawLoop {
  /** @type {(() => void)[]} */
  #views = [];
  #queued = false;
  #isMoving;

  /** @param {() => boolean} isMoving while this holds, each frame is followed by another */
  constructor(isMoving) {
    this.#isMoving = isMoving;
  }

  /** @param {() => void} draw called in the next frame after any change */
  add(draw) {
    this.#views.push(draw);
    this.request();
  }

  request() {
    if (this.#queued) return;
    this.#queued = true;
    requestAnimationFrame(() => {
      this.#queued = false;
      for (const draw of this.#views) draw();
      if (this.#isMoving()) this.request();
    });
  }
}
