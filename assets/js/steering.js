// @ts-check
// Dash takes a frame or more to pass on a slider's value and to draw its thumb. During a drag the value is read
// from the pointer, as Mantine reads it. A mouse also moves the thumb directly, and Dash is told at the release.

/** @typedef {{ range: number[], step: number }} Scale */

/** @type {{ field: string, track: Element, moved: boolean, untold?: number } | null} */
let held = null;

/**
 * Whether this slider's values now come from the pointer, so that Dash's are out of date.
 * @param {string} field
 */
export const isSteered = (field) => held?.field === field && held.moved;

/**
 * @param {(field: string) => Scale | undefined} scaleOf
 * @param {(field: string, value: number) => void} use
 * @param {(field: string, value: number) => void} tellDash
 */
export function steer(scaleOf, use, tellDash) {
  /** @param {MouseEvent | Touch} pointer */
  function follow(pointer) {
    const scale = held && scaleOf(held.field);
    if (!held || !scale) return;
    const [{ left, width }, [low, high]] = [held.track.getBoundingClientRect(), scale.range];
    const along = Math.min(Math.max((pointer.clientX - left) / width, 0), 1) * (high - low);
    const value = Number(Math.min(low + Math.round(along / scale.step) * scale.step, high).toPrecision(12));
    held.moved = true;
    use(held.field, value);
    if (!(pointer instanceof MouseEvent)) return;
    pointer.stopPropagation();
    held.untold = value;
    placeThumb(held.track, (100 * (value - low)) / (high - low));
  }
  /** @param {Event} event */
  function release({ type, target }) {
    if (type === "blur" && target !== window) return;
    if (held?.untold !== undefined) tellDash(held.field, held.untold);
    held = null;
  }
  addEventListener("mousedown", grasp, true); // a finger's drag starts as one too: see touch.js
  addEventListener("mousemove", follow, true);
  addEventListener("touchmove", (event) => follow(event.changedTouches[0]), { capture: true, passive: true });
  for (const type of ["mouseup", "touchend", "blur"]) addEventListener(type, release, true);
}

/**
 * Sets what Mantine would, so that its next drawing takes over.
 * @param {Element} track
 * @param {number} percent
 */
function placeThumb(track, percent) {
  /** @type {(name: string) => CSSStyleDeclaration | undefined} */
  const styleOf = (name) => /** @type {HTMLElement | null} */ (track.querySelector(`.mantine-Slider-${name}`))?.style;
  styleOf("thumb")?.setProperty("--slider-thumb-offset", `${percent}%`);
  styleOf("bar")?.setProperty("--slider-bar-width", `calc(${percent}% + 2 * var(--slider-size))`);
}

/** @param {MouseEvent} event */
function grasp({ target, button }) {
  const track = target instanceof Element && target.closest(".mantine-Slider-trackContainer");
  const field = track && track.closest("[data-field]")?.getAttribute("data-field");
  held = field && !button ? { field, track, moved: false } : null;
}
