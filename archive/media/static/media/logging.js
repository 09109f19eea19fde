// The player's page: its keys, its list of shots, and the form that logs one.
import { frameOf, timecodeOf } from "./timecodes.js";
import { Transport } from "./transport.js";

const $ = (selector) => document.querySelector(selector);
const isIdle = () => !$("[data-pending]");

if ($("#player")) start(JSON.parse($("#timing").textContent), $("#player").dataset);
else document.addEventListener("live", () => isIdle() && location.reload());

function start(timing, { url, keyframe, failure }) {
  const [form, screen, video, list] = ["#shot", ".screen", "video", "#shots"].map($);
  const fields = form.elements;
  const timecode = (frame) => timecodeOf(frame, timing);
  const share = (frame) => `${(100 * frame) / timing.frames}%`;
  const transport = new Transport(video, timing, showPosition);
  let [items, rows, chosen, queue] = [[], new Map(), null, Promise.resolve()];

  function showPosition() {
    if (document.activeElement !== $("#timecode")) $("#timecode").value = timecode(transport.frame);
    $("#play").textContent = transport.speed ? "❚❚" : "▶";
    $("#speed").value = transport.speed && transport.speed !== 1 ? `${transport.speed}×` : "";
    $(".head").style.left = share(transport.frame);
  }

  function showMarks() {
    const [from, to] = [fields.start, fields.end].map((field) => frameOf(field.value, timing));
    $(".marked").hidden = Number.isNaN(from);
    Object.assign($(".marked").style, { left: share(from), width: share(to > from ? to - from : 0) });
  }

  function refuse(text) {
    $("#refusal").hidden = !text;
    $("#refusal").textContent = text;
  }

  // Rows that have not changed are kept, so that a thousand of them cost nothing to save beside.
  function draw() {
    const old = rows;
    rows = new Map(items.map((item) => [JSON.stringify(item), old.get(JSON.stringify(item)) ?? row(item)]));
    for (const [key, element] of old) if (!rows.has(key)) element.remove();
    [...rows.values()].forEach((element, index) => {
      if (list.children[index] !== element) list.insertBefore(element, list.children[index] ?? null);
    });
    const proposed = items.filter((item) => item.kind === "proposal").length;
    $("#shot-count").textContent = items.length - proposed;
    count("#proposed", proposed);
    highlight();
  }

  function count(selector, number) {
    $(selector).hidden = !number;
    $(`${selector} b`).textContent = number;
  }

  function row(item) {
    const element = $("#shot-row").content.firstElementChild.cloneNode(true);
    element.className = item.kind;
    element.querySelector("img")?.setAttribute("src", keyframe.replace(/0\.jpg$/, `${item.start}.jpg`));
    element.querySelector(".mono").textContent = `${timecode(item.start)}–${item.end ? timecode(item.end) : ""}`;
    element.querySelector("b").textContent = item.entry;
    element.querySelector("small").textContent = item.description;
    element.querySelector("button").value = item.span ?? "";
    return element;
  }

  const indexOf = (item) => items.findIndex(({ kind, id }) => kind === item?.kind && id === item?.id);

  function highlight() {
    list.querySelector("[aria-current]")?.removeAttribute("aria-current");
    list.children[indexOf(chosen)]?.setAttribute("aria-current", "true");
  }

  function reveal(index) {
    const element = list.children[index];
    if (!element) return;
    const top = element.offsetTop;
    list.scrollTop = Math.min(top, Math.max(list.scrollTop, top + element.offsetHeight - list.clientHeight));
  }

  function choose(item, { seek = true } = {}) {
    chosen = item ?? null;
    form.dataset.mode = item?.kind ?? "new";
    fields.start.value = item ? timecode(item.start) : "";
    fields.end.value = item?.end ? timecode(item.end) : "";
    fields.entry.value = item?.entry ?? "";
    fields.description.value = item?.description ?? "";
    highlight();
    showMarks();
    reveal(indexOf(item));
    if (item && seek) transport.seek(item.start);
  }

  const hasNewWords = () => ["entry", "description"].some((name) => fields[name].value !== (chosen?.[name] ?? ""));
  const isEdited = () =>
    hasNewWords() || (chosen && (fields.start.value !== timecode(chosen.start) || fields.end.value !== (chosen.end ? timecode(chosen.end) : "")));

  // Requests go one after another, each with the form as it stood when it was asked for.
  function send(action, extra = {}) {
    const body = new FormData(form);
    for (const [name, value] of Object.entries({ action, id: chosen?.id ?? "", seen: chosen?.seen ?? "", ...extra })) body.set(name, value);
    queue = queue.then(async () => {
      const answer = await postForm(url, action ? body : undefined).catch(() => ({ error: failure }));
      if (answer.items) {
        items = answer.items;
        count("#unplaced", answer.unplaced);
        draw();
      }
      if (action || answer.error) refuse(answer.error);
      return !answer.error;
    });
    return queue;
  }

  // What was typed into a proposal or a shot is saved before the form is used for another.
  const keep = async () => !chosen || !isEdited() || send(chosen.kind === "shot" ? "change" : "describe");

  // The form is cleared at once, so that marking goes on while the server answers.
  async function save() {
    const [was, typed] = [chosen, [...new FormData(form)]];
    const sent = send({ shot: "change", proposal: "accept" }[was?.kind] ?? "log");
    const [from, out] = [frameOf(fields.start.value, timing), fields.end.value];
    choose(was?.kind === "proposal" ? items.slice(indexOf(was) + 1).find((item) => item.kind === "proposal") : null);
    // The next shot usually begins where this one ends.
    if (!was) fields.start.value = out;
    showMarks();
    screen.focus();
    if (await sent) return chosen || reveal(items.findIndex((item) => item.start === from));
    choose(items[indexOf(was)], { seek: false });
    for (const [name, value] of typed) fields[name].value = value;
    showMarks();
  }

  async function rework(action) {
    const [was, frame] = [chosen, transport.frame];
    if (was?.kind !== "proposal" || !(await keep()) || !(await send(action, { frame }))) return;
    choose(items[indexOf(was)], { seek: false });
  }

  async function remove() {
    const [was, index] = [chosen, indexOf(chosen)];
    if (!was || (was.kind === "shot" && !confirm($("[data-key=Delete]").dataset.question))) return;
    if (await send(was.kind === "shot" ? "remove" : "discard", { ids: was.id })) choose(was.kind === "shot" ? null : items[index]);
  }

  async function moveTo(item) {
    if (!item) return;
    // Words typed for a shot that is not yet logged stay in the form.
    if (!chosen && hasNewWords()) return transport.seek(item.start);
    if (!chosen || !isEdited() || (await keep())) choose(items[indexOf(item)]);
  }

  function neighbour(step) {
    if (indexOf(chosen) >= 0) return items[indexOf(chosen) + step];
    return step > 0 ? items.find((item) => item.start >= transport.frame) : items.findLast((item) => item.start < transport.frame);
  }

  function mark(field, frame) {
    // Marks outside a logged shot that was only being looked at begin a new one.
    const isInside = chosen && frame >= chosen.start && frame < (chosen.end ?? 0);
    if (field === fields.start && chosen && !isEdited() && (chosen.kind === "shot" || !isInside)) choose(null);
    field.value = timecode(frame);
    showMarks();
  }

  const watching = {
    Space: () => (transport.speed ? transport.stop() : transport.shuttle(1)),
    KeyJ: () => transport.shuttle(-1),
    KeyK: () => transport.stop(),
    KeyL: () => transport.shuttle(1),
    ArrowLeft: ({ shiftKey }) => transport.seek(transport.frame - (shiftKey ? timing.nominal : 1)),
    ArrowRight: ({ shiftKey }) => transport.seek(transport.frame + (shiftKey ? timing.nominal : 1)),
    Home: () => transport.seek(0),
    End: () => transport.seek(timing.frames),
    ArrowUp: () => moveTo(neighbour(-1)),
    ArrowDown: () => moveTo(neighbour(1)),
    KeyF: () => (document.fullscreenElement ? document.exitFullscreen() : screen.requestFullscreen()),
  };
  const logging = {
    KeyI: () => mark(fields.start, transport.frame),
    KeyO: () => {
      // The out point is the first frame after the shot, and the last frame has none to show.
      mark(fields.end, transport.frame + (transport.frame === timing.frames - 1));
      transport.stop();
      fields.entry.focus();
    },
    Enter: () => fields.entry.focus(),
    KeyA: () => chosen?.kind === "proposal" && save(),
    KeyM: () => rework("merge"),
    KeyS: () => rework("split"),
    KeyN: async () => (await keep()) && choose(null),
    Delete: remove,
  };
  const keys = form.hidden ? watching : { ...watching, ...logging };

  // By position on the keyboard, so that the keys work while a Chinese input method is on.
  document.addEventListener("keydown", (event) => {
    const code = event.code.replace("NumpadEnter", "Enter");
    if (event.isComposing || event.ctrlKey || event.metaKey || event.altKey) return;
    if (code === "Escape") return screen.focus();
    const isControl = event.target.matches("input, select, textarea") || (event.target.matches("a, button, summary") && ["Enter", "Space"].includes(code));
    if (isControl || !keys[code]) return;
    event.preventDefault();
    keys[code](event);
  });

  $("#player").addEventListener("click", async (event) => {
    const { key, action, question } = event.target.closest("[data-key], [data-action]")?.dataset ?? {};
    const element = event.target.closest("#shots li");
    if (element && !event.target.closest("button, a")) moveTo(items[[...list.children].indexOf(element)]);
    if (!key && !action) return;
    event.preventDefault();
    screen.focus();
    if (key) return keys[key](event);
    if (question && !(confirm(question) && (await keep()))) return;
    const ids = items.filter((item) => item.kind === "proposal").map((item) => item.id).join(" ");
    if (!(await send(action, { ids }))) return;
    if (action === "detect" || action === "clip") refreshLiveParts();
    else choose(items[indexOf(chosen)], { seek: false });
  });

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    save();
  });
  form.addEventListener("input", showMarks);
  video.addEventListener("click", watching.Space);
  video.addEventListener("error", () => ($("#unplayable").hidden = false));
  $("#tracks")?.addEventListener("change", ({ target }) => {
    [...video.textTracks].forEach((track, index) => (track.mode = index === target.selectedIndex ? "showing" : "disabled"));
    screen.focus();
  });
  $("#timecode").addEventListener("focus", ({ target }) => target.select());
  $("#timecode").addEventListener("blur", showPosition);
  $("#timecode").addEventListener("keydown", (event) => {
    const frame = frameOf(event.target.value, timing);
    if (event.key !== "Enter") return;
    event.stopPropagation();
    if (Number.isNaN(frame)) return event.target.select();
    // On a tape that starts at 10:00:00:00, 00:05:00 means five minutes in.
    transport.seek(frame < 0 ? frame + timing.first : frame);
    screen.focus();
  });
  const scrub = ({ buttons, clientX, currentTarget, pointerId }) => {
    if (buttons !== 1) return;
    const { left, width } = currentTarget.getBoundingClientRect();
    currentTarget.setPointerCapture(pointerId);
    transport.seek(Math.floor(((clientX - left) / width) * timing.frames));
  };
  for (const name of ["pointerdown", "pointermove"]) $(".timeline").addEventListener(name, scrub);
  window.addEventListener("beforeunload", (event) => hasNewWords() && event.preventDefault());
  document.addEventListener("live", () => isIdle() && send(""));

  transport.seek(timing.openAt);
  showMarks();
  screen.focus({ preventScroll: true });
  send("").then(() => reveal(items.findLastIndex((item) => item.start <= timing.openAt)));
}
