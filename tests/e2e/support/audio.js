/** Test signals, and a plain WAV writer and reader that share nothing with the product's. */

/** Notes with pauses between them, and a little seeded white noise: `{ clean, noisy }` by channel. */
export function melody({ seconds = 3, rate = 16_000, channels = 1, noise = 0.02 } = {}) {
  let state = 1;
  const uniform = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647 - 0.5;
  const clean = Array.from({ length: channels }, (_, channel) =>
    Float32Array.from({ length: Math.round(seconds * rate) }, (_, n) => {
      const [note, time] = [Math.floor(n / rate), (n % rate) / rate];
      const envelope = time < 0.5 ? 0 : Math.sin(2 * Math.PI * (time - 0.5));
      const phase = 2 * Math.PI * (330 + 70 * (note % 5)) * time;
      return (0.3 * envelope * (Math.sin(phase) + 0.4 * Math.sin(3 * phase))) / (1 + channel);
    }),
  );
  const hiss = () => noise * 2 * (uniform() + uniform() + uniform());
  return { clean, noisy: clean.map((signal) => signal.map((value) => value + hiss())) };
}

/**
 * Stereo notes over a wanted drone, with a whine on the left, an offset on the right, and hiss that is
 * 12 dB louder from 24 s on.
 */
export function faulty(seconds, rate = 16_000) {
  const { clean, noisy } = melody({ seconds, rate, channels: 2, noise: 0.004 });
  const tone = (hertz, n) => Math.sin((2 * Math.PI * hertz * n) / rate);
  return clean.map((signal, channel) =>
    signal.map((value, n) => {
      const hiss = (noisy[channel][n] - value) * (n < 24 * rate ? 1 : 4);
      return value + hiss + 0.025 * tone(220, n) + (channel === 0 ? 0.01 * tone(6500, n) : 0.05);
    }),
  );
}

/** A float WAV, as Playwright takes a file. */
export function wavFile(name, channels, rate = 16_000) {
  const size = 4 * channels.length * channels[0].length;
  const buffer = Buffer.alloc(44 + size);
  buffer.write("RIFF....WAVEfmt ");
  buffer.write("data", 36);
  const words = { 4: 36 + size, 16: 16, 24: rate, 28: 4 * rate * channels.length, 40: size };
  for (const [at, value] of Object.entries(words)) buffer.writeUInt32LE(value, Number(at));
  const halves = { 20: 3, 22: channels.length, 32: 4 * channels.length, 34: 32 };
  for (const [at, value] of Object.entries(halves)) buffer.writeUInt16LE(value, Number(at));
  channels.forEach((signal, channel) =>
    signal.forEach((value, n) =>
      buffer.writeFloatLE(value, 44 + 4 * (n * channels.length + channel)),
    ),
  );
  return { name, mimeType: "audio/wav", buffer };
}

/** Reads a 16-bit or float WAV. */
export function parseWav(buffer) {
  const chunks = {};
  for (let at = 12; at < buffer.length;) {
    const size = buffer.readUInt32LE(at + 4);
    chunks[buffer.toString("latin1", at, at + 4)] = buffer.subarray(at + 8, at + 8 + size);
    at += 8 + size + (size % 2);
  }
  const { "fmt ": format, data } = chunks;
  const [count, bytes] = [format.readUInt16LE(2), format.readUInt16LE(14) / 8];
  const sample = (at) => (bytes === 4 ? data.readFloatLE(at) : data.readInt16LE(at) / 32_768);
  const channels = Array.from({ length: count }, (_, channel) =>
    Float32Array.from({ length: data.length / bytes / count }, (_, n) =>
      sample((n * count + channel) * bytes),
    ),
  );
  return { rate: format.readUInt32LE(4), channels };
}

const error = (a, b) =>
  a.reduce(
    (sum, signal, c) => sum + signal.reduce((s, value, n) => s + (value - b[c][n]) ** 2, 0),
    0,
  );

export const isnr = (clean, noisy, result) =>
  10 * Math.log10(error(clean, noisy) / error(clean, result));
