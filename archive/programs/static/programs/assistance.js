"use strict";
// Help while typing: the live check, proposed pinyin, and names from the shared headings.

const editor = document.querySelector("form.editor");
const inRow = (element, name) => element.closest(".row-form")?.querySelector(`[name$="-${name}"]`);
const tagOf = (element) => inRow(element, "tag")?.value ?? element.closest("[data-tag]").dataset.tag;

// Asks after a pause, and shows only the answer to the latest question.
function whenSettled(pause, ask, show) {
  let latest = 0;
  return (...values) => {
    const turn = ++latest;
    setTimeout(async () => {
      if (turn !== latest) return;
      const answer = await ask(...values).catch(() => null);
      if (answer !== null && turn === latest) show(answer, ...values);
    }, pause);
  };
}

async function request(url, options) {
  const response = await fetch(url, options);
  if (!response.ok || response.redirected) throw new Error(response.status);
  return response;
}

function button(className, text, action) {
  const made = Object.assign(document.createElement("button"), { type: "button", className, textContent: text });
  made.addEventListener("click", action);
  return made;
}

function below(input, className) {
  const holder = input.parentElement;
  return holder.querySelector(`.${className}`) ?? holder.appendChild(Object.assign(document.createElement("div"), { className }));
}

const check = whenSettled(
  400,
  async () => (await request(`check/${location.search}`, { method: "POST", body: new URLSearchParams(new FormData(editor)) })).text(),
  (html) => (document.getElementById("check").innerHTML = html),
);

function useClassNumber(number) {
  const block = editor.querySelector('[data-block="classifications"]');
  if (!block.querySelector(".rows .row-form")) block.querySelector("[data-add-row]").click();
  const input = block.querySelector('.rows [name$="-number"]');
  input.value = number;
  inRow(input, "edition").value ||= "5";
  input.dispatchEvent(new Event("input", { bubbles: true }));
}

// The box is emptied as the text changes, so that saving at once leaves the proposal to the server.
const proposePinyin = whenSettled(
  200,
  async (source, readings) => {
    const held = inRow(source, "pinyin").defaultValue;
    const code = held ? (held === held.toLowerCase() ? "9" : "A") : "";
    const query = new URLSearchParams([["text", source.value.trim()], ["tag", tagOf(source)], ["code", code], ...readings.map((r) => ["r", r])]);
    return (await request(`${editor.dataset.pinyinUrl}?${query}`)).json();
  },
  ({ pinyin, others }, source, readings) => {
    const input = inRow(source, "pinyin");
    if ("corrected" in input.dataset && !readings.length) return;
    input.value = pinyin;
    below(input, "readings").replaceChildren(
      ...others.map(({ index, character, reading }) =>
        button("chip", `${character} ${reading}`, () => proposePinyin(source, [...readings, `${index}:${reading}`])),
      ),
    );
  },
);

function useHeading(input, heading) {
  const tag = inRow(input, "tag");
  for (const name of ["name", "subordinate", "dates", "pinyin"]) inRow(input, name).value = heading[name];
  if (tag.value.startsWith("71") !== (heading.kind === "body")) tag.value = heading.kind === "body" ? "711" : "701";
  inRow(input, "pinyin").dataset.corrected = "";
  below(input, "choices").remove();
  input.focus();
  check();
}

const offerHeadings = whenSettled(
  150,
  async (input) => (await request(`${editor.dataset.headingsUrl}?${new URLSearchParams({ text: input.value })}`)).json(),
  ({ results }, input) => {
    if (document.activeElement !== input) return;
    below(input, "choices").replaceChildren(
      ...results.map((h) => button("", `${h.name} ${h.subordinate} ${h.dates} (${h.uses})`, () => useHeading(input, h))),
    );
  },
);

editor?.addEventListener("input", ({ target }) => {
  check();
  const pinyin = inRow(target, "pinyin");
  if (target === pinyin) pinyin.dataset.corrected = "";
  if (!pinyin || !/-(title|name)$/.test(target.name)) return;
  delete pinyin.dataset.corrected;
  pinyin.value = pinyin.defaultValue && target.value === target.defaultValue ? pinyin.defaultValue : "";
  if (target.value !== target.defaultValue) proposePinyin(target, []);
  if (target.name.startsWith("names-")) offerHeadings(target);
});

editor?.addEventListener("keydown", (event) => {
  const list = event.target.closest(".input")?.querySelector(".choices");
  if (!list || event.isComposing) return;
  const stops = [list.parentElement.querySelector("input"), ...list.children];
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step) stops[stops.indexOf(event.target) + step]?.focus();
  if (step) event.preventDefault();
  if (event.key === "Escape") list.remove();
});

for (const type of ["click", "focusin"]) {
  document.addEventListener(type, ({ target }) => {
    for (const list of document.querySelectorAll(".choices")) {
      if (!list.parentElement.contains(target)) list.remove();
    }
  });
}
editor?.addEventListener("click", ({ target }) => target.dataset.classNumber && useClassNumber(target.dataset.classNumber));
// A new form is not scolded before anything has been typed.
if (editor && !location.pathname.endsWith("/add/")) check();
