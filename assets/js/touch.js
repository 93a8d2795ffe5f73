// @ts-check
// Mantine's slider jumps to any finger that lands on it, even one that means to scroll. Here it hears of a
// finger only once that moves sideways. A tap reaches it as a click.

const DECIDED_PX = 8;
/** @type {{ track: Element, x: number, y: number } | null} */
let landed = null;

addEventListener(
  "touchstart",
  (event) => {
    const slider = event.target instanceof Element ? event.target.closest(".mantine-Slider-root") : null;
    const track = slider?.querySelector(".mantine-Slider-track");
    const [{ clientX: x, clientY: y }] = event.changedTouches;
    landed = track ? { track, x, y } : null;
    if (track) event.stopPropagation();
  },
  { capture: true, passive: true },
);

addEventListener(
  "touchmove",
  ({ changedTouches: [{ clientX, clientY }] }) => {
    if (!landed) return;
    const [across, down] = [Math.abs(clientX - landed.x), Math.abs(clientY - landed.y)];
    if (Math.max(across, down) < DECIDED_PX) return;
    const press = new MouseEvent("mousedown", { bubbles: true, cancelable: true, clientX, clientY });
    if (across > down) landed.track.dispatchEvent(press); // the slider then follows the finger by itself
    landed = null;
  },
  { capture: true, passive: true },
);

// The browser has taken the gesture for a scroll.
addEventListener("pointercancel", () => (landed = null), true);
addEventListener("touchcancel", () => document.dispatchEvent(new MouseEvent("mouseup")), true);
