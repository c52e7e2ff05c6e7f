// What every page needs and Streamlit lacks. It runs once in a tab.
if (!window.undercountIsReady) {
  window.undercountIsReady = true;

  // Streamlit adds a step to the history for every part of the URL that changes.
  // One click or key should be one step, so that Back undoes it.
  let hasActed = false;
  for (const type of ["pointerup", "keydown"]) addEventListener(type, () => (hasActed = true), true);
  addEventListener("popstate", () => (hasActed = false), true);
  const push = history.pushState.bind(history);
  history.pushState = (...step) => {
    hasActed ? push(...step) : history.replaceState(...step);
    hasActed = false;
  };

  // Look for a new warehouse every few seconds, but only while the page is at rest. Streamlit's own timer
  // also fires during a run, with the controls' old values, which then undo the choice that began it.
  let restingSince = Date.now();
  setInterval(() => {
    if (!document.querySelector("[data-test-script-state=notRunning]")) restingSince = Date.now();
    if (Date.now() - restingSince < 3000) return;
    restingSince = Date.now();
    document.querySelector(".st-key-poll button")?.click();
  }, 100);

  // Vega shows a tooltip where the pointer moves, and a finger that taps never moves.
  let tapped = null;
  function release() {
    for (const type of ["pointerout", "mouseout"]) tapped?.dispatchEvent(new PointerEvent(type, { bubbles: true }));
    tapped = null;
  }
  addEventListener("scroll", release, true);
  addEventListener("click", (tap) => {
    if (!tap.isTrusted || !matchMedia("(any-pointer: coarse)").matches) return;
    release();
    if (!tap.target.closest?.(".stVegaLiteChart")) return;
    tapped = tap.target;
    const at = { bubbles: true, clientX: tap.clientX, clientY: tap.clientY };
    for (const type of ["pointerover", "pointermove"]) tapped.dispatchEvent(new PointerEvent(type, at));
  });
}
