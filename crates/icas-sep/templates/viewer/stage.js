// The window through which a page is seen: zooming and panning it, and pointing at it.
/* exported Stage */

/** @typedef {[number, number]} Pair Across and down. */

/** The most screen pixels for one of the page's. */
const CLOSEST = 32;
const ZOOM_STEP = 1.5;
/** How far an arrow key moves the pointer, in screen pixels. */
const KEY_STEP = 12;
/** @type {Record<string, Pair | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** Places on the page are in its own pixels, and those in the window in the screen's. */
class Stage {
  /**
   * @param {HTMLElement} frame The window.
   * @param {HTMLElement} sheet What moves in it.
   * @param {HTMLElement} cross Shows where the keyboard or a finger points.
   * @param {(place: Pair | null) => void} onPoint
   */
  constructor(frame, sheet, cross, onPoint) {
    this.frame = frame;
    this.sheet = sheet;
    this.cross = cross;
    this.onPoint = onPoint;
    /** @type {Pair} The page's pixels. */
    this.size = [1, 1];
    /** Its pixels' height over their width. */
    this.aspect = 1;
    /** Screen pixels across one of the page's. */
    this.zoom = 1;
    /** @type {Pair} The place on the page that is in the middle of the window. */
    this.middle = [0, 0];
    /** @type {Pair | null} */
    this.pointed = null;
    this.isFitted = true;
    /** @type {Map<number, Pair>} The fingers, or the mouse, that are down. */
    this.held = new Map();

    frame.addEventListener("pointerdown", (event) => this.press(event));
    frame.addEventListener("pointermove", (event) => this.move(event));
    frame.addEventListener("pointerup", (event) => this.held.delete(event.pointerId));
    frame.addEventListener("pointercancel", (event) => this.held.delete(event.pointerId));
    frame.addEventListener("dblclick", (event) => this.zoomBy(2, this.inWindow(event)));
    frame.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    frame.addEventListener("keydown", (event) => this.key(event));
    new ResizeObserver(() => (this.isFitted ? this.fit() : this.place())).observe(frame);
  }

  /**
   * Shows a whole page.
   * @param {Pair} size In pixels.
   * @param {Pair} points
   */
  open(size, points) {
    this.size = size;
    this.aspect = points[1] / size[1] / (points[0] / size[0]);
    this.point(null, false);
    this.fit();
  }

  /** @returns {Pair} */
  scale() {
    return [this.zoom, this.zoom * this.aspect];
  }

  /** @param {Pair} size */
  zoomFor([width, height]) {
    return Math.min(this.frame.clientWidth / width, this.frame.clientHeight / height / this.aspect);
  }

  /** The zoom at which the whole page is seen, with a little room around it. */
  widest() {
    return 0.96 * this.zoomFor(this.size);
  }

  fit() {
    this.zoom = this.widest();
    this.place();
  }

  /**
   * Brings a box into the middle, with some of what lies around it.
   * @param {Pair} middle
   * @param {Pair} size
   */
  goTo(middle, size) {
    this.middle = middle;
    this.zoom = Math.min(0.6 * this.zoomFor(size), 3);
    this.point(middle, true);
  }

  /**
   * @param {number} factor
   * @param {Pair} [fixed] The place in the window that stays where it is.
   */
  zoomBy(factor, fixed = [0, 0]) {
    const before = this.onPage(fixed);
    this.zoom = Math.max(Math.min(this.zoom * factor, CLOSEST), this.widest());
    const after = this.onPage(fixed);
    this.middle = each((axis) => this.middle[axis] + before[axis] - after[axis]);
    this.place();
  }

  /** Keeps the page in the window, and moves it to where it now belongs. */
  place() {
    this.zoom = Math.max(this.zoom, this.widest());
    this.isFitted = this.zoom === this.widest();
    const scale = this.scale();
    const room = [this.frame.clientWidth, this.frame.clientHeight];
    this.middle = each((axis) => {
      const margin = Math.min((0.45 * room[axis]) / scale[axis], this.size[axis] / 2);
      return this.isFitted ? this.size[axis] / 2 : within(this.middle[axis], margin, this.size[axis] - margin);
    });
    const [left, top] = each((axis) => Math.round(room[axis] / 2 - this.middle[axis] * scale[axis]));
    const [width, height] = each((axis) => this.size[axis] * scale[axis]);
    Object.assign(this.sheet.style, { left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${height}px` });
    this.sheet.classList.toggle("close", this.zoom > 4);
  }

  /**
   * From the middle of the window.
   * @param {MouseEvent} event
   * @returns {Pair}
   */
  inWindow(event) {
    const { left, top, width, height } = this.frame.getBoundingClientRect();
    return [event.clientX - left - width / 2, event.clientY - top - height / 2];
  }

  /** @param {Pair} place In the window. */
  onPage(place) {
    return each((axis) => this.middle[axis] + place[axis] / this.scale()[axis]);
  }

  /**
   * @param {Pair | null} place
   * @param {boolean} isMarked A mouse has a pointer of its own.
   */
  point(place, isMarked) {
    const isOnPage = place?.every((value, axis) => value >= 0 && value < this.size[axis]);
    this.pointed = isOnPage ? place : null;
    this.cross.hidden = !(this.pointed && isMarked);
    if (this.pointed) {
      this.cross.style.left = `${(100 * this.pointed[0]) / this.size[0]}%`;
      this.cross.style.top = `${(100 * this.pointed[1]) / this.size[1]}%`;
    }
    this.place();
    this.onPoint(this.pointed);
  }

  /** @param {PointerEvent} event */
  press(event) {
    if (event.button !== 0) return;
    if (event.isTrusted) this.frame.setPointerCapture(event.pointerId);
    this.held.set(event.pointerId, this.inWindow(event));
    this.point(this.onPage(this.inWindow(event)), event.pointerType !== "mouse");
  }

  /** @param {PointerEvent} event */
  move(event) {
    const now = this.inWindow(event);
    const before = this.held.get(event.pointerId);
    if (!before) return this.point(this.onPage(now), false);
    this.held.set(event.pointerId, now);
    const other = [...this.held].find(([id]) => id !== event.pointerId)?.[1];
    if (other) {
      const apart = (/** @type {Pair} */ place) => Math.hypot(place[0] - other[0], place[1] - other[1]) || 1;
      return this.zoomBy(apart(now) / apart(before), other);
    }
    this.middle = each((axis) => this.middle[axis] - (now[axis] - before[axis]) / this.scale()[axis]);
    this.place();
  }

  /**
   * Until the page has been clicked, the wheel scrolls the report as usual.
   * @param {WheelEvent} event
   */
  wheel(event) {
    if (!event.ctrlKey && document.activeElement !== this.frame) return;
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 30 * event.deltaY;
    this.zoomBy(ZOOM_STEP ** (-pixels / 100), this.inWindow(event));
  }

  /** @param {KeyboardEvent} event */
  key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const arrow = ARROWS[event.key];
    if (arrow) {
      const step = event.shiftKey ? 1 : Math.max(1, KEY_STEP / this.zoom);
      const from = this.pointed ?? this.middle;
      this.middle = each((axis) => within(from[axis] + step * arrow[axis], 0, this.size[axis] - 0.5));
      this.point(this.middle, true);
    } else if (event.key === "+" || event.key === "=") this.zoomIn();
    else if (event.key === "-") this.zoomOut();
    else if (event.key === "0") this.fit();
    else return;
    event.preventDefault();
  }

  /** Towards the cross, if that is shown. */
  zoomIn() {
    this.zoom = Math.min(this.zoom * ZOOM_STEP, CLOSEST);
    if (this.pointed && !this.cross.hidden) this.middle = this.pointed;
    this.place();
  }

  zoomOut() {
    this.zoomBy(1 / ZOOM_STEP);
  }
}

/**
 * @param {(axis: number) => number} value
 * @returns {Pair}
 */
function each(value) {
  return [value(0), value(1)];
}

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
function within(value, least, most) {
  return Math.max(least, Math.min(most, value));
}
