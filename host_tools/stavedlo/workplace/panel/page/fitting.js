// Fits a relief into its place, zooms it, and finds what a finger meant. The editor uses this too.

const FITTED_MAX = 1.6;
const STEP = 1.4;
const SCALE_MAX = 3;
// A small relief has larger letters, up to this many pixels on the screen, as far as there is room.
const [LETTER_UNITS, LETTER_UNITS_MAX, READABLE_PIXELS] = [14, 24, 10];
const LINE_UNITS = 16;
const FINGER_PIXELS = 24;

/** The largest letters with which no label runs into the next, or off the picture. */
function roomForLetters(picture) {
  const labels = [...picture.querySelectorAll(".label")].map((label) => ({
    x: Number(label.getAttribute("x")),
    y: Number(label.getAttribute("y")),
    half: label.textContent.length * 0.31,
  }));
  let units = LETTER_UNITS_MAX;
  for (const one of labels) {
    units = Math.min(units, Math.min(one.x, picture.viewBox.baseVal.width - one.x) / one.half);
    for (const other of labels) {
      if (other.x > one.x && Math.abs(other.y - one.y) < LINE_UNITS) {
        units = Math.min(units, (other.x - one.x) / (one.half + other.half + 0.2));
      }
    }
  }
  return units;
}

/** `room` scrolls, and holds the relief. It starts with all of it in view. Returns what to call for a new one. */
export function keepFitted(room, zoomIn, zoomOut) {
  let steps = 0;

  function fit() {
    const picture = room.querySelector("svg");
    if (!picture) return;
    const { width, height } = picture.viewBox.baseVal;
    const box = room.getBoundingClientRect();
    const scale = Math.max(0.01, Math.min((box.width - 2) / width, (box.height - 2) / height, FITTED_MAX)) * STEP ** steps;
    const letters = READABLE_PIXELS / scale;
    picture.style.width = `${width * scale}px`;
    picture.style.height = `${height * scale}px`;
    picture.style.fontSize = letters > LETTER_UNITS ? `${Math.max(LETTER_UNITS, Math.min(letters, roomForLetters(picture)))}px` : "";
    zoomIn.disabled = scale * STEP > SCALE_MAX;
    zoomOut.disabled = steps < -1;
  }

  function zoom(by) {
    const [x, y] = [(room.scrollLeft + room.clientWidth / 2) / room.scrollWidth, (room.scrollTop + room.clientHeight / 2) / room.scrollHeight];
    steps += by;
    fit();
    room.scrollTo(x * room.scrollWidth - room.clientWidth / 2, y * room.scrollHeight - room.clientHeight / 2);
  }

  zoomIn.addEventListener("click", () => zoom(1));
  zoomOut.addEventListener("click", () => zoom(-1));
  new ResizeObserver(fit).observe(room, { box: "border-box" });
  return fit;
}

/** The element that was clicked. A finger is wider than a small relief's symbols, so for it the nearest will do. */
export function elementAt(event) {
  const hit = event.target.closest(".element");
  if (hit || event.pointerType !== "touch") return hit;
  for (let radius = 6; radius <= FINGER_PIXELS; radius += 6) {
    for (let eighth = 0; eighth < 8; eighth++) {
      const angle = (eighth * Math.PI) / 4;
      const near = document.elementFromPoint(event.clientX + radius * Math.sin(angle), event.clientY + radius * Math.cos(angle));
      if (near?.closest(".element")) return near.closest(".element");
    }
  }
  return null;
}
