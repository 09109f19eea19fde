// The form under the player, which logs a new shot or edits the chosen shot or proposal.
// `postForm` and `refreshLiveParts` come from the script that every page loads.
import { isProposal, isShot } from "./shot_list.js";
import { frameOf, timecodeOf } from "./timecodes.js";

const $ = (selector) => document.querySelector(selector);

export class ShotForm {
  #form = $("#shot");
  #fields = this.#form.elements;
  // The item of the list that is in the form, or null for a new shot.
  #chosen = null;
  #lastRequest = Promise.resolve();
  #timing;
  #screen;
  #transport;
  #list;
  #url;
  #failure;

  // Requests go to `url`. `failure` is what to say if one gets no answer.
  constructor(timing, screen, list, { url, failure }) {
    this.#timing = timing;
    this.#screen = screen;
    this.#transport = screen.transport;
    this.#list = list;
    this.#url = url;
    this.#failure = failure;

    this.#form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#save();
    });
    this.#form.addEventListener("input", () => this.#showMarks());
    window.addEventListener("beforeunload", (event) => {
      if (this.#hasNewWords()) event.preventDefault();
    });
    this.#showMarks();
  }

  // The form is hidden from a person who may only watch.
  get mayLog() {
    return !this.#form.hidden;
  }

  // Moving through the list.

  // Goes to an item, and puts it in the form.
  async moveTo(item) {
    if (!item) return;
    if (!this.#chosen && this.#hasNewWords()) {
      // Words typed for a shot that is not yet logged stay in the form.
      this.#transport.seek(item.start);
      return;
    }
    // With nothing to save it does not wait, so that the next key already finds the item chosen.
    if (this.#hasUnsavedEdits()) {
      const isKept = await this.#keepEdits();
      if (!isKept) return;
    }
    this.#choose(this.#list.latest(item));
  }

  // Goes to the next item for 1, and to the previous one for -1.
  moveBy(step) {
    this.moveTo(this.#neighbour(step));
  }

  // Counts from the chosen item, or else from the frame on the screen.
  #neighbour(step) {
    const { items } = this.#list;
    const index = this.#list.indexOf(this.#chosen);
    if (index >= 0) return items[index + step];
    const { frame } = this.#transport;
    if (step > 0) return items.find((item) => item.start >= frame);
    return items.findLast((item) => item.start < frame);
  }

  async beginNewShot() {
    const isKept = await this.#keepEdits();
    if (isKept) this.#choose(null);
  }

  // Fills the form with an item, or without one empties it for a new shot.
  #choose(item, { seek = true } = {}) {
    this.#chosen = item ?? null;
    this.#form.dataset.mode = item?.kind ?? "new";
    for (const [name, value] of Object.entries(this.#valuesOf(item))) {
      this.#fields[name].value = value;
    }
    this.#list.highlight(item);
    this.#showMarks();
    this.#list.reveal(this.#list.indexOf(item));
    if (item && seek) this.#transport.seek(item.start);
  }

  // Fills the form with the item as it now is, and leaves the picture where it is.
  #chooseAgain(item) {
    this.#choose(this.#list.latest(item), { seek: false });
  }

  #valuesOf(item) {
    if (!item) return { start: "", end: "", entry: "", description: "" };
    return {
      start: timecodeOf(item.start, this.#timing),
      end: item.end ? timecodeOf(item.end, this.#timing) : "",
      entry: item.entry,
      description: item.description,
    };
  }

  // Marking and typing.

  markIn() {
    const { frame } = this.#transport;
    const chosen = this.#chosen;
    if (chosen && !this.#hasUnsavedEdits()) {
      // The item was only being looked at, so this begins a new shot, unless it trims a proposal.
      const isInside = frame >= chosen.start && frame < (chosen.end ?? 0);
      if (isShot(chosen) || !isInside) this.#choose(null);
    }
    this.#mark(this.#fields.start, frame);
  }

  markOut() {
    const { frame } = this.#transport;
    // The out point is the first frame after the shot, and the last frame has none to show.
    const isLastFrame = frame === this.#timing.frames - 1;
    this.#mark(this.#fields.end, isLastFrame ? frame + 1 : frame);
    this.#transport.stop();
    this.focusEntry();
  }

  // Marks both points of a new shot. Words that were typed for a new shot stay.
  async markSpan(start, end) {
    if (this.#chosen) await this.beginNewShot();
    // The chosen item is still there if its edits were refused.
    if (this.#chosen) return;
    this.#mark(this.#fields.start, start);
    this.#mark(this.#fields.end, end);
  }

  focusEntry() {
    this.#fields.entry.focus();
  }

  #mark(field, frame) {
    field.value = timecodeOf(frame, this.#timing);
    this.#showMarks();
  }

  #showMarks() {
    const start = frameOf(this.#fields.start.value, this.#timing);
    const end = frameOf(this.#fields.end.value, this.#timing);
    this.#screen.showMarks(start, end);
  }

  #hasNewWords() {
    return this.#hasChanged(["entry", "description"]);
  }

  // A new shot has none: only the person's own Enter saves it.
  #hasUnsavedEdits() {
    return this.#chosen !== null && this.#hasChanged(["start", "end", "entry", "description"]);
  }

  #hasChanged(names) {
    const stored = this.#valuesOf(this.#chosen);
    return names.some((name) => this.#fields[name].value !== stored[name]);
  }

  // Saving.

  // The form moves on at once, so that marking goes on while the server answers. If the server
  // refuses, what was typed comes back.
  async #save() {
    const item = this.#chosen;
    const typed = new FormData(this.#form);
    const sending = this.#send(savingAction(item));

    this.#choose(isProposal(item) ? this.#list.proposalAfter(item) : null);
    // The next shot usually begins where this one ends.
    if (!item) this.#fields.start.value = typed.get("end");
    this.#showMarks();
    this.#screen.focus();

    const isSaved = await sending;
    if (!isSaved) {
      this.#chooseAgain(item);
      for (const [name, value] of typed) this.#fields[name].value = value;
      this.#showMarks();
    } else if (!this.#chosen) {
      const start = frameOf(typed.get("start"), this.#timing);
      this.#list.reveal(this.#list.items.findIndex((saved) => saved.start === start));
    }
  }

  // Saves what was typed into a proposal or a shot, before the form is used for another.
  // Returns false if that was refused.
  async #keepEdits() {
    if (!this.#hasUnsavedEdits()) return true;
    return this.#send(isShot(this.#chosen) ? "change" : "describe");
  }

  acceptProposal() {
    if (isProposal(this.#chosen)) this.#save();
  }

  // Does "merge" or "split" to the chosen proposal. It is split at the frame on the screen.
  async reworkProposal(action) {
    const item = this.#chosen;
    const { frame } = this.#transport;
    if (!isProposal(item)) return;
    const isKept = await this.#keepEdits();
    if (!isKept) return;
    const isDone = await this.#send(action, { frame });
    if (isDone) this.#chooseAgain(item);
  }

  // Discards the chosen proposal and goes to the item after it, or asks and removes a shot.
  async remove() {
    const item = this.#chosen;
    if (isProposal(item)) {
      const index = this.#list.indexOf(item);
      const isDone = await this.#send("discard", { ids: item.id });
      if (isDone) this.#choose(this.#list.items[index]);
    } else if (isShot(item) && confirm($("[data-key=Delete]").dataset.question)) {
      const isDone = await this.#send("remove", { ids: item.id });
      if (isDone) this.#choose(null);
    }
  }

  // Does what a button's `data-action` names, after asking its question if it has one.
  async act(action, question) {
    if (question) {
      if (!confirm(question)) return;
      const isKept = await this.#keepEdits();
      if (!isKept) return;
    }
    const ids = this.#list.proposals().map((proposal) => proposal.id);
    const isDone = await this.#send(action, { ids: ids.join(" ") });
    if (!isDone) return;
    const hasQueuedJob = action === "detect" || action === "clip";
    if (hasQueuedJob) refreshLiveParts();
    else this.#chooseAgain(this.#chosen);
  }

  // Talking to the server. Each of these promises whether the request succeeded.

  // Fetches the list again. A refusal that is on show stays there.
  reloadList() {
    return this.#request();
  }

  // Posts the form as it stands now, even if it has to wait for earlier requests.
  #send(action, extra = {}) {
    const body = new FormData(this.#form);
    body.set("action", action);
    body.set("id", this.#chosen?.id ?? "");
    body.set("seen", this.#chosen?.seen ?? "");
    for (const [name, value] of Object.entries(extra)) body.set(name, value);
    return this.#request(body);
  }

  // Requests go one after another, and each answer brings the whole list.
  #request(body) {
    this.#lastRequest = this.#lastRequest.then(async () => {
      const answer = await postForm(this.#url, body).catch(() => ({ error: this.#failure }));
      if (answer.items) {
        this.#list.show(answer.items, answer.unplaced);
        this.#list.highlight(this.#chosen);
      }
      if (body || answer.error) showRefusal(answer.error);
      return !answer.error;
    });
    return this.#lastRequest;
  }
}

function savingAction(item) {
  if (isShot(item)) return "change";
  if (isProposal(item)) return "accept";
  return "log";
}

// An empty text takes the last refusal away.
function showRefusal(text) {
  $("#refusal").hidden = !text;
  $("#refusal").textContent = text;
}
