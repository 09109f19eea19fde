// One line of the table: its cells, which follow its level, and the drawer with the rest of them.

const COMMON_CELLS = ["level", "start", "entry", "length"];
// So many of a level's own cells stand in the line itself.
const OWN_CELLS_IN_LINE = 3;

export const setup = JSON.parse(document.getElementById("segment-setup").textContent);
const section = document.getElementById("segments");
export const isReadOnly = "readOnly" in section.dataset;

// Returns the names of the cells that stand in a line of this level.
export function cellsInLine(level) {
  return [...COMMON_CELLS, ...setup.ownCells[level].slice(0, OWN_CELLS_IN_LINE)];
}

export class Line {
  // `data` is what the server is sent: { id, cells, seen, removed }.
  constructor(data) {
    this.data = data;
    this.stored = setup.stored[data.id] ?? {};
    this.element = section.querySelector("template").content.firstElementChild.cloneNode(true);
    this.element.style.setProperty("--depth", this.stored.depth ?? 0);
    for (const link of this.element.querySelectorAll("[data-link]")) {
      link.href = this.stored[link.dataset.link] ?? "";
      link.hidden = !this.stored[link.dataset.link];
    }
    const makeProgram = this.element.querySelector("[name=make_program]");
    if (makeProgram) Object.assign(makeProgram, { value: data.id, hidden: !data.id || this.stored.part });
    if (isReadOnly) this.element.querySelectorAll("[data-do=remove], [data-do=addUp]").forEach((b) => b.remove());
    this.draw();
    this.showTimes({ errors: {} });
  }

  get level() {
    return this.data.cells.level;
  }

  get isBlank() {
    const filled = Object.entries(this.data.cells).filter(([, text]) => text.trim());
    return !this.data.id && filled.every(([name]) => name === "level");
  }

  box(name) {
    return this.element.querySelector(`[data-cell="${name}"]`);
  }

  set(name, text) {
    this.data.cells[name] = text;
    const box = this.box(name);
    if (box) box.value = text;
  }

  draw() {
    for (const old of this.element.querySelectorAll(".line [data-cell], .more label")) old.remove();
    const boxes = cellsInLine(this.level).map((name) => this.#makeBox(name));
    this.element.querySelector(".number").after(...boxes);
    this.element.dataset.level = this.level;
    this.element.classList.toggle("removed", Boolean(this.data.removed));
    const hasMore = this.#cellsInDrawer().some((name) => this.data.cells[name]);
    this.element.querySelector("[data-do=more]").classList.toggle("has-more", hasMore);
    if (!this.element.querySelector(".more").hidden) this.#fillDrawer();
  }

  toggleDrawer() {
    const drawer = this.element.querySelector(".more");
    drawer.hidden = !drawer.hidden;
    this.draw();
    (drawer.hidden ? this.box("entry") : drawer.querySelector("[data-cell]")).focus();
  }

  // Shows the times that the server has worked out, in the boxes that are empty.
  showTimes(times) {
    this.times = times;
    for (const name of ["start", "length"]) {
      this.box(name).placeholder = times[name] ?? "";
      this.box(name).ariaInvalid = name in times.errors;
    }
    const refusal = this.element.querySelector(".refusal");
    refusal.textContent = Object.values(times.errors).join(" ") || this.stored.caution || "";
    refusal.hidden = !refusal.textContent;
    this.element.querySelector(".overlap").hidden = !times.overlaps || isReadOnly;
  }

  // Another level's cell is shown too while it holds something, so that nothing is out of sight.
  #cellsInDrawer() {
    const own = setup.ownCells[this.level];
    const others = Object.keys(setup.labels).filter((name) => this.data.cells[name]);
    const inLine = cellsInLine(this.level);
    return [...new Set([...own, ...others])].filter((name) => !inLine.includes(name));
  }

  #fillDrawer() {
    const labels = this.#cellsInDrawer().map((name) => {
      const label = document.createElement("label");
      label.append(setup.labels[name], this.#makeBox(name));
      return label;
    });
    this.element.querySelector(".more").prepend(...labels);
  }

  #makeBox(name) {
    const choices = setup.choices[name];
    const box = document.createElement(choices ? "select" : "input");
    if (choices) {
      if (name !== "level") box.add(new Option("—", ""));
      for (const [value, label] of choices) box.add(new Option(label, value));
      // A code that is in no list is offered as it was received.
      const held = this.data.cells[name];
      if (held && !choices.some(([value]) => value === held)) box.add(new Option(held));
    } else {
      box.autocomplete = "off";
    }
    if (setup.suggestions[name]) box.setAttribute("list", `segment-${name}`);
    box.dataset.cell = name;
    box.ariaLabel = box.title = setup.labels[name];
    box.value = this.data.cells[name] ?? "";
    box[choices ? "disabled" : "readOnly"] = isReadOnly;
    return box;
  }
}
