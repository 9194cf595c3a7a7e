// Unpacks a page's plates, and works out what they look like. icas-check's `view` module packs them.
/* exported unpack, unpackTable, paintProof, paintPlate, totalsOf, paintExcess */

/**
 * @typedef {object} Colorant
 * @property {[number, number, number]} light The XYZ of its solid, as shares of the paper's.
 * @property {number} solidity How much it hides of what lies under it, from 0 to 1.
 * @property {boolean} counts Whether it counts towards the total ink.
 *
 * @typedef {{channels: number[], steps: number, planes: string[]}} PackedTable
 *
 * @typedef {object} Table What some of the press's inks print, on a grid.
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

/** Works out the colour of one pixel after another, as a soft proof does. */
class Mixer {
  /**
   * @param {Plane[]} planes
   * @param {Colorant[]} colorants
   * @param {Table[]} tables The last has all the press's inks.
   */
  constructor(planes, colorants, tables) {
    const inks = tables[tables.length - 1].channels.length;
    const printing = planes.flatMap((tones, plate) => (tones ? [{ tones, plate, ...colorants[plate] }] : []));
    this.planes = planes;
    this.inks = printing.filter(({ plate }) => plate < inks);
    this.spots = printing.filter(({ plate }) => plate >= inks);
    const serves = (/** @type {number} */ set) => (/** @type {Table} */ table) =>
      (set & ~table.channels.reduce((bits, ink) => bits | (1 << ink), 0)) === 0;
    /** The table for each set of inks, which has a bit for each. */
    this.tables = Array.from({ length: 1 << inks }, (_, set) => tables[tables.findIndex(serves(set))]);
    this.ways = new Int32Array(inks);
    this.strides = new Int32Array(inks);
    this.light = new Float64Array(3);
  }

  /**
   * Interpolates what the press's inks print: a step along each ink in turn, the furthest into the
   * table's cell first.
   * @param {number} at
   */
  printInks(at) {
    const { ways, strides } = this;
    let set = 0;
    for (const { tones, plate } of this.inks) if (tones[at]) set |= 1 << plate;
    const { channels, steps, lab } = this.tables[set];
    let node = 0;
    let stride = 1;
    let count = 0;
    for (const ink of channels) {
      const position = (this.planes[ink]?.[at] ?? 0) * steps;
      const way = position % 255;
      node += ((position - way) / 255) * stride;
      if (way) {
        let slot = count++;
        for (; slot > 0 && ways[slot - 1] < way; slot--) {
          ways[slot] = ways[slot - 1];
          strides[slot] = strides[slot - 1];
        }
        ways[slot] = way;
        strides[slot] = stride;
      }
      stride *= steps + 1;
    }
    let l = lab[0][node];
    let a = lab[1][node];
    let b = lab[2][node];
    for (let slot = 0; slot < count; slot++) {
      const next = node + strides[slot];
      const share = ways[slot] / 255;
      l += share * (lab[0][next] - lab[0][node]);
      a += share * (lab[1][next] - lab[1][node]);
      b += share * (lab[2][next] - lab[2][node]);
      node = next;
    }
    const middle = (l / 2.55 + 16) / 116;
    this.light[0] = fromLabScale(middle + (a - 128) / 500);
    this.light[1] = fromLabScale(middle);
    this.light[2] = fromLabScale(middle - (b - 128) / 200);
  }

  /**
   * A spot filters what lies under it, or hides it. Its dots mix evenly in the root of the light.
   * @param {number} at
   */
  printSpots(at) {
    for (const { tones, light, solidity } of this.spots) {
      const area = tones[at] / 255;
      for (let axis = 0; area > 0 && axis < 3; axis++) {
        const under = Math.max(this.light[axis], 0);
        const solid = light[axis] * (solidity + (1 - solidity) * under);
        this.light[axis] = ((1 - area) * Math.sqrt(under) + area * Math.sqrt(solid)) ** 2;
      }
    }
  }

  /**
   * @param {number} at
   * @param {Uint8ClampedArray} pixels
   */
  paint(at, pixels) {
    this.printInks(at);
    this.printSpots(at);
    const { light } = this;
    for (let row = 0; row < 3; row++) {
      const value = TO_SRGB[3 * row] * light[0] + TO_SRGB[3 * row + 1] * light[1] + TO_SRGB[3 * row + 2] * light[2];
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
 * @param {Colorant[]} colorants
 * @param {Table[]} tables
 */
function paintProof(image, planes, colorants, tables) {
  const mixer = new Mixer(planes, colorants, tables);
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
