// Unpacks a page's plates, and works out what they look like. icas-check's `view` module packs them.
/* exported unpack, unpackTable, paintProof, paintPlate, totalsOf, paintExcess */

/**
 * @typedef {object} Colorant
 * @property {boolean} counts Whether it counts towards the total ink.
 * @property {PackedTable | null} spot For a spot, the colour that it makes of the L*, a* and b* under
 * it and its own dot area.
 *
 * @typedef {{channels: number[], steps: number, planes: string[]}} PackedTable
 *
 * @typedef {object} Table Colours on a grid over some channels.
 * @property {number[]} channels
 * @property {number} steps
 * @property {Uint8Array[]} lab Planes of 2.55 L*, a* + 128 and b* + 128.
 *
 * @typedef {Uint8Array | null} Plane Dot areas from 0 to 255, or null for no ink at all.
 */

/**
 * @param {string} packed A zlib stream in base 64, of each tone less its prediction.
 * @param {number} width
 * @returns {Promise<Plane>}
 */
async function unpack(packed, width) {
  if (!packed) return null;
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const tones = new Uint8Array(await new Response(stream).arrayBuffer());
  for (let start = 0; start < tones.length; start += width) {
    let left = 0;
    let corner = 0;
    for (let at = start; at < start + width; at++) {
      const above = start > 0 ? tones[at - width] : 0;
      const slope = left + above - corner;
      tones[at] += Math.max(Math.min(left, above), Math.min(Math.max(left, above), slope));
      left = tones[at];
      corner = above;
    }
  }
  return tones;
}

/**
 * @param {PackedTable} table
 * @returns {Promise<Table>}
 */
async function unpackTable({ channels, steps, planes }) {
  const zeros = () => new Uint8Array((steps + 1) ** channels.length);
  const lab = await Promise.all(planes.map(async (plane) => (await unpack(plane, steps + 1)) ?? zeros()));
  return { channels, steps, lab };
}

/** From XYZ, as shares of D50's, to linear sRGB, with Bradford's adaptation. */
const TO_SRGB = [3.02197, -1.61739, -0.40458, -0.94377, 1.91625, 0.02752, 0.06938, -0.22898, 1.1596];
const LIGHT_STEPS = 4095;
const SRGB_CODES = Uint8Array.from({ length: LIGHT_STEPS + 1 }, (_, step) => {
  const light = step / LIGHT_STEPS;
  return Math.round(255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055));
});

/** The most channels of a table. */
const MOST_CHANNELS = 9;

/**
 * @typedef {object} Inking What the plates print.
 * @property {Table[]} tables Of the press's inks. The last has them all.
 * @property {(Table | null)[]} spots One for each plate.
 */

/** Works out the colour of one pixel after another, as a soft proof does. */
class Mixer {
  /** A table's channels, from 0 to 255. */
  values = new Float64Array(MOST_CHANNELS);
  ways = new Float64Array(MOST_CHANNELS);
  strides = new Int32Array(MOST_CHANNELS);
  /** The colour so far, as tables have it. */
  lab = new Float64Array(3);

  /**
   * @param {Plane[]} planes
   * @param {Inking} inking
   */
  constructor(planes, { tables, spots }) {
    const inks = tables[tables.length - 1].channels.length;
    this.planes = planes;
    this.inks = planes.slice(0, inks).flatMap((tones, plate) => (tones ? [{ tones, plate }] : []));
    this.spots = spots.flatMap((table, plate) => (table && planes[plate] ? [{ table, tones: planes[plate] }] : []));
    const serves = (/** @type {number} */ set) => (/** @type {Table} */ table) =>
      (set & ~table.channels.reduce((bits, ink) => bits | (1 << ink), 0)) === 0;
    /** The table for each set of inks, which has a bit for each. */
    this.tables = Array.from({ length: 1 << inks }, (_, set) => tables[tables.findIndex(serves(set))]);
  }

  /**
   * From `values` to `lab`: a step along each channel in turn, the furthest into the table's cell first.
   * @param {Table} table
   */
  interpolate({ channels, steps, lab }) {
    const { values, ways, strides } = this;
    let node = 0;
    let count = 0;
    for (let channel = 0, stride = 1; channel < channels.length; channel++, stride *= steps + 1) {
      const position = Math.min((values[channel] * steps) / 255, steps);
      const way = position - Math.floor(position);
      node += Math.floor(position) * stride;
      if (way === 0) continue;
      let slot = count++;
      for (; slot > 0 && ways[slot - 1] < way; slot--) {
        ways[slot] = ways[slot - 1];
        strides[slot] = strides[slot - 1];
      }
      ways[slot] = way;
      strides[slot] = stride;
    }
    for (let axis = 0; axis < 3; axis++) {
      const nodes = lab[axis];
      let value = nodes[node];
      for (let slot = 0, at = node; slot < count; at += strides[slot++]) {
        value += ways[slot] * (nodes[at + strides[slot]] - nodes[at]);
      }
      this.lab[axis] = Math.max(value, 0);
    }
  }

  /**
   * Prints the press's inks, and then each spot over them.
   * @param {number} at
   */
  print(at) {
    let set = 0;
    for (const { tones, plate } of this.inks) if (tones[at]) set |= 1 << plate;
    const { channels } = this.tables[set];
    for (let channel = 0; channel < channels.length; channel++) {
      this.values[channel] = this.planes[channels[channel]]?.[at] ?? 0;
    }
    this.interpolate(this.tables[set]);
    for (const { table, tones } of this.spots) {
      if (tones[at] === 0) continue;
      this.values.set(this.lab);
      this.values[3] = tones[at];
      this.interpolate(table);
    }
  }

  /**
   * @param {number} at
   * @param {Uint8ClampedArray} pixels
   */
  paint(at, pixels) {
    this.print(at);
    const middle = (this.lab[0] / 2.55 + 16) / 116;
    const x = fromLabScale(middle + (this.lab[1] - 128) / 500);
    const y = fromLabScale(middle);
    const z = fromLabScale(middle - (this.lab[2] - 128) / 200);
    for (let row = 0; row < 3; row++) {
      const value = TO_SRGB[3 * row] * x + TO_SRGB[3 * row + 1] * y + TO_SRGB[3 * row + 2] * z;
      pixels[4 * at + row] = SRGB_CODES[Math.round(LIGHT_STEPS * Math.max(0, Math.min(1, value)))];
    }
    pixels[4 * at + 3] = 255;
  }
}

/** @param {number} value */
function fromLabScale(value) {
  return value > 6 / 29 ? value * value * value : (value - 4 / 29) * (108 / 841);
}

/**
 * @param {ImageData} image
 * @param {Plane[]} planes With null for those that are switched off.
 * @param {Inking} inking
 */
function paintProof(image, planes, inking) {
  const mixer = new Mixer(planes, inking);
  const pixels = new Uint32Array(image.data.buffer);
  // A page is mostly runs of one colour.
  const changes = new Uint8Array(pixels.length).fill(1, 0, 1);
  for (const tones of planes) {
    for (let at = 1; tones && at < tones.length; at++) changes[at] |= tones[at] ^ tones[at - 1];
  }
  for (let at = 0; at < pixels.length; at++) {
    if (changes[at]) mixer.paint(at, image.data);
    else pixels[at] = pixels[at - 1];
  }
}

/**
 * One plate in black, as on film.
 * @param {ImageData} image
 * @param {Plane} tones
 */
function paintPlate({ data }, tones) {
  data.fill(255);
  for (let at = 0; tones && at < tones.length; at++) {
    data[4 * at] = data[4 * at + 1] = data[4 * at + 2] = 255 - tones[at];
  }
}

/**
 * The total ink of each pixel, with 255 for one solid.
 * @param {Plane[]} planes
 * @param {Colorant[]} colorants
 * @param {number} pixels
 */
function totalsOf(planes, colorants, pixels) {
  const totals = new Uint16Array(pixels);
  planes.forEach((tones, plate) => {
    for (let at = 0; tones && colorants[plate].counts && at < pixels; at++) totals[at] += tones[at];
  });
  return totals;
}

/**
 * Marks what is over the limit with light and dark stripes, which show on any colour and to any eye.
 * @param {ImageData} image
 * @param {Uint16Array} totals
 * @param {number} limit In percent.
 * @returns {number} The share of the page that is marked.
 */
function paintExcess({ data, width, height }, totals, limit) {
  const stripes = new Uint32Array(Uint8Array.of(0, 255, 64, 255, 0, 72, 24, 255).buffer);
  const pixels = new Uint32Array(data.buffer);
  const stripe = Math.ceil(Math.max(width, height) / 200);
  // What rounds to the limit is not over it.
  const most = 2.55 * (limit + 0.5);
  let count = 0;
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at++) {
      const isOver = totals[at] > most;
      pixels[at] = isOver ? stripes[Number(((x + y) / stripe) % 3 < 1)] : 0;
      count += Number(isOver);
    }
  }
  return count / totals.length;
}
