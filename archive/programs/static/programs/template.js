"use strict";
// Adding, ordering and removing the boxes of a template's short form.

const boxes = document.getElementById("boxes");

document.getElementById("add-box").addEventListener("change", ({ target: list }) => {
  const item = boxes.nextElementSibling.content.firstElementChild.cloneNode(true);
  item.querySelector("input").value = list.value;
  item.querySelector("span").textContent = list.selectedOptions[0].text;
  const isThere = [...boxes.querySelectorAll("input")].some((input) => input.value === list.value);
  if (list.value && !isThere) boxes.append(item);
  list.value = "";
});

boxes.addEventListener("click", ({ target: button }) => {
  const item = button.closest("li");
  if (button.dataset.move === "up") item.previousElementSibling?.before(item);
  if (button.dataset.move === "down") item.nextElementSibling?.after(item);
  if (button.dataset.move === "out") item.remove();
  button.focus();
});
