// The table of segments, scenes and shots: its keys, pasting into it, and its times.
//
// A player beside it may listen for "segment-focus", and send "segment-mark" with a timecode.
import { cellsInLine, isReadOnly, Line, setup } from "./line.js";

const section = document.getElementById("segments");
const list = section.querySelector("ol");
const hiddenInput = section.querySelector("[name=segments]");
const lines = JSON.parse(hiddenInput.value).map((data) => new Line(data));
let current = lines[0];

const lineOf = (element) => lines.find((line) => line.element.contains(element));

function insert(index, cells) {
  const line = new Line({ id: null, cells, seen: {} });
  list.insertBefore(line.element, lines[index]?.element ?? null);
  lines.splice(index, 0, line);
  return line;
}

// A new line has the level of the one above it.
function insertAfter(line) {
  return insert(lines.indexOf(line) + 1, { level: line?.level ?? setup.usualLevel });
}

// What the server says.

function post(url, values) {
  const body = new FormData();
  body.set("csrfmiddlewaretoken", hiddenInput.form.elements.csrfmiddlewaretoken.value);
  for (const [name, value] of Object.entries(values)) body.set(name, value);
  return postForm(url, body);
}

let latestChange = 0;

// Call this after each change. The times are asked for once the typing pauses.
function store() {
  hiddenInput.value = JSON.stringify(lines.map((line) => line.data));
  const change = ++latestChange;
  setTimeout(async () => {
    if (change !== latestChange) return;
    const values = { segments: hiddenInput.value, program: setup.program };
    const answer = await post(section.dataset.timesUrl, values).catch(() => null);
    if (!answer || change !== latestChange) return;
    answer.lines.forEach((times, index) => lines[index].showTimes(times));
    document.getElementById("segments-end").textContent = answer.end;
  }, 200);
}

// For changes that no box has announced, so that the form knows that it is unsaved.
function changed() {
  hiddenInput.dispatchEvent(new Event("input", { bubbles: true }));
}

function showRemarks(remarks) {
  const items = remarks.map((textContent) => Object.assign(document.createElement("li"), { textContent }));
  document.getElementById("segment-remarks").replaceChildren(...items);
}

// What buttons and keys do to a line.

const actions = {
  append: () => actions.next(lines.at(-1)),
  next(line) {
    const following = lines[lines.indexOf(line) + 1];
    if (following) following.box("entry").focus();
    else if (line?.isBlank) line.box("entry").focus();
    else if (!isReadOnly) actions.insert(line);
  },
  insert(line) {
    insertAfter(line).box("entry").focus();
    store();
  },
  more: (line) => line.toggleDrawer(),
  // A line is only struck out until the form is saved, and the same key brings it back.
  remove(line) {
    if (!line.isBlank) {
      line.data.removed = !line.data.removed;
      line.element.classList.toggle("removed", line.data.removed);
    } else {
      const index = lines.indexOf(line);
      lines.splice(index, 1);
      line.element.remove();
      (lines[index] ?? lines.at(-1) ?? insertAfter()).box("entry").focus();
    }
    changed();
  },
  addUp(line) {
    for (const later of lines.slice(lines.indexOf(line) + 1)) {
      if (later.level === line.level) later.set("start", "");
    }
    changed();
  },
  follow(line) {
    line.set("start", "");
    actions.addUp(line);
  },
};

function moveVertically(line, box, step) {
  const other = lines[lines.indexOf(line) + step];
  (other?.box(box.dataset.cell) ?? other?.box("entry"))?.focus();
}

function actionOfKey(event) {
  if (event.key === "Enter" && event.altKey) return "more";
  if (event.key === "Enter") return (event.ctrlKey || event.metaKey) && !isReadOnly ? "insert" : "next";
  return event.key === "Delete" && event.altKey && !isReadOnly ? "remove" : null;
}

list.addEventListener("keydown", (event) => {
  const box = event.target;
  if (event.isComposing || !box.dataset.cell) return;
  const action = actionOfKey(event);
  const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (action) actions[action](lineOf(box));
  else if (step && box.matches("input:not([list])")) moveVertically(lineOf(box), box, step);
  else return;
  event.preventDefault();
});

section.addEventListener("click", ({ target }) => actions[target.dataset.do]?.(lineOf(target)));

section.addEventListener("input", ({ target }) => {
  const line = lineOf(target);
  if (line) line.data.cells[target.dataset.cell] = target.value;
  if (target.dataset.cell === "level") {
    line.draw();
    line.showTimes(line.times);
    line.box("level").focus();
  }
  store();
});

// The headings are those of the line that has the cursor, since each level has its own cells.
function showHeadings(level) {
  // The number and the level need none.
  const headings = ["", "", ...cellsInLine(level).slice(1).map((name) => setup.labels[name])];
  const spans = headings.map((textContent) => Object.assign(document.createElement("span"), { textContent }));
  section.querySelector(".head").replaceChildren(...spans);
}

list.addEventListener("focusin", ({ target }) => {
  const line = lineOf(target);
  showHeadings(line.level);
  if (line === current && line.element.matches(".current")) return;
  current?.element.classList.remove("current");
  current = line;
  line.element.classList.add("current");
  const detail = { start: line.data.cells.start || line.times.start };
  document.dispatchEvent(new CustomEvent("segment-focus", { detail }));
});

// `detail` has a `start`, or a function that gives the `length` from the line's start.
document.addEventListener("segment-mark", ({ detail }) => {
  if (isReadOnly) return;
  const start = current.data.cells.start || current.times.start;
  if (detail.start) current.set("start", detail.start);
  else current.set("length", detail.lengthFrom(start));
  changed();
});

// Pasting. One column goes down from the box that has the cursor, and several are a rundown.

function pasteColumn(line, name, texts) {
  for (const text of texts) {
    line.set(name, text);
    line = lines[lines.indexOf(line) + 1] ?? insertAfter(line);
  }
  changed();
}

async function pasteRundown(line, text) {
  section.ariaBusy = true;
  const failure = { lines: [], remarks: [section.dataset.failure] };
  const answer = await post(section.dataset.rundownUrl, { text }).catch(() => failure);
  section.ariaBusy = false;
  showRemarks(answer.remarks);
  // It takes the place of an empty line, which moves to its end.
  let index = lines.indexOf(line) + (line.isBlank ? 0 : 1);
  for (const cells of answer.lines) insert(index++, cells);
  lines[index - 1]?.element.scrollIntoView({ block: "nearest" });
  changed();
}

list.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "");
  if (isReadOnly || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const line = lineOf(event.target);
  const html = event.clipboardData.getData("text/html");
  const name = event.target.dataset.cell;
  if (text.includes("\t") || name === "entry") {
    // The clipboard's own table also says which cells are merged or struck out.
    pasteRundown(line, /<table/i.test(html) ? html : text);
  } else {
    pasteColumn(line, name, text.split(/\r?\n/));
  }
});

// Drawing the table.

for (const [name, options] of Object.entries(setup.suggestions)) {
  const datalist = Object.assign(document.createElement("datalist"), { id: `segment-${name}` });
  datalist.append(...options.map(([value, label]) => new Option(label, value)));
  section.append(datalist);
}
list.append(...lines.map((line) => line.element));
if (!isReadOnly && !lines.at(-1)?.isBlank) insertAfter(lines.at(-1));
current = lines[0];
showHeadings(current?.level ?? setup.usualLevel);
store();

const asked = new URLSearchParams(location.search).get("at");
const found = lines.find((line) => String(line.stored.occurrence) === asked);
if (found) {
  found.box("entry").focus();
} else if (!isReadOnly && !hiddenInput.form.matches(".short")) {
  lines.at(-1).box("entry").focus();
}
