"use strict";

function addRow(button) {
  const block = button.closest("[data-block]");
  const rows = block.querySelector(".rows");
  const blank = block.querySelector("template").innerHTML;
  rows.insertAdjacentHTML("beforeend", blank.replaceAll("__row__", rows.children.length));
  rows.lastElementChild.querySelector(".input :is(input, select, textarea)").focus();
  button.hidden = "single" in block.dataset;
}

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
  form.addEventListener("input", () => (form.dataset.dirty = ""));
  form.addEventListener("submit", () => delete form.dataset.dirty);
  window.addEventListener("beforeunload", (event) => {
    if ("dirty" in form.dataset) event.preventDefault();
  });
}
document.querySelector(".errorlist")?.scrollIntoView({ block: "center" });
