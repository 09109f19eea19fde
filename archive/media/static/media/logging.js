// The player's page: it joins the screen, the list of shots and the form, and gives them keys.
import { findSameShot } from "./same_shot.js";
import { listenToChecks } from "./checks.js";
import { Screen } from "./screen.js";
import { ShotForm } from "./shot_form.js";
import { ShotList } from "./shot_list.js";
import { Transcript } from "./transcript.js";
import { collectingKeys } from "./stretch.js";

const player = document.getElementById("player");
if (player) {
  start();
} else {
  // There is nothing to play yet, but there may be once the file's jobs have ended.
  whenJobsEnd(() => location.reload());
}

function start() {
  const timing = JSON.parse(document.getElementById("timing").textContent);
  const screen = new Screen(timing);
  const list = new ShotList(timing, player.dataset.keyframe);
  const form = new ShotForm(timing, screen, list, player.dataset);

  const keys = watchingKeys(timing, screen, form);
  if (form.mayLog) Object.assign(keys, loggingKeys(form));
  Object.assign(keys, collectingKeys(timing, screen, player.dataset.failure));
  listenToKeys(keys, screen);
  listenToClicks(keys, screen, list, form);
  const transcript = new Transcript(timing, screen, player);
  listenToChecks(screen, form);
  whenJobsEnd(() => form.reloadList());
  whenJobsEnd(() => transcript.reload());

  screen.transport.seek(timing.openAt);
  screen.focus({ preventScroll: true });
  form.reloadList().then(() => {
    list.reveal(list.items.findLastIndex((item) => item.start <= timing.openAt));
  });
}

// "live" is sent each time that the parts of the page which follow a job have been refreshed.
function whenJobsEnd(action) {
  document.addEventListener("live", () => {
    if (!document.querySelector("[data-pending]")) action();
  });
}

// Keys are named by their position on the keyboard, so that they work while a Chinese input
// method is on.
function watchingKeys(timing, screen, form) {
  const { transport } = screen;
  // One frame, or with Shift a second.
  const stepOf = (event) => (event.shiftKey ? timing.nominal : 1);
  return {
    Space: () => screen.playOrStop(),
    KeyJ: () => transport.shuttle(-1),
    KeyK: () => transport.stop(),
    KeyL: () => transport.shuttle(1),
    ArrowLeft: (event) => transport.seek(transport.frame - stepOf(event)),
    ArrowRight: (event) => transport.seek(transport.frame + stepOf(event)),
    Home: () => transport.seek(0),
    End: () => transport.seek(timing.frames),
    ArrowUp: () => form.moveBy(-1),
    ArrowDown: () => form.moveBy(1),
    KeyF: () => screen.toggleFullScreen(),
    KeyW: () => findSameShot(transport),
  };
}

function loggingKeys(form) {
  return {
    KeyI: () => form.markIn(),
    KeyO: () => form.markOut(),
    Enter: () => form.focusEntry(),
    KeyA: () => form.acceptProposal(),
    KeyM: () => form.reworkProposal("merge"),
    KeyS: () => form.reworkProposal("split"),
    KeyN: () => form.beginNewShot(),
    Delete: () => form.remove(),
  };
}

function listenToKeys(keys, screen) {
  document.addEventListener("keydown", (event) => {
    if (event.isComposing || event.ctrlKey || event.metaKey || event.altKey) return;
    const code = event.code === "NumpadEnter" ? "Enter" : event.code;
    if (code === "Escape") {
      screen.focus();
    } else if (keys[code] && !usesKeyItself(event.target, code)) {
      event.preventDefault();
      keys[code](event);
    }
  });
}

function usesKeyItself(element, code) {
  if (element.matches("input, select, textarea")) return true;
  return element.matches("a, button, summary") && (code === "Enter" || code === "Space");
}

// A button stands for a key (`data-key`), or names an action of the server (`data-action`).
function listenToClicks(keys, screen, list, form) {
  player.addEventListener("click", (event) => {
    const row = event.target.closest("#shots li");
    if (row && !event.target.closest("button, a")) form.moveTo(list.itemOfRow(row));

    const button = event.target.closest("[data-key], [data-action]");
    if (!button) return;
    event.preventDefault();
    screen.focus();
    const { key, action, question } = button.dataset;
    if (key) keys[key](event);
    else form.act(action, question);
  });
}
