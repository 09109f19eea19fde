"use strict";
// Adding rows and values to a form that edits a record, and guarding what was typed into it.

// Copies the block's blank form, numbers it, and puts the cursor in it.
function addRow(button) {
  const block = button.closest("[data-block]");
  const rows = block.querySelector(".rows");
  const blank = block.querySelector("template").innerHTML;
  rows.insertAdjacentHTML("beforeend", blank.replaceAll("__row__", rows.children.length));
  rows.lastElementChild.querySelector(".input :is(input, select, textarea)").focus();
  showBoxesOfTag(rows.lastElementChild);
  // A block that cannot be repeated has room for no other.
  button.hidden = "single" in block.dataset;
}

// A [data-only-in] box is shown for the tags that it names, and while it holds anything.
function showBoxesOfTag(row) {
  const tag = row.querySelector('[name$="-tag"]')?.value;
  for (const box of row.querySelectorAll("[data-only-in]")) {
    box.closest(".input").hidden = !box.value && !box.dataset.onlyIn.split(" ").includes(tag);
  }
}

document.querySelectorAll(".row-form").forEach(showBoxesOfTag);
document.addEventListener("change", ({ target }) => {
  if (target.matches('[name$="-tag"]')) showBoxesOfTag(target.closest(".row-form"));
});

// Adds an empty box after the last one of a value that may be repeated.
function repeatInput(button) {
  const box = button.previousElementSibling.cloneNode();
  box.removeAttribute("id");
  box.value = "";
  button.before(box);
  box.focus();
}

document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-add-row]")) addRow(target);
  if (target.matches("[data-repeat]")) repeatInput(target);
});

// Leaving by a tab or link must not lose what was typed.
for (const form of document.querySelectorAll("form[data-guard]")) {
  form.addEventListener("input", ({ target }) => {
    if (!target.matches("[data-goes-to], [name=rules]")) form.dataset.dirty = "";
  });
  form.addEventListener("submit", () => {
    delete form.dataset.dirty;
  });
  window.addEventListener("beforeunload", (event) => {
    if ("dirty" in form.dataset) event.preventDefault();
  });
}

// After a refused save, the first error may be far down the page.
document.querySelector(".errorlist")?.scrollIntoView({ block: "center" });

// Ctrl+S presses the page's [data-shortcut="save"], and Alt+S its [data-shortcut="next"].
// The key is named by its position, so that it works while a Chinese input method is on.
document.addEventListener("keydown", (event) => {
  if (event.code !== "KeyS" || (event.ctrlKey || event.metaKey) === event.altKey) return;
  const button = document.querySelector(`[data-shortcut="${event.altKey ? "next" : "save"}"]`);
  if (!button) return;
  event.preventDefault();
  // A key that is held down, or pressed twice, must not make two programs.
  if (event.repeat || "saving" in button.form.dataset) return;
  button.form.dataset.saving = "";
  button.form.requestSubmit(button);
});
window.addEventListener("pageshow", () => {
  for (const form of document.forms) delete form.dataset.saving;
});

// In a short form, Enter leads to the next box. Saving half a bulletin by accident is worse.
const shortForm = document.querySelector("form.short");
if (shortForm) {
  const boxes = [...shortForm.querySelectorAll(".inputs :is(input, select, textarea)")];
  shortForm.querySelector(".inputs").addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.isComposing || !event.target.matches("input, select")) return;
    event.preventDefault();
    const following = boxes[boxes.indexOf(event.target) + 1];
    (following ?? shortForm.querySelector('[data-cell="entry"], [data-shortcut]')).focus();
  });
  const faulty = shortForm.querySelector(".errorlist")?.parentElement.querySelector("input");
  (faulty ?? boxes[0]).focus();
}

// A [data-goes-to] list leads to the address that is chosen in it.
document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-goes-to]")) location.assign(target.value);
});
