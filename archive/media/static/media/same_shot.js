// Shows where else the frame on the screen is. A sound file has no button for it.
export function findSameShot(transport) {
  const button = document.getElementById("same-shot");
  if (!button) return;
  transport.stop();
  // In a tab of its own, so that marks and words that are not saved yet stay as they are.
  window.open(`${button.dataset.url}?frame=${transport.frame}`);
}
