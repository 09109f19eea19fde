// The findings of a tape's check, under the player. A button goes to its `data-start`, and one that
// has a `data-end` too marks the two as the in and out points of a new shot.
export function listenToChecks(screen, form) {
  document.getElementById("tape-check")?.addEventListener("click", async ({ target }) => {
    const { start, end } = target.closest("[data-start]")?.dataset ?? {};
    if (start === undefined) return;
    if (end !== undefined) await form.markSpan(Number(start), Number(end));
    screen.transport.seek(Number(start));
    screen.focus();
  });
}
