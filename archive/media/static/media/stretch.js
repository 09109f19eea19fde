// Putting the stretch between the in and out points on the person's shot list, without logging it.
// `postForm` comes from the script that every page loads.
import { frameOf, timecodeOf } from "./timecodes.js";

// Sets the page's button to work. Returns the keys that mark, for a person who may not log shots.
export function collectingKeys(timing, screen, failure) {
  const button = document.querySelector("[data-stretch]");
  const { form } = button;
  button.addEventListener("click", () => collect(button, screen, failure));
  // The form for logging does its own marking.
  if (form.id !== "stretch") return {};

  const { start, end, entry } = form.elements;
  const showMarks = () => screen.showMarks(frameOf(start.value, timing), frameOf(end.value, timing));
  const mark = (field, frame) => {
    field.value = timecodeOf(frame, timing);
    showMarks();
  };
  form.addEventListener("input", showMarks);
  form.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && !event.isComposing && event.target.matches("input")) button.click();
  });
  return {
    KeyI: () => mark(start, screen.transport.frame),
    KeyO: () => {
      const { frame } = screen.transport;
      // The out point is the first frame after the stretch, and the last frame has none to show.
      mark(end, frame === timing.frames - 1 ? frame + 1 : frame);
      screen.transport.stop();
      entry.focus();
    },
  };
}

async function collect(button, screen, failure) {
  const body = new FormData(button.form);
  body.set("span", `${body.get("start")}-${body.get("end")}`);
  button.disabled = true;
  const answer = await postForm(button.dataset.stretch, body).catch(() => ({ text: failure }));
  button.disabled = false;

  const outcome = document.getElementById("stretch-outcome");
  outcome.textContent = answer.text;
  outcome.classList.toggle("caution", !answer.url);
  if (answer.url) outcome.href = answer.url;
  else outcome.removeAttribute("href");
  if (answer.url && button.form.id === "stretch") button.form.reset();
  screen.focus();
}
