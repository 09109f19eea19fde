"use strict";

// The server refuses a request with too many files before any page can say why. So a
// [data-most-files] input says it first.

for (const input of document.querySelectorAll("[data-most-files]")) {
  input.addEventListener("change", () => {
    const areTooMany = input.files.length > Number(input.dataset.mostFiles);
    input.setCustomValidity(areTooMany ? input.dataset.tooMany : "");
    input.reportValidity();
  });
}
