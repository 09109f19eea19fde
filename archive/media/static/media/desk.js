"use strict";

const desk = document.getElementById("desk");
const { barcode, borrower, mode } = desk.elements;
let scans = Promise.resolve();

// The page never reloads, so that a quick hand loses no scan. They are sent in order.
desk.addEventListener("submit", (event) => {
  event.preventDefault();
  const body = new FormData(desk);
  const code = barcode.value.trim();
  barcode.value = "";
  (mode.value === "lend" && !borrower.value.trim() ? borrower : barcode).focus();
  if (!code) return;
  const line = document.createElement("p");
  line.className = "notice";
  line.textContent = `${code} …`;
  document.getElementById("scans").prepend(line);
  scans = scans.then(async () => {
    const { ok, text } = await postForm(location.pathname, body).catch(() => ({ text: `${code}: ${desk.dataset.failure}` }));
    line.classList.add(ok ? "success" : "error");
    line.textContent = text;
    if (!ok) buzz();
  });
});

// Whoever scans is looking at the tapes, not the screen.
function buzz() {
  const sound = new AudioContext();
  const tone = new OscillatorNode(sound, { type: "triangle", frequency: 220 });
  tone.connect(sound.destination);
  tone.addEventListener("ended", () => sound.close());
  tone.start();
  tone.stop(0.3);
}

desk.addEventListener("change", ({ target }) => {
  if (target.name === "mode") (mode.value === "lend" && !borrower.value ? borrower : barcode).focus();
});
