"use strict";

// The bulk edit's boxes follow what is to be changed: a list for a value that has choices, and
// suggestions for one that has those.
(() => {
  const form = document.querySelector("form.bulk-form");
  const lists = JSON.parse(document.getElementById("bulk-lists").textContent);
  const suggestions = form.appendChild(document.createElement("datalist"));
  suggestions.id = "bulk-suggestions";

  function optionsOf(list) {
    return (list?.options ?? []).map(([value, label]) => new Option(label, value));
  }

  function boxFor(list) {
    if (list && !list.is_open) {
      const select = document.createElement("select");
      select.append(new Option("", ""), ...optionsOf(list));
      return select;
    }
    const input = document.createElement("input");
    input.type = "text";
    if (list) input.setAttribute("list", suggestions.id);
    return input;
  }

  function follow() {
    const list = lists[form.elements.target.value];
    suggestions.replaceChildren(...optionsOf(list));
    for (const name of ["old", "value"]) {
      const former = form.elements[name];
      const box = Object.assign(boxFor(list), { name, id: former.id });
      // A code that was chosen for one value means nothing for another.
      box.value = former.matches("input") ? former.value : "";
      former.replaceWith(box);
    }
  }

  form.elements.target.addEventListener("change", follow);
  follow();
})();
