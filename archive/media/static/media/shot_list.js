// The list beside the player. Its items are the file's shots and proposals in order, as
// `shots_view` in archive/media/admin/player.py sends them. An item's `kind` says which it is.
import { timecodeOf } from "./timecodes.js";

const $ = (selector) => document.querySelector(selector);

export const isShot = (item) => item?.kind === "shot";
export const isProposal = (item) => item?.kind === "proposal";

export class ShotList {
  items = [];
  #element = $("#shots");
  // Each row, by its item as JSON.
  #rows = new Map();
  #timing;
  #firstKeyframeUrl;

  constructor(timing, firstKeyframeUrl) {
    this.#timing = timing;
    this.#firstKeyframeUrl = firstKeyframeUrl;
  }

  // Shows these items, and how many of the program's shots lie in no file.
  show(items, unplaced) {
    this.items = items;
    this.#drawRows();
    const proposed = this.proposals().length;
    $("#shot-count").textContent = items.length - proposed;
    showCount($("#proposed"), proposed);
    showCount($("#unplaced"), unplaced);
  }

  proposals() {
    return this.items.filter(isProposal);
  }

  // Returns the item's place, or -1. Each answer brings new objects, so it goes by kind and id.
  indexOf(item) {
    return this.items.findIndex(({ kind, id }) => kind === item?.kind && id === item?.id);
  }

  // Returns the item as the server last sent it, or undefined if it is gone.
  latest(item) {
    return this.items[this.indexOf(item)];
  }

  proposalAfter(item) {
    return this.items.slice(this.indexOf(item) + 1).find(isProposal);
  }

  itemOfRow(row) {
    return this.items[[...this.#element.children].indexOf(row)];
  }

  // Marks the item's row as the current one, and no other.
  highlight(item) {
    this.#element.querySelector("[aria-current]")?.removeAttribute("aria-current");
    this.#element.children[this.indexOf(item)]?.setAttribute("aria-current", "true");
  }

  // Scrolls the list, and not the page, just far enough to show the row at this index.
  reveal(index) {
    const list = this.#element;
    const row = list.children[index];
    if (!row) return;
    const atTop = row.offsetTop;
    const atBottom = atTop + row.offsetHeight - list.clientHeight;
    list.scrollTop = Math.min(atTop, Math.max(list.scrollTop, atBottom));
  }

  // Rows that have not changed are kept, so that a thousand of them cost nothing to save beside.
  #drawRows() {
    const oldRows = this.#rows;
    this.#rows = new Map();
    for (const item of this.items) {
      const key = JSON.stringify(item);
      this.#rows.set(key, oldRows.get(key) ?? this.#makeRow(item));
    }
    for (const [key, row] of oldRows) {
      if (!this.#rows.has(key)) row.remove();
    }
    for (const [index, row] of [...this.#rows.values()].entries()) {
      const inItsPlace = this.#element.children[index] ?? null;
      if (inItsPlace !== row) this.#element.insertBefore(row, inItsPlace);
    }
  }

  #makeRow(item) {
    const start = timecodeOf(item.start, this.#timing);
    const end = item.end ? timecodeOf(item.end, this.#timing) : "";
    const keyframeUrl = this.#firstKeyframeUrl.replace(/0\.jpg$/, `${item.start}.jpg`);

    const row = $("#shot-row").content.firstElementChild.cloneNode(true);
    row.className = item.kind;
    row.dataset.level = item.level;
    // The rows of a sound file have no picture.
    row.querySelector("img")?.setAttribute("src", keyframeUrl);
    row.querySelector(".mono").textContent = `${start}–${end}`;
    row.querySelector("b").textContent = item.entry;
    row.querySelector("small").textContent = item.description;
    row.querySelector("button").value = item.span ?? "";
    return row;
  }
}

// Writes the number into a line that is hidden while it is 0.
function showCount(line, count) {
  line.hidden = !count;
  line.querySelector("b").textContent = count;
}
