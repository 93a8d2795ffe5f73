// @ts-check
// Dash takes a frame or more to pass on a slider's value. During a drag it is read from the pointer, as
// Mantine reads it, so that the server works while Dash draws the thumb.

/** @typedef {{ range: number[], step: number }} Scale */

/** @type {{ field: string, track: Element, moved: boolean } | null} */
let held = null;

/**
 * Whether this slider's values now come from the pointer, so that Dash's are out of date.
 * @param {string} field
 */
export const isSteered = (field) => held?.field === field && held.moved;

/**
 * @param {(field: string) => Scale | undefined} scaleOf
 * @param {(field: string, value: number) => void} use
 */
export function steer(scaleOf, use) {
  /** @param {{ clientX: number }} pointer */
  function follow({ clientX }) {
    const scale = held && scaleOf(held.field);
    if (!held || !scale) return;
    const [{ left, width }, [low, high]] = [held.track.getBoundingClientRect(), scale.range];
    const along = Math.min(Math.max((clientX - left) / width, 0), 1) * (high - low);
    const value = Math.min(low + Math.round(along / scale.step) * scale.step, high);
    held.moved = true;
    use(held.field, Number(value.toPrecision(12)));
  }
  addEventListener("mousedown", grasp, true); // a finger's drag starts as one too: see touch.js
  addEventListener("mousemove", follow, true);
  addEventListener("touchmove", (event) => follow(event.changedTouches[0]), { capture: true, passive: true });
  for (const type of ["mouseup", "touchend", "blur"])
    addEventListener(type, ({ target }) => (type !== "blur" || target === window) && (held = null), true);
}

/** @param {MouseEvent} event */
function grasp({ target, button }) {
  const track = target instanceof Element && target.closest(".mantine-Slider-trackContainer");
  const field = track && track.closest("[data-field]")?.getAttribute("data-field");
  held = field && !button ? { field, track, moved: false } : null;
}
