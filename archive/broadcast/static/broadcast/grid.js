"use strict";

const grid = document.querySelector(".grid");
const SNAP_SECONDS = 300;

document.querySelector("[data-print]").addEventListener("click", () => print());

// Come back to the same place after an edit; at first, show where the day's airings begin.
if (grid) {
  const key = `grid ${location.search}`;
  const first = Math.min(...[...grid.querySelectorAll(".lane .airing")].map((box) => box.offsetTop));
  grid.scrollTop = sessionStorage.getItem(key) ?? (Number.isFinite(first) ? first - 30 : 0);
  window.addEventListener("pagehide", () => sessionStorage.setItem(key, grid.scrollTop));
}

// A gap of hours is filled from the quarter of an hour that was clicked, not from its start.
grid?.addEventListener("click", (event) => {
  const gap = event.target.closest("[data-from]");
  if (!gap || !event.detail) return;
  const hour = parseFloat(getComputedStyle(grid).getPropertyValue("--hour"));
  const seconds = ((event.clientY - gap.getBoundingClientRect().top) / hour) * 3600;
  const from = Number(gap.dataset.from);
  const url = new URL(gap.href);
  url.searchParams.set("at", new Date((seconds < 900 ? from : Math.floor((from + seconds) / 900) * 900) * 1000).toISOString());
  gap.href = url;
});

// A dragged airing lands on the end of a neighbour if that is near, and else on a round five minutes.
function landing(box, lane, pixels) {
  const hour = parseFloat(getComputedStyle(grid).getPropertyValue("--hour"));
  const hours = (element, name) => parseFloat(element.style.getPropertyValue(name));
  const wanted = box.dataset.start - box.parentElement.dataset.top + (pixels / hour) * 3600;
  const ends = [...lane.querySelectorAll(".airing")]
    .filter((other) => other !== box)
    .map((other) => Math.ceil((hours(other, "--top") + hours(other, "--height")) * 3600 - 0.4));
  const near = ends.find((end) => (Math.abs(end - wanted) / 3600) * hour < 6);
  return near ?? Math.round(wanted / SNAP_SECONDS) * SNAP_SECONDS;
}

grid?.addEventListener("pointerdown", (down) => {
  const box = down.target.closest("[data-version]");
  if (!box || down.button) return;
  const dragging = new AbortController();
  const options = { signal: dragging.signal };
  const scrolled = grid.scrollTop;
  const offset = (event) => [event.clientX - down.clientX, event.clientY - down.clientY + grid.scrollTop - scrolled];
  const stop = () => {
    dragging.abort();
    box.classList.remove("dragged");
    box.style.translate = "";
  };

  document.addEventListener("pointermove", (event) => {
    const [x, y] = offset(event);
    if (Math.hypot(x, y) > 5) box.classList.add("dragged");
    if (box.classList.contains("dragged")) box.style.translate = `${x}px ${y}px`;
  }, options);
  document.addEventListener("pointercancel", stop, options);
  document.addEventListener("pointerup", (event) => {
    const lane = box.classList.contains("dragged") && event.target.closest?.(".lane");
    stop();
    if (!lane) return;
    const form = document.getElementById("move");
    const start = Number(lane.dataset.top) + landing(box, lane, offset(event)[1]);
    form.elements.time.value = new Date(start * 1000).toISOString();
    form.elements.channel.value = lane.dataset.channel;
    form.elements.version.value = box.dataset.version;
    form.action = box.pathname;
    form.submit();
  }, options);
});

// A short airing has no room for its title, so a printed grid is followed by a list of them all.
addEventListener("beforeprint", () => {
  const list = document.querySelector(".printed-list");
  const headings = document.querySelectorAll(".grid > header > a:first-child");
  const element = (name, textContent) => Object.assign(document.createElement(name), { textContent });
  list?.replaceChildren(...[...document.querySelectorAll(".lane")].flatMap((lane, index) => {
    const lines = [...lane.querySelectorAll(".airing")].map((airing) => element("p", airing.title));
    return lines.length ? [element("h2", headings[index].textContent), ...lines] : [];
  }));
});
