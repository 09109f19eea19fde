// A video element that is driven in frames, forwards and backwards.
export class Transport {
  frame = 0;
  speed = 0;
  #rewinding;

  constructor(video, { rate, frames }, onChange) {
    Object.assign(this, { video, rate, frames, onChange });
    video.addEventListener("ended", () => this.speed > 0 && this.seek(frames - 1));
    video.addEventListener("pause", () => this.speed > 0 && video.paused && !video.ended && this.stop());
    if (video.requestVideoFrameCallback && !video.closest(".sound")) {
      // This names the frame on the screen; currentTime runs a little ahead of it.
      const presented = (_, { mediaTime }) => {
        if (this.speed > 0) this.#show(Math.round(mediaTime * rate));
        video.requestVideoFrameCallback(presented);
      };
      video.requestVideoFrameCallback(presented);
    } else {
      setInterval(() => this.speed > 0 && this.#show(Math.floor(video.currentTime * rate)), 1000 / rate);
    }
  }

  #show(frame) {
    this.frame = Math.max(0, Math.min(this.frames - 1, frame));
    this.onChange();
  }

  // The middle of a frame, so that no rounding reaches its neighbour.
  #go(frame) {
    this.#show(frame);
    this.video.currentTime = (this.frame + 0.5) / this.rate;
  }

  seek(frame) {
    clearInterval(this.#rewinding);
    this.speed = 0;
    this.video.pause();
    this.#go(frame);
  }

  stop() {
    this.seek(this.frame);
  }

  // Each press in the same direction doubles the speed.
  shuttle(direction) {
    const speed = this.speed * direction > 0 ? Math.min(8, 2 * Math.abs(this.speed)) : 1;
    if (this.speed <= 0 || direction < 0) this.seek(direction > 0 && this.frame === this.frames - 1 ? 0 : this.frame);
    this.speed = speed * direction;
    if (direction > 0) {
      this.video.playbackRate = speed;
      // A pause straight after it rejects the promise, and is no fault.
      this.video.play().catch(() => {});
    } else {
      // No browser plays backwards.
      const [from, began] = [this.frame, performance.now()];
      this.#rewinding = setInterval(() => {
        const frame = from - Math.round(((performance.now() - began) / 1000) * speed * this.rate);
        if (frame <= 0) this.seek(0);
        else if (!this.video.seeking) this.#go(frame);
      }, 1000 / this.rate);
    }
    this.onChange();
  }
}
