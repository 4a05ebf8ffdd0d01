/** Play, what is heard, the loop and the position, with their keys. */

import { changeDetector } from "../../util/change-detector.js";
import { formatTime } from "../../util/format.js";
import { byId, colour, matches, onThemeChange, setText, sharpContext } from "../widgets/dom.js";
import { isShortcut } from "../widgets/keys.js";

/** @type {import("../../app/playback.js").Listening[]} */
const LISTENING = ["original", "denoised", "removed"];

/** @param {import("../../app/app.js").App} app */
export function mountTransport(app) {
  const [play, loop] = [byId("button", "play"), byId("button", "loop")];
  const position = byId("input", "position");
  const overview = byId("canvas", "overview");
  const radios = [...byId("fieldset", "listen").querySelectorAll("input")];

  play.onclick = () => app.workspace?.playback.togglePlay();
  loop.onclick = () => app.workspace?.playback.setLooping(!app.workspace.playback.player.loop);
  position.oninput = () =>
    app.workspace?.playback.seek(position.valueAsNumber * app.workspace.recording.rate);
  radios.forEach(
    (radio, index) => (radio.onchange = () => app.workspace?.playback.listen(LISTENING[index])),
  );

  position.step = "any";
  position.onkeydown = (event) => {
    const seconds = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
    if (!seconds || !app.workspace) return;
    event.preventDefault();
    app.workspace.playback.seek(
      app.workspace.playback.player.position + seconds * app.workspace.recording.rate,
    );
  };
  // A button that the pointer has pressed lets go of the focus, so that Space still plays.
  byId("div", "workspace").addEventListener("click", ({ target, detail }) => {
    const pressed = target instanceof Element && target.closest("button, summary");
    if (detail > 0 && pressed instanceof HTMLElement) pressed.blur();
  });
  window.addEventListener("keydown", (event) => {
    if (event.repeat || !isShortcut(event)) return;
    const heard = LISTENING[Number(event.key) - 1];
    // A switch that kept the focus could still flip when the key comes up.
    if (event.key === " " && matches(event.target, "input[type=checkbox]"))
      /** @type {HTMLElement} */ (event.target).blur();
    if (event.key === " ") play.click();
    else if (event.key.toLowerCase() === "l") loop.click();
    else if (heard) app.workspace?.playback.listen(heard);
    else return;
    event.preventDefault();
  });

  const overviewChanged = changeDetector();
  new ResizeObserver(app.redraw).observe(overview);
  onThemeChange(app.redraw);

  return () => {
    if (!app.workspace) return;
    const { playback, recording, peaks, viewport } = app.workspace;
    const { player, listening } = playback;
    const [now, length] = [player.position, recording.frames].map((n) => n / recording.rate);
    setText(play, player.playing ? "Pause" : "Play");
    loop.ariaPressed = String(player.loop !== undefined);
    radios[LISTENING.indexOf(listening)].checked = true;
    setText(byId("span", "clock"), `${formatTime(now, 1)} / ${formatTime(length, 1)}`);
    position.max = String(length);
    position.valueAsNumber = now;
    position.ariaValueText = formatTime(now);

    const [start, end] = [viewport.start, viewport.end].map((frame) => frame / recording.frames);
    if (overviewChanged(peaks, start, end, overview.clientWidth, colour("--edge"))) {
      const shown = end - start < 1 ? [start, end] : [];
      drawOverview(overview, peaks ?? new Float32Array(), shown);
    }
  };
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Float32Array} peaks of the whole recording
 * @param {number[]} shown where the part in the timeline begins and ends, as shares of the whole
 */
function drawOverview(canvas, peaks, shown) {
  const { context, width, height } = sharpContext(canvas);
  if (shown.length > 0) {
    context.fillStyle = colour("--tint");
    context.fillRect(shown[0] * width, 0, (shown[1] - shown[0]) * width, height);
  }
  const top = Math.max(...peaks, 1e-30);
  context.fillStyle = colour("--edge");
  peaks.forEach((peak, index) => {
    const size = (0.85 * height * peak) / top;
    context.rect((index * width) / peaks.length, (height - size) / 2, width / peaks.length, size);
  });
  context.fill();
}
