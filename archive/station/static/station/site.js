"use strict";

// While something on the page is pending, its [data-live] parts follow the server.
async function follow() {
  if (!document.querySelector("[data-pending]")) return;
  try {
    const response = await fetch(location.href);
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    for (const part of document.querySelectorAll("[data-live]")) {
      const fresh = page.getElementById(part.id);
      if (fresh) part.replaceWith(fresh);
    }
  } catch {
    // The server may be restarting; ask again.
  }
  setTimeout(follow, 1000);
}
setTimeout(follow, 500);

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

document.addEventListener("click", ({ target }) => {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.contains(target)) menu.open = false;
  }
});

function followSelection() {
  for (const form of document.querySelectorAll("[data-selection]")) {
    const all = form.querySelector("[name=all]")?.checked;
    for (const box of form.querySelectorAll("[name=ids][type=checkbox]")) box.indeterminate = Boolean(all);
    const none = !form.querySelector("input:checked");
    for (const button of form.querySelectorAll("[data-needs-selection]")) button.disabled = none;
  }
}
window.addEventListener("pageshow", followSelection);

document.addEventListener("change", ({ target }) => {
  followSelection();
  if (target.matches("[data-submit], [data-submit-on-change] select")) target.form.requestSubmit();
});
