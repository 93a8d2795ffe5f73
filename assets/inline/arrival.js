// @ts-check
// Written into the page itself, so that it runs whichever other script is lost. `main.mjs` ends the wait.

{
  const SLOW_MS = 15_000;
  const notice = /** @type {HTMLElement} */ (document.getElementById("arrival"));
  const lose = () => (notice.dataset.state = "lost");

  addEventListener(
    "error",
    ({ target }) => target instanceof Element && target.matches("script, link[rel=stylesheet]") && lose(),
    true,
  );
  const watch = setInterval(() => {
    if (!notice.isConnected) clearInterval(watch);
    else if (document.querySelector("._dash-error")) lose();
    else if (notice.dataset.state === "loading" && performance.now() > SLOW_MS) notice.dataset.state = "slow";
  }, 500);
}
