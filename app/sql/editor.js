// A text box sends its text a moment after it loses the focus. A tap on another page's link is quicker than
// that, and both the tap and the text would be lost. So it is made again once the text has gone.
if (!window.undercountEditorIsReady) {
  window.undercountEditorIsReady = true;
  const PAUSE_MS = 200;
  let leftAt = -Infinity;
  addEventListener("focusout", (event) => {
    if (event.target.matches(".st-key-sql textarea")) leftAt = performance.now();
  }, true);
  addEventListener("click", (click) => {
    const link = click.target.closest?.("[data-testid=stSidebarNavLink]");
    if (!link || !click.isTrusted || click.ctrlKey || click.metaKey || click.shiftKey) return;
    if (performance.now() - leftAt > PAUSE_MS) return;
    click.preventDefault();
    click.stopPropagation();
    setTimeout(() => link.click(), PAUSE_MS);
  }, true);
}
