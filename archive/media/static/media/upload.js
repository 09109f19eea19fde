"use strict";

// A form's own submission shows no progress, and a broadcast file takes minutes.
for (const form of document.querySelectorAll("[data-upload]")) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const [bar, text, state] = ["progress", "span", "p"].map((name) => document.createElement(name));
    const button = form.querySelector("[type=submit]");
    const request = new XMLHttpRequest();
    const warn = (leaving) => leaving.preventDefault();
    form.querySelector("p")?.remove();
    state.className = "progress";
    state.append(bar, text);
    form.append(state);
    button.disabled = true;
    window.addEventListener("beforeunload", warn);

    request.upload.addEventListener("progress", ({ loaded, total }) => {
      text.textContent = `${Math.floor((100 * loaded) / total)}% · ${(loaded / 2 ** 20).toFixed(0)} MB`;
      // The server still has to store the file and take its checksum.
      if (loaded < total) bar.value = loaded / total;
      else bar.removeAttribute("value");
    });
    request.addEventListener("loadend", () => {
      window.removeEventListener("beforeunload", warn);
      if (request.status === 204) return location.assign(location.pathname);
      button.disabled = false;
      state.className = "notice error";
      state.textContent = form.closest("[data-failure]").dataset.failure;
    });
    request.open("POST", location.pathname);
    request.setRequestHeader("X-Upload", "1");
    request.send(new FormData(form));
  });
}
