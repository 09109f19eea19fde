// The picture with its controls: the timeline, the timecode box, the sound and the captions.
import { Sound } from "./sound.js";
import { frameOf, timecodeOf } from "./timecodes.js";
import { Transport } from "./transport.js";

const $ = (selector) => document.querySelector(selector);

export class Screen {
  #element = $(".screen");
  #video = $("video");
  #timecodeBox = $("#timecode");
  #timing;

  constructor(timing) {
    this.#timing = timing;
    this.transport = new Transport(this.#video, timing, () => this.#showPosition());
    if ($("#volume")) new Sound(this.#video, () => this.focus());

    this.#video.addEventListener("click", () => this.playOrStop());
    this.#video.addEventListener("error", () => {
      $("#unplayable").hidden = false;
    });
    $("#tracks")?.addEventListener("change", ({ target }) => this.#showTrack(target.selectedIndex));
    this.#timecodeBox.addEventListener("focus", () => this.#timecodeBox.select());
    this.#timecodeBox.addEventListener("blur", () => this.#showPosition());
    this.#timecodeBox.addEventListener("keydown", (event) => this.#goToTypedTimecode(event));
    $(".timeline").addEventListener("pointerdown", (event) => this.#scrub(event));
    $(".timeline").addEventListener("pointermove", (event) => this.#scrub(event));
  }

  // Takes the focus from any input, so that the keys drive the player again.
  focus(options) {
    this.#element.focus(options);
  }

  playOrStop() {
    if (this.transport.speed) this.transport.stop();
    else this.transport.shuttle(1);
  }

  toggleFullScreen() {
    if (document.fullscreenElement) document.exitFullscreen();
    else this.#element.requestFullscreen();
  }

  // Marks the frames from the in point to the out point on the timeline. Either may be NaN.
  showMarks(start, end) {
    const marked = $(".marked");
    marked.hidden = Number.isNaN(start);
    marked.style.left = this.#shareOfTimeline(start);
    marked.style.width = this.#shareOfTimeline(end > start ? end - start : 0);
  }

  #shareOfTimeline(frames) {
    return `${(100 * frames) / this.#timing.frames}%`;
  }

  #showPosition() {
    const { frame, speed } = this.transport;
    // A program that lies in its host's file stops at its own end, once. It can be played on.
    if (speed > 0 && frame >= (this.#timing.stopAt ?? Infinity) - 1) {
      this.transport.seek(this.#timing.stopAt - 1);
      this.#timing.stopAt = null;
      return;
    }
    const isBeingTyped = document.activeElement === this.#timecodeBox;
    if (!isBeingTyped) this.#timecodeBox.value = timecodeOf(frame, this.#timing);
    $("#play").textContent = speed ? "❚❚" : "▶";
    $("#speed").value = speed === 0 || speed === 1 ? "" : `${speed}×`;
    $(".head").style.left = this.#shareOfTimeline(frame);
  }

  // The last choice, "No captions", has the index of no track.
  #showTrack(chosenIndex) {
    for (const [index, track] of [...this.#video.textTracks].entries()) {
      track.mode = index === chosenIndex ? "showing" : "disabled";
    }
    this.focus();
  }

  #goToTypedTimecode(event) {
    if (event.key !== "Enter") return;
    event.stopPropagation();
    const frame = frameOf(this.#timecodeBox.value, this.#timing);
    if (Number.isNaN(frame)) {
      this.#timecodeBox.select();
      return;
    }
    // On a tape that starts at 10:00:00:00, 00:05:00 means five minutes in.
    this.transport.seek(frame < 0 ? frame + this.#timing.first : frame);
    this.focus();
  }

  #scrub({ buttons, clientX, currentTarget: timeline, pointerId }) {
    const isMainButtonDown = buttons === 1;
    if (!isMainButtonDown) return;
    const { left, width } = timeline.getBoundingClientRect();
    timeline.setPointerCapture(pointerId);
    const share = (clientX - left) / width;
    this.transport.seek(Math.floor(share * this.#timing.frames));
  }
}
