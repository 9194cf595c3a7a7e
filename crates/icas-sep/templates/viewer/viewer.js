// Ties the viewer's controls to its pages. Names from the job are only ever in the markup, as text.
/* global Stage, unpack, unpackTable, paintProof, paintPlate, totalsOf, paintExcess */

/**
 * @typedef {object} PackedPage
 * @property {Pair} size
 * @property {Pair} points
 * @property {string[]} planes One for each of the job's plates, or fewer.
 * @property {string} original A `data:` address.
 * @property {string} note How exact it is.
 *
 * @typedef {{number: string, packed: PackedPage, planes: Plane[], totals: Uint16Array}} OpenPage
 */

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} kind
 * @returns {T[]}
 */
function all(selector, kind) {
  return [...document.querySelectorAll(selector)].flatMap((element) => (element instanceof kind ? [element] : []));
}

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} kind
 */
function one(id, kind) {
  return all(`#${id}`, kind)[0];
}

/** @param {string} id */
function dataOf(id) {
  return JSON.parse(one(id, HTMLScriptElement).text);
}

/**
 * Says which of some buttons is the chosen one.
 * @param {HTMLElement[]} buttons
 * @param {HTMLElement | undefined} chosen
 */
function choose(buttons, chosen) {
  for (const button of buttons) button.setAttribute("aria-pressed", String(button === chosen));
}

class Viewer {
  root = one("viewer", HTMLElement);
  picture = one("picture", HTMLCanvasElement);
  excess = one("excess", HTMLCanvasElement);
  original = one("original", HTMLImageElement);
  marker = one("marker", HTMLElement);
  overlay = one("overlay", HTMLInputElement);
  limit = one("limit", HTMLInputElement);
  switches = all(".plate input", HTMLInputElement);
  readings = all(".plate output", HTMLOutputElement);
  views = all("[data-view]", HTMLButtonElement);
  thumbnails = all("#pages button", HTMLButtonElement);
  findings = all("#findings button", HTMLButtonElement);
  /** @type {{colorants: Colorant[], tables: PackedTable[]}} */
  job = dataOf("job-data");
  /** @type {Inking} */
  inking = { tables: [], spots: [] };
  /** @type {OpenPage | undefined} */
  page;
  /** `original`, `proof`, or the number of a plate. */
  view = "proof";
  /** What has been asked for. One thing is done after another. */
  work = Promise.resolve();
  waiting = 0;
  stage = new Stage(one("stage", HTMLElement), one("sheet", HTMLElement), one("cross", HTMLElement), (place) =>
    this.read(place),
  );

  start() {
    const onClick = (/** @type {HTMLElement} */ element, /** @type {() => void | Promise<void>} */ task) =>
      element.addEventListener("click", () => this.later(task));
    for (const button of this.thumbnails) onClick(button, () => this.open(button.dataset.page));
    for (const button of this.findings) onClick(button, () => this.goTo(button));
    for (const button of this.views) {
      const view = button.dataset.view ?? "proof";
      onClick(button, () => this.show(view === this.view ? "proof" : view));
    }
    for (const toggle of this.switches) onClick(toggle, () => this.show("proof"));
    onClick(this.overlay, () => this.showExcess());
    this.limit.addEventListener("input", () => {
      this.overlay.checked = true;
      // While the slider is dragged, only its latest place is worth painting.
      const value = this.limit.value;
      this.later(() => (value === this.limit.value ? this.showExcess() : undefined));
    });
    one("zoom-in", HTMLElement).addEventListener("click", () => this.stage.zoomIn());
    one("zoom-out", HTMLElement).addEventListener("click", () => this.stage.zoomOut());
    one("zoom-fit", HTMLElement).addEventListener("click", () => this.stage.fit());
    this.stage.frame.addEventListener("keydown", (event) => {
      if (event.key !== "PageUp" && event.key !== "PageDown") return;
      event.preventDefault();
      this.later(() => this.turn(event.key === "PageUp" ? -1 : 1));
    });
    this.later(async () => {
      const tables = await Promise.all(this.job.tables.map(unpackTable));
      const spots = await Promise.all(this.job.colorants.map(({ spot }) => spot && unpackTable(spot)));
      this.inking = { tables, spots };
      await this.open(this.thumbnails[0].dataset.page);
      this.root.classList.add("ready");
    });
  }

  /** @param {() => void | Promise<void>} task */
  later(task) {
    this.waiting++;
    this.root.setAttribute("aria-busy", "true");
    this.work = this.work
      // A pause lets the browser show the control's new state first.
      .then(() => new Promise((resolve) => setTimeout(resolve)))
      .then(task)
      .catch((error) => {
        one("precision", HTMLElement).textContent = `This browser cannot show the plates (${error}).`;
      })
      .then(() => this.root.setAttribute("aria-busy", String(--this.waiting > 0)));
  }

  /** @param {string | undefined} number */
  async open(number) {
    if (number === undefined || number === this.page?.number) return;
    /** @type {PackedPage} */
    const packed = dataOf(`page-data-${number}`);
    const [width, height] = packed.size;
    const planes = await Promise.all(this.job.colorants.map((_, plate) => unpack(packed.planes[plate], width)));
    this.page = { number, packed, planes, totals: totalsOf(planes, this.job.colorants, width * height) };
    for (const canvas of [this.picture, this.excess]) Object.assign(canvas, { width, height });
    this.original.src = packed.original;
    this.marker.hidden = true;
    one("precision", HTMLElement).textContent = packed.note;
    const thumbnail = this.thumbnails.find((button) => button.dataset.page === number);
    thumbnail?.parentElement?.scrollTo({ left: thumbnail.offsetLeft - thumbnail.parentElement.clientWidth / 2 });
    choose(this.thumbnails, thumbnail);
    choose(this.findings, undefined);
    this.stage.open(packed.size, packed.points);
    this.show(this.view);
    this.showExcess();
  }

  /** @param {number} by */
  turn(by) {
    const place = this.thumbnails.findIndex((button) => button.dataset.page === this.page?.number);
    return this.open(this.thumbnails[place + by]?.dataset.page);
  }

  /** @param {string} view */
  show(view) {
    if (!this.page) return;
    this.view = view;
    const button = this.views.find((each) => each.dataset.view === view);
    choose(this.views, button);
    const { planes } = this.page;
    const printing = planes.map((tones, plate) => (this.switches[plate].checked ? tones : null));
    const off = this.switches.filter((toggle) => !toggle.checked).length;
    const without = view === "proof" && off > 0 ? `, with ${off} of ${planes.length} plates off` : "";
    one("showing", HTMLElement).textContent = `Page ${this.page.number}: ${button?.title}${without}`;
    this.original.hidden = view !== "original";
    if (view === "original") return;
    this.paint(this.picture, (image) => {
      if (view === "proof") paintProof(image, printing, this.inking);
      else paintPlate(image, planes[Number(view)]);
    });
  }

  showExcess() {
    const limit = Number(this.limit.value);
    const share = one("share", HTMLElement);
    one("limit-value", HTMLElement).textContent = `${limit}%`;
    this.excess.hidden = !this.overlay.checked;
    share.textContent = "";
    const totals = this.page?.totals;
    if (!totals || !this.overlay.checked) return;
    this.paint(this.excess, (image) => {
      const percent = 100 * paintExcess(image, totals, limit);
      const amount = percent < 0.1 ? "Under 0.1" : percent.toFixed(1);
      share.textContent = percent > 0 ? `${amount}% of the page is over, and is striped.` : "Nothing is over.";
    });
  }

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {(image: ImageData) => void} fill
   */
  paint(canvas, fill) {
    const image = new ImageData(canvas.width, canvas.height);
    fill(image);
    canvas.getContext("2d")?.putImageData(image, 0, 0);
  }

  /**
   * Shows the inks at a place, whichever plates are switched off.
   * @param {Pair | null} place
   */
  read(place) {
    const { page } = this;
    const at = page && place ? Math.floor(place[1]) * page.packed.size[0] + Math.floor(place[0]) : -1;
    const percent = (/** @type {number | undefined} */ tone) => (at < 0 ? "–" : `${Math.round((tone ?? 0) / 2.55)}%`);
    this.readings.forEach((reading, plate) => (reading.value = percent(page?.planes[plate]?.[at])));
    one("total", HTMLOutputElement).value = percent(page?.totals[at]);
  }

  /** @param {HTMLButtonElement} finding */
  async goTo(finding) {
    await this.open(finding.dataset.page);
    if (!this.page) return;
    choose(this.findings, finding);
    const { size, points } = this.page.packed;
    const [left, bottom, right, top] = (finding.dataset.box ?? "").split(" ").map(Number);
    const [x, width] = [left, right - left].map((length) => length / points[0]);
    const [y, height] = [points[1] - top, top - bottom].map((length) => length / points[1]);
    const style = { left: x, top: y, width, height };
    for (const [name, share] of Object.entries(style)) this.marker.style.setProperty(name, `${100 * share}%`);
    this.marker.hidden = false;
    this.stage.goTo([(x + width / 2) * size[0], (y + height / 2) * size[1]], [width * size[0], height * size[1]]);
    this.stage.frame.scrollIntoView({ block: "nearest" });
  }
}

new Viewer().start();
