"use strict";

// While something on the page is pending, its [data-live] parts follow the server.
let following;
async function refreshLiveParts() {
  clearTimeout(following);
  try {
    const response = await fetch(location.href);
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    for (const part of document.querySelectorAll("[data-live]")) {
      const fresh = page.getElementById(part.id);
      if (fresh) update(part, fresh);
    }
    document.dispatchEvent(new Event("live"));
  } catch {
    // The server may be restarting; ask again.
  }
  follow(1000);
}
function follow(delay) {
  clearTimeout(following);
  if (document.querySelector("[data-pending]")) following = setTimeout(refreshLiveParts, delay);
}
follow(500);

// Only what differs is replaced, so that a button stays under the pointer while a bar moves.
function update(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  if (!old.cloneNode().isEqualNode(fresh.cloneNode()) || old.childNodes.length !== fresh.childNodes.length) return old.replaceWith(fresh);
  [...fresh.childNodes].forEach((child, index) => update(old.childNodes[index], child));
}

// The JSON answer to a form, or to a plain request without one. A login page instead is a failure.
async function postForm(url, body) {
  return (await fetch(url, body && { method: "POST", body })).json();
}

document.addEventListener("click", async ({ target }) => {
  if (!target.matches("[data-collect]")) return;
  const body = new FormData();
  body.set("span", target.value);
  body.set("csrfmiddlewaretoken", document.querySelector("[name=csrfmiddlewaretoken]").value);
  target.disabled = true;
  const { text, url } = await postForm(target.dataset.collect, body).finally(() => (target.disabled = false));
  target.replaceWith(Object.assign(document.createElement(url ? "a" : "span"), { className: url ? "collected" : "collected caution", textContent: text, href: url }));
});

// A scanner ends with Enter, which must not save a form that is only half filled in.
document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing || !event.target.matches("[data-scanned] [name=barcode]")) return;
  event.preventDefault();
  event.target.form.elements.shelf_mark.focus();
});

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
