// Orbit, pan and zoom by mouse, finger and keyboard.

const DEGREES_A_PIXEL = 0.35;
const KEY_PIXELS = 30;
const KEY_ZOOM = 1.25;
const WHEEL_PIXELS = 600; // to zoom by a factor of e
export const CLICK_PIXELS = 4; // a press that moves less is a click
export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

export function pixelOf(event, stage) {
  const box = stage.getBoundingClientRect();
  return [event.clientX - box.left, event.clientY - box.top];
}

const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

// `view` gives the camera, and the pivot if it may orbit. It is told of each move, click and hover.
export function followGestures(stage, view) {
  const pressed = new Map();
  let travelled = 0;

  function shift(x, y, panning) {
    if (view.pivot && !panning) view.camera.orbit(DEGREES_A_PIXEL * x, DEGREES_A_PIXEL * y, view.pivot);
    else view.camera.pan(x, y);
    view.redraw();
  }

  stage.addEventListener("pointerdown", (event) => {
    stage.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, pixelOf(event, stage));
    travelled = 0;
  });
  stage.addEventListener("pointermove", (event) => {
    const now = pixelOf(event, stage);
    const before = pressed.get(event.pointerId);
    view.hover(event.buttons ? null : now);
    if (!before) return;
    pressed.set(event.pointerId, now);
    travelled += apart(now, before);
    if (travelled < CLICK_PIXELS) return;
    const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
    if (other) {
      view.camera.zoom(apart(now, other) / Math.max(apart(before, other), 1), other);
      shift((now[0] - before[0]) / 2, (now[1] - before[1]) / 2, true);
    } else {
      shift(now[0] - before[0], now[1] - before[1], event.shiftKey || event.buttons > 1);
    }
  });
  stage.addEventListener("pointerup", (event) => {
    if (pressed.delete(event.pointerId) && travelled < CLICK_PIXELS) view.click(pixelOf(event, stage));
  });
  stage.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
  stage.addEventListener("pointerleave", () => view.hover(null));
  stage.addEventListener("contextmenu", (event) => event.preventDefault());

  // Until the view is clicked, the wheel scrolls the page past it.
  function wheel(event) {
    if (!event.ctrlKey && !stage.matches(":focus-within")) return;
    event.preventDefault();
    view.camera.zoom(Math.exp(-event.deltaY / WHEEL_PIXELS), pixelOf(event, stage));
    view.redraw();
  }
  stage.addEventListener("wheel", wheel, { passive: false });

  stage.addEventListener("keydown", (event) => {
    const arrow = ARROWS[event.key];
    const factor = { "+": KEY_ZOOM, "=": KEY_ZOOM, "-": 1 / KEY_ZOOM }[event.key];
    if (event.ctrlKey || event.metaKey || !(arrow || factor)) return;
    event.preventDefault();
    if (arrow) shift(-KEY_PIXELS * arrow[0], KEY_PIXELS * arrow[1], event.shiftKey);
    else view.camera.zoom(factor);
    view.redraw();
  });
}
