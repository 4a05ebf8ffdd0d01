/** Mixes any number of channels to stereo, so that none is lost and the sum cannot clip. */

const HALF_POWER = Math.SQRT1_2;
/** Where WAV's speakers stand, by their bit: left, right or centre. */
const SIDES = "LRCCLRLRCLRCLCRLCR";
/** The speakers of a recording that does not state them, by its number of channels. */
const USUAL = [0, 0x4, 0x3, 0x7, 0x33, 0x37, 0x3f, 0x70f, 0x63f];

/**
 * @param {number} channels
 * @param {number} speakers WAV's mask, or 0
 * @returns {(planes: Float32Array[]) => Float32Array[]}
 */
export function downmixer(channels, speakers) {
  const mask = speakers || (USUAL[channels] ?? 0);
  const bits = [...SIDES].flatMap((_, bit) => (mask & (1 << bit) ? bit : []));
  const weights = ["R", "L"].map((opposite) =>
    Array.from({ length: channels }, (_, channel) => {
      if (SIDES[bits[channel]] === opposite) return 0;
      return bits[channel] < 2 ? 1 : HALF_POWER;
    }),
  );
  const total = Math.max(...weights.map((row) => row.reduce((sum, weight) => sum + weight)));
  return (planes) =>
    weights.map((row) => {
      const mix = new Float32Array(planes[0].length);
      planes.forEach((plane, channel) => {
        const gain = row[channel] / total;
        for (let n = 0; n < mix.length; n++) mix[n] += gain * plane[n];
      });
      return mix;
    });
}
