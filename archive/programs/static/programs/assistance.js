"use strict";
// Help while typing: the live check, proposed pinyin, and names from the shared headings.

// The page has no form if the person's role may edit nothing.
const editor = document.querySelector("form[data-assisted]");

// Returns the input for an attribute, in the same row as the element, if the row has one.
function inRow(element, attribute) {
  return element.closest(".row-form")?.querySelector(`[name$="-${attribute}"]`);
}

// Returns the tag that is chosen in the element's row, or else its block's only tag.
function tagOf(element) {
  return inRow(element, "tag")?.value ?? element.closest("[data-tag]").dataset.tag;
}

// Returns a function that asks after a pause, and shows only the answer to the latest question.
// Both `ask` and `show` are given its arguments. A question that fails shows nothing.
function whenSettled(milliseconds, ask, show) {
  let latest = 0;
  return (...values) => {
    latest += 1;
    const turn = latest;
    setTimeout(async () => {
      if (turn !== latest) return;
      const answer = await ask(...values).catch(() => null);
      if (answer !== null && turn === latest) show(answer, ...values);
    }, milliseconds);
  };
}

// Like fetch, but an error page, or a redirect to the login page, is a failure too.
async function request(url, options) {
  const response = await fetch(url, options);
  if (!response.ok || response.redirected) throw new Error(response.status);
  return response;
}

function makeButton(className, text, action) {
  const button = document.createElement("button");
  button.type = "button";
  button.className = className;
  button.textContent = text;
  button.addEventListener("click", action);
  return button;
}

// Returns the box of this class under an input, and makes it if it is not there yet.
function boxBelow(input, className) {
  let box = input.parentElement.querySelector(`.${className}`);
  if (!box) {
    box = document.createElement("div");
    box.className = className;
    input.parentElement.append(box);
  }
  return box;
}

// The live check.

async function askForCheck() {
  const body = new URLSearchParams(new FormData(editor));
  const response = await request(`check/${location.search}`, { method: "POST", body });
  return response.text();
}

function showCheck(html) {
  document.getElementById("check").innerHTML = html;
}

const check = whenSettled(400, askForCheck, showCheck);

// Puts a suggested class number into the first row of its block, which is added if need be.
function useClassNumber(number) {
  const box = editor.elements["short-classifications.number"];
  if (box) {
    box.value = number;
    box.dispatchEvent(new Event("input", { bubbles: true }));
    return;
  }
  const block = editor.querySelector('[data-block="classifications"]');
  if (!block.querySelector(".rows .row-form")) block.querySelector("[data-add-row]").click();
  const input = block.querySelector('.rows [name$="-number"]');
  input.value = number;
  inRow(input, "edition").value ||= "5";
  input.dispatchEvent(new Event("input", { bubbles: true }));
}

// Pinyin. `source` is the input of a title or a name, and `readings` are those that the person has
// chosen, each as INDEX:SYLLABLE. Pinyin that a person gave is marked `data-corrected`.

// Returns the subfield that the row's stored pinyin is spelt for: $9 is all in lower case.
function pinyinCodeOf(source) {
  const stored = inRow(source, "pinyin").defaultValue;
  if (!stored) return "";
  return stored === stored.toLowerCase() ? "9" : "A";
}

async function askForPinyin(source, readings) {
  const query = new URLSearchParams({
    text: source.value.trim(),
    tag: tagOf(source),
    code: pinyinCodeOf(source),
  });
  for (const reading of readings) query.append("r", reading);
  const response = await request(`${editor.dataset.pinyinUrl}?${query}`);
  return response.json();
}

function showPinyin({ pinyin, others }, source, readings) {
  const input = inRow(source, "pinyin");
  if ("corrected" in input.dataset && readings.length === 0) return;
  input.value = pinyin;
  const buttons = others.map(({ index, character, reading }) => {
    const choose = () => proposePinyin(source, [...readings, `${index}:${reading}`]);
    return makeButton("chip", `${character} ${reading}`, choose);
  });
  boxBelow(input, "readings").replaceChildren(...buttons);
}

const proposePinyin = whenSettled(200, askForPinyin, showPinyin);

function followWithPinyin(source, pinyin) {
  delete pinyin.dataset.corrected;
  if (source.value === source.defaultValue) {
    pinyin.value = pinyin.defaultValue;
    return;
  }
  // The box is emptied first, so that saving at once leaves the proposal to the server.
  pinyin.value = "";
  proposePinyin(source, []);
}

// Names from the shared headings.

// A [data-names] box holds several names, of which the last is the one being typed.
const NAME_BEING_TYPED = /[^;；、,，]*$/;

async function askForHeadings(input) {
  const text = "names" in input.dataset ? NAME_BEING_TYPED.exec(input.value)[0] : input.value;
  const query = new URLSearchParams({ text });
  const response = await request(`${editor.dataset.headingsUrl}?${query}`);
  return response.json();
}

function showHeadings({ results }, input) {
  if (document.activeElement !== input) return;
  const buttons = results.map((heading) => {
    const text = `${heading.name} ${heading.subordinate} ${heading.dates} (${heading.uses})`;
    const button = makeButton("", text, () => useHeading(input, heading));
    // The arrow keys reach it. Tab must lead to the next box, however quickly the list comes.
    button.tabIndex = -1;
    return button;
  });
  boxBelow(input, "choices").replaceChildren(...buttons);
}

const offerHeadings = whenSettled(150, askForHeadings, showHeadings);

function useHeading(input, heading) {
  if ("names" in input.dataset) {
    input.value = input.value.replace(NAME_BEING_TYPED, () => heading.name + heading.subordinate);
  } else {
    fillRowFrom(heading, input);
  }
  boxBelow(input, "choices").remove();
  input.focus();
  check();
}

function fillRowFrom(heading, input) {
  for (const attribute of ["name", "subordinate", "dates", "pinyin"]) {
    inRow(input, attribute).value = heading[attribute];
  }
  // Bodies stand in 71x and people in 70x. A tag of the right kind is left as it is.
  const tag = inRow(input, "tag");
  const isBody = heading.kind === "body";
  if (tag.value.startsWith("71") !== isBody) tag.value = isBody ? "711" : "701";

  inRow(input, "pinyin").dataset.corrected = "";
}

// The arrow keys move between an input and the names offered under it, and Escape closes them.
function moveAmongHeadings(event) {
  const list = event.target.closest(".input")?.querySelector(".choices");
  if (!list || event.isComposing) return;
  if (event.key === "Escape") {
    list.remove();
  } else if (event.key === "ArrowDown" || event.key === "ArrowUp") {
    const stops = [list.parentElement.querySelector("input"), ...list.children];
    const step = event.key === "ArrowDown" ? 1 : -1;
    stops[stops.indexOf(event.target) + step]?.focus();
    event.preventDefault();
  }
}

function closeHeadingsElsewhere({ target }) {
  for (const list of document.querySelectorAll(".choices")) {
    if (!list.parentElement.contains(target)) list.remove();
  }
}

// The form's events.

function assistWithInput({ target }) {
  if (target.name === "rules") editor.elements.has_chosen_rules.value = "yes";
  check();
  if ("names" in target.dataset) offerHeadings(target);
  const pinyin = inRow(target, "pinyin");
  if (!pinyin) return;
  if (target === pinyin) {
    pinyin.dataset.corrected = "";
  } else if (/-(title|name)$/.test(target.name)) {
    followWithPinyin(target, pinyin);
    if (target.name.startsWith("names-")) offerHeadings(target);
  }
}

if (editor) {
  editor.addEventListener("input", assistWithInput);
  editor.addEventListener("keydown", moveAmongHeadings);
  editor.addEventListener("click", ({ target }) => {
    if (target.dataset.classNumber) useClassNumber(target.dataset.classNumber);
  });
  document.addEventListener("click", closeHeadingsElsewhere);
  document.addEventListener("focusin", closeHeadingsElsewhere);
  // A new form is not scolded before anything has been typed, unless it follows another program.
  const follows = /[?&](after|next)=/.test(location.search);
  if (follows || !location.pathname.endsWith("/add/")) check();
}
