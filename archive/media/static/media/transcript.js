// The transcript beside the player, in place of the list of shots. It follows the picture, and
// machine text can be corrected in it. `lines_view` in archive/media/admin/transcript.py serves it.
import { timecodeOf } from "./timecodes.js";

const $ = (selector) => document.querySelector(selector);

export class Transcript {
  #list = $("#lines");
  // Each row, with its line as the server last sent it.
  #lines = new Map();
  #isEditable = false;
  #timing;
  #screen;
  #player;

  constructor(timing, screen, player) {
    this.#timing = timing;
    this.#screen = screen;
    this.#player = player;

    player.addEventListener("click", ({ target }) => {
      if (target.matches("button[data-side]")) this.#showSide(target.dataset.side);
    });
    const section = $("#transcript");
    section.addEventListener("change", ({ target }) => {
      if (target.matches("#transcript-tracks select")) this.reload();
      else if (target.matches("textarea")) this.#correct(target.closest("li"));
    });
    section.addEventListener("input", ({ target }) => {
      if (target.type === "search") this.#filter();
    });
    section.addEventListener("submit", ({ target }) => {
      target.elements.frame.value = screen.transport.frame;
    });
    section.addEventListener("keydown", (event) => this.#onEnter(event));
    this.#list.addEventListener("click", (event) => this.#goTo(event.target.closest("li")));
    for (const name of ["timeupdate", "seeking"]) {
      $("video").addEventListener(name, () => this.#follow());
    }
    this.#showSide(new URLSearchParams(location.search).has("track") ? "transcript" : "shots");
  }

  // Fetches the chosen track's lines, unless they are hidden or somebody is typing in them.
  async reload() {
    const url = this.#trackUrl();
    const isTyping = this.#list.contains(document.activeElement) && this.#isEditable;
    if (!url || isTyping || this.#player.dataset.side !== "transcript") return;
    const answer = await this.#ask();
    if (!answer || url !== this.#trackUrl()) return;
    this.#isEditable = answer.isMachineText && "editable" in this.#list.dataset;
    this.#lines.clear();
    this.#list.replaceChildren(...answer.lines.map((line) => this.#rowOf(line)));
    $("#transcript-file").href = `${url}?srt`;
    $("#transcript-file").hidden = false;
    $("#transcript-remarks").hidden = !answer.isMachineText;
    $("#transcript-remarks small span").textContent = answer.remarks;
    $("#missed-line").hidden = !this.#isEditable;
    this.#filter();
    this.#follow();
  }

  #trackUrl() {
    return $("#transcript-tracks select").value;
  }

  #showSide(side) {
    this.#player.dataset.side = side;
    this.reload();
  }

  #rowOf(line) {
    const row = $("#line-row").content.firstElementChild.cloneNode(true);
    row.querySelector("button").textContent = timecodeOf(this.#firstFrameOf(line), this.#timing);
    row.querySelector("textarea").readOnly = !this.#isEditable;
    this.#fill(row, line);
    return row;
  }

  #fill(row, line) {
    this.#lines.set(row, line);
    row.classList.toggle("corrected", line.isCorrected);
    const box = row.querySelector("textarea");
    box.value = line.text;
    // A line that is struck out still shows what the machine wrote.
    box.placeholder = line.machineText;
  }

  #firstFrameOf(line) {
    return Math.ceil(line.start * this.#timing.rate - 0.001);
  }

  #goTo(row) {
    if (!row) return;
    this.#screen.transport.seek(this.#firstFrameOf(this.#lines.get(row)));
    if (!this.#isEditable && getSelection().isCollapsed) this.#screen.focus({ preventScroll: true });
  }

  // Marks the lines that are on now, and scrolls to the last of them.
  #follow() {
    const seconds = (this.#screen.transport.frame + 0.5) / this.#timing.rate;
    let latest;
    for (const [row, line] of this.#lines) {
      const isOn = line.start <= seconds && seconds < line.end;
      if (isOn && !row.classList.contains("on")) latest = row;
      row.classList.toggle("on", isOn);
    }
    const isInUse = this.#list.contains(document.activeElement) || this.#list.matches(":hover");
    if (latest && !isInUse) this.#list.scrollTop = latest.offsetTop - this.#list.clientHeight / 3;
  }

  #filter() {
    const word = $("#transcript-tracks input").value.trim().toLowerCase();
    for (const [row, line] of this.#lines) row.hidden = !line.text.toLowerCase().includes(word);
  }

  // In a line, Enter saves it and goes on to the next.
  #onEnter(event) {
    if (event.key !== "Enter" || event.isComposing) return;
    if (event.target.id === "missed-line") this.#add(event.target);
    if (!event.target.matches("textarea")) return;
    event.preventDefault();
    let next = event.target.closest("li").nextElementSibling;
    while (next?.hidden) next = next.nextElementSibling;
    if (next) next.querySelector("textarea").focus();
    else event.target.blur();
    this.#goTo(next);
  }

  async #correct(row) {
    const { id, text: seen } = this.#lines.get(row);
    const answer = await this.#ask({ id, seen, text: row.querySelector("textarea").value });
    row.classList.toggle("unsaved", !answer);
    if (answer) this.#fill(row, answer.line);
  }

  async #add(box) {
    if (!(await this.#ask({ frame: this.#screen.transport.frame, text: box.value }))) return;
    box.value = "";
    this.reload();
  }

  // Posts the fields, or with none gets the lines. A failure is shown, and returns null.
  async #ask(fields) {
    const token = $("[name=csrfmiddlewaretoken]").value;
    const body = new URLSearchParams({ ...fields, csrfmiddlewaretoken: token });
    let answer;
    try {
      const response = await fetch(`${this.#trackUrl()}lines/`, fields && { method: "POST", body });
      answer = await response.json();
    } catch {
      answer = { error: this.#player.dataset.failure };
    }
    $("#transcript-refusal").hidden = !answer.error;
    $("#transcript-refusal").textContent = answer.error ?? "";
    return answer.error ? null : answer;
  }
}
