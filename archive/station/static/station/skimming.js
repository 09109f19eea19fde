"use strict";
// Moving the pointer across a [data-skim] picture runs through its video, from data-start to data-end.

let skimmed;

function stopSkimming() {
  if (!skimmed) return;
  // Without its source, the browser stops fetching it.
  skimmed.video.removeAttribute("src");
  skimmed.video.load();
  skimmed.video.remove();
  skimmed = null;
}

function startSkimming(picture) {
  const video = Object.assign(document.createElement("video"), { muted: true, preload: "metadata" });
  video.src = picture.dataset.skim;
  video.addEventListener("loadedmetadata", seekToPointer);
  video.addEventListener("seeked", () => {
    video.className = "ready";
    seekToPointer();
  });
  picture.append(video);
  skimmed = { picture, video };
}

// One seek is made at a time, so that a quick sweep does not queue up dozens.
function seekToPointer() {
  if (!skimmed || skimmed.video.seeking || !skimmed.video.readyState) return;
  if (skimmed.shown === skimmed.wanted) return;
  skimmed.video.currentTime = skimmed.shown = skimmed.wanted;
}

document.addEventListener("pointermove", ({ target, clientX, pointerType }) => {
  const picture = pointerType === "touch" ? null : target.closest?.("[data-skim]");
  if (picture !== skimmed?.picture) stopSkimming();
  if (!picture) return;
  if (!skimmed) startSkimming(picture);
  const { left, width } = picture.getBoundingClientRect();
  const share = Math.min(0.99, Math.max(0, (clientX - left) / width));
  const [start, end] = [Number(picture.dataset.start), Number(picture.dataset.end)];
  picture.style.setProperty("--skimmed", `${100 * share}%`);
  skimmed.wanted = start + share * (end - start);
  seekToPointer();
});
