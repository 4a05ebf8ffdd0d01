/** Changes the rate of a stream without delaying it. The library's own resampler is only linear. */

/** The filter reaches this many periods of the lower rate to each side. */
const REACH = 48;
/** As a share of the lower Nyquist frequency. With this reach, aliases are gone just above it. */
const CUTOFF = 0.93;
/** Kaiser's parameter for a stopband 100 dB down. */
const BETA = 10;
/** Odd rates get the nearest of this many filters, which is 80 dB from exact at 1/20 of the rate. */
const MOST_PHASES = 1024;

export class Resampler {
  /** The frames that are still needed, by channel. */
  #held;
  /** The frame of the input at which they begin. */
  #first;
  #made = 0;
  #filters;
  #from;
  #to;

  /**
   * @param {number} from
   * @param {number} to
   * @param {number} channels
   */
  constructor(from, to, channels) {
    this.#from = from;
    this.#to = to;
    const narrowing = Math.min(1, to / from);
    const side = Math.ceil(REACH / narrowing);
    const phases = Math.min(to / divisor(from, to), MOST_PHASES);
    this.#filters = Array.from({ length: phases + 1 }, (_, phase) =>
      Float32Array.from({ length: 2 * side }, (_, tap) => {
        const distance = tap + 1 - side - phase / phases;
        const angle = Math.PI * CUTOFF * narrowing * distance;
        const window = bessel(BETA * Math.sqrt(1 - (distance / side) ** 2)) / bessel(BETA);
        return CUTOFF * narrowing * (angle === 0 ? 1 : Math.sin(angle) / angle) * window;
      }),
    );
    this.#first = 1 - side;
    this.#held = Array.from({ length: channels }, () => new Float32Array(side - 1));
  }

  /**
   * As many frames as are now known. The last few come once silence has followed.
   * @param {Float32Array[]} planes
   */
  convert(planes) {
    const [from, to, filters, first] = [this.#from, this.#to, this.#filters, this.#first];
    const side = filters[0].length / 2;
    const known = first + this.#held[0].length + planes[0].length - side;
    const made = this.#made;
    this.#made = Math.max(made, Math.ceil((known * to) / from));
    this.#first = Math.floor((this.#made * from) / to) + 1 - side;
    return planes.map((plane, channel) => {
      const input = new Float32Array(this.#held[channel].length + plane.length);
      input.set(this.#held[channel]);
      input.set(plane, this.#held[channel].length);
      this.#held[channel] = input.slice(this.#first - first);
      const output = new Float32Array(this.#made - made);
      for (let n = 0; n < output.length; n++) {
        const time = ((made + n) * from) / to;
        const filter = filters[Math.round((time % 1) * (filters.length - 1))];
        output[n] = dot(filter, input, Math.floor(time) + 1 - side - first);
      }
      return output;
    });
  }
}

/** @type {(filter: Float32Array, input: Float32Array, start: number) => number} */
function dot(filter, input, start) {
  let [even, odd] = [0, 0];
  for (let tap = 0; tap < filter.length; tap += 2) {
    even += filter[tap] * input[start + tap];
    odd += filter[tap + 1] * input[start + tap + 1];
  }
  return even + odd;
}

/** @type {(a: number, b: number) => number} the greatest common one */
const divisor = (a, b) => (b === 0 ? a : divisor(b, a % b));

/** @param {number} x the argument of the modified Bessel function I₀ */
function bessel(x) {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-9 * sum; k++) sum += term *= (x / (2 * k)) ** 2;
  return sum;
}
