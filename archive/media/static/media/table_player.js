// The player beside the table of segments. Its keys have Alt, so that they work while one types.
import { Screen } from "./screen.js";
import { frameOf, timecodeOf } from "./timecodes.js";

const timing = JSON.parse(document.getElementById("timing").textContent);
const screen = new Screen(timing);
const { transport } = screen;

// On a tape that starts at 10:00:00:00, 00:05:00 means five minutes in.
function frameAt(timecode) {
  const frame = frameOf(timecode ?? "", timing);
  return frame < 0 ? frame + timing.first : frame;
}

function lengthFrom(start) {
  const frames = transport.frame - (frameAt(start) || 0);
  return frames > 0 ? timecodeOf(frames, { ...timing, first: 0 }) : "";
}

function mark(detail) {
  document.dispatchEvent(new CustomEvent("segment-mark", { detail }));
}

function step(direction, event) {
  transport.seek(transport.frame + direction * (event.shiftKey ? timing.nominal : 1));
}

const keys = {
  KeyJ: () => transport.shuttle(-1),
  KeyK: () => screen.playOrStop(),
  KeyL: () => transport.shuttle(1),
  Comma: (event) => step(-1, event),
  Period: (event) => step(1, event),
  KeyI: () => mark({ start: timecodeOf(transport.frame, timing) }),
  KeyO: () => mark({ lengthFrom }),
};
// The buttons under the picture name the keys that they have on the player's own page.
const buttons = {
  ...keys,
  Space: keys.KeyK,
  ArrowLeft: keys.Comma,
  ArrowRight: keys.Period,
  KeyF: () => screen.toggleFullScreen(),
};

document.addEventListener("keydown", (event) => {
  if (!event.altKey || event.ctrlKey || !keys[event.code]) return;
  event.preventDefault();
  keys[event.code](event);
});

document.querySelector(".table-player").addEventListener("click", (event) => {
  buttons[event.target.closest("[data-key]")?.dataset.key]?.(event);
});

// The picture follows the cursor from line to line, except while it is playing.
document.addEventListener("segment-focus", ({ detail }) => {
  const frame = frameAt(detail.start);
  if (!transport.speed && !Number.isNaN(frame)) transport.seek(frame);
});
transport.seek(timing.openAt);
