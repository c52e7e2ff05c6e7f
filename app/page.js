// What every page needs and Streamlit lacks. It runs once in a tab.
if (!window.undercountIsReady) {
  window.undercountIsReady = true;

  // Streamlit adds a step to the history for every change of the URL, even one that only tidies a link.
  // One click or key should be one step, so that Back undoes it.
  let hasActed = false;
  for (const type of ["pointerup", "keydown"]) addEventListener(type, () => (hasActed = true), true);
  addEventListener("popstate", () => (hasActed = false), true);
  const push = history.pushState.bind(history);
  history.pushState = (...step) => {
    hasActed ? push(...step) : history.replaceState(...step);
    hasActed = false;
  };

  // Vega shows a tooltip where the pointer moves, and a finger that taps never moves.
  let tapped = null;
  function release() {
    for (const type of ["pointerout", "mouseout"]) tapped?.dispatchEvent(new PointerEvent(type, { bubbles: true }));
    tapped = null;
  }
  addEventListener("scroll", release, true);
  addEventListener("click", (tap) => {
    if (!matchMedia("(any-pointer: coarse)").matches) return;
    release();
    if (!tap.target.closest?.(".stVegaLiteChart")) return;
    tapped = tap.target;
    const at = { bubbles: true, clientX: tap.clientX, clientY: tap.clientY };
    for (const type of ["pointerover", "pointermove"]) tapped.dispatchEvent(new PointerEvent(type, at));
  });
}
