"use strict";

// What every page shares. A template asks for each behaviour with a data- attribute.
// The scripts of single pages also call postForm and refreshLiveParts.

// Post the form's data, or make a plain request if there is none, and return the JSON answer.
// The promise is rejected if the answer is anything else, such as the login page.
async function postForm(url, body) {
  const options = body ? { method: "POST", body } : undefined;
  const response = await fetch(url, options);
  return response.json();
}

// While something on the page is [data-pending], its [data-live] parts follow the server.

let liveRefreshTimer;

// Fetch the page again, bring each live part into line with it, and send the event "live".
async function refreshLiveParts() {
  clearTimeout(liveRefreshTimer);
  try {
    const response = await fetch(location.href);
    const freshPage = new DOMParser().parseFromString(await response.text(), "text/html");
    for (const part of document.querySelectorAll("[data-live]")) {
      const freshPart = freshPage.getElementById(part.id);
      if (freshPart) replaceWhatDiffers(part, freshPart);
    }
    document.dispatchEvent(new Event("live"));
  } catch {
    // The server may be restarting; ask again.
  }
  refreshLaterIfPending(1000);
}

function refreshLaterIfPending(milliseconds) {
  clearTimeout(liveRefreshTimer);
  if (document.querySelector("[data-pending]")) {
    liveRefreshTimer = setTimeout(refreshLiveParts, milliseconds);
  }
}

// Only what differs is replaced, so that a button stays under the pointer while a bar moves.
function replaceWhatDiffers(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  // A clone has no children, so this compares only the name and attributes, or the text.
  const isSameItself = old.cloneNode().isEqualNode(fresh.cloneNode());
  if (!isSameItself || old.childNodes.length !== fresh.childNodes.length) {
    old.replaceWith(fresh);
    return;
  }
  // The list is copied, because a child leaves it when it replaces an old one.
  const freshChildren = [...fresh.childNodes];
  freshChildren.forEach((child, index) => replaceWhatDiffers(old.childNodes[index], child));
}

refreshLaterIfPending(500);

// A [data-collect] button adds its span to the person's shot list. It then gives way to a link to
// that list, or to the reason why the span was not added.
document.addEventListener("click", async ({ target: button }) => {
  if (!button.matches("[data-collect]")) return;
  const body = new FormData();
  body.set("span", button.value);
  body.set("entry", button.dataset.entry ?? "");
  body.set("csrfmiddlewaretoken", document.querySelector("[name=csrfmiddlewaretoken]").value);

  let answer;
  button.disabled = true;
  try {
    answer = await postForm(button.dataset.collect, body);
  } finally {
    button.disabled = false;
  }

  const outcome = document.createElement(answer.url ? "a" : "span");
  outcome.className = answer.url ? "collected" : "collected caution";
  outcome.textContent = answer.text;
  if (answer.url) outcome.href = answer.url;
  button.replaceWith(outcome);
});

// A scanner ends with Enter, which must not save a form that is only half filled in.
document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing) return;
  if (!event.target.matches("[data-scanned] [name=barcode]")) return;
  event.preventDefault();
  event.target.form.elements.shelf_mark.focus();
});

// A button or a form with [data-confirm] asks that question before it is sent.
document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

// A click outside an open menu closes it.
document.addEventListener("click", ({ target }) => {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.contains(target)) menu.open = false;
  }
});

// A [data-ticks-all] box ticks or clears every row of its form.
document.addEventListener("change", ({ target }) => {
  if (!target.matches("[data-ticks-all]")) return;
  for (const box of target.form.querySelectorAll("[name=ids]")) box.checked = target.checked;
});

// In a [data-selection] form, the box for all results overrides the boxes of the rows, and a
// [data-needs-selection] button works only while something is ticked.
function followSelection() {
  for (const form of document.querySelectorAll("[data-selection]")) {
    const isAllTicked = Boolean(form.querySelector("[name=all]")?.checked);
    for (const box of form.querySelectorAll("[name=ids][type=checkbox]")) {
      box.indeterminate = isAllTicked;
    }
    const isNothingTicked = !form.querySelector("input[name]:checked");
    for (const button of form.querySelectorAll("[data-needs-selection]")) {
      button.disabled = isNothingTicked;
    }
  }
}
window.addEventListener("pageshow", followSelection);
document.addEventListener("change", followSelection);

// A [data-submit] control, or any list in a [data-submit-on-change] form, sends its form at once.
document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-submit], [data-submit-on-change] select")) target.form.requestSubmit();
});
