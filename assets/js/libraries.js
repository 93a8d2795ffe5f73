// @ts-check
// Plotly and the grid are most of the page's weight, so each is fetched when it is first needed.

/** @type {Map<string, Promise<boolean>>} */
const fetched = new Map();

/** @param {string} src */
function run(src) {
  const loading =
    fetched.get(src) ??
    new Promise((resolve) => {
      const script = Object.assign(document.createElement("script"), { src });
      script.addEventListener("load", () => resolve(true));
      script.addEventListener("error", () => {
        fetched.delete(src);
        script.remove();
        resolve(false);
      });
      document.head.append(script);
    });
  fetched.set(src, loading);
  return loading;
}

/**
 * False if one of the library's scripts was lost; the next call tries again.
 * @param {"plotly" | "grid"} name
 */
export async function load(name) {
  const links = document.querySelectorAll(`link[data-library="${name}"]`);
  const arrived = await Promise.all([...links].map((link) => run(link.getAttribute("href") ?? "")));
  return arrived.every(Boolean);
}
