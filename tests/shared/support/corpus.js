/** Every file of the shared folder, and what ffmpeg and SoX commonly write. */

import { execSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { root } from "../../../scripts/lib/shell.js";
import { decode } from "./samples.js";

const SHARED = join(root, "../shared/data");
export const TAGS = { title: 'Été, "=1+1" <b>', artist: "Zoë 山田" };
/** Not a whole number of any codec's packets, and odd, so that chunks need padding. */
const FRAMES = 150_001;

/** A sweep and a tone of its own in each channel. That of a subwoofer must be low. */
function signal(layout, channels, rate) {
  const voice = (c) =>
    c === 3 ? "0.3*sin(300*t)" : `0.3*sin(${900 + 500 * c}*t*(1+t/3))+0.1*sin(${7000 - 600 * c}*t)`;
  const voices = Array.from({ length: channels }, (_, c) => voice(c)).join("|");
  return `-f lavfi -i "aevalsrc=${voices}:c=${layout}:s=${rate},atrim=end_sample=${FRAMES}"`;
}

const CHANNELS = {
  mono: 1,
  stereo: 2,
  "3.0": 3,
  "4.0": 4,
  quad: 4,
  "5.0": 5,
  5.1: 6,
  "5.1(side)": 6,
  7.1: 8,
};
const VIDEO = "-f lavfi -i testsrc=s=64x48:r=10:d=3.5 -pix_fmt yuv420p";

/** `exact` says that the file notes its true length; `tagged`, that it can hold the tags. */
function ffmpeg(name, options, { layout = "stereo", rate = 44100, pipe, ...facts } = {}) {
  const tags = `-metadata title='${TAGS.title}' -metadata artist='${TAGS.artist}'`;
  const source = signal(layout, CHANNELS[layout], rate);
  const command = `ffmpeg -v error ${source} ${options} ${tags} ${pipe ? "- | cat >" : ""} "$OUT"`;
  return { name, command, layout, tagged: true, ...facts };
}

function sox(name, options, { pipe, ...facts } = {}) {
  const target = pipe ? `-t ${name.split(".").at(-1)} - | cat > "$OUT"` : '"$OUT"';
  const source = `ffmpeg -v error ${signal("stereo", 2, 22050)} -f f32le -`;
  const command = `${source} | sox -V0 -R -t f32 -r 22050 -c 2 - ${options} ${target}`;
  return { name: `sox-${name}`, command, ...facts };
}

const each = (codecs, extension, facts) =>
  codecs.split(" ").map((codec) => ffmpeg(`${codec}.${extension}`, `-c:a ${codec}`, facts));

const [exact, opus] = [{ exact: true }, { exact: true, rate: 48000 }];
const timed = { judge: "clock" };
const GAP = "-af 'aselect=not(between(t\\,1\\,2))'";
const untagged = { tagged: false };

const RECIPES = [
  ...each("pcm_u8 pcm_s16le pcm_s24le pcm_s32le pcm_s64le pcm_f32le pcm_f64le", "wav"),
  ...each("pcm_alaw pcm_mulaw adpcm_ms adpcm_ima_wav libmp3lame", "wav"),
  ...each("pcm_s16le pcm_s24le pcm_f32le", "w64", untagged),
  ...each("pcm_s8 pcm_s16be pcm_s16le pcm_s24be pcm_s32be pcm_f32be pcm_f64be", "aiff", untagged),
  ...each("pcm_u8 pcm_alaw pcm_mulaw adpcm_ima_qt", "aiff", untagged),
  ...each("pcm_s8 pcm_s16be pcm_s24be pcm_s32be pcm_f32be pcm_f64be pcm_alaw pcm_mulaw", "au"),
  ...each("pcm_s8 pcm_s16be pcm_s16le pcm_s24le pcm_f32le pcm_f64be pcm_alaw pcm_mulaw", "caf"),
  ...each("alac adpcm_ima_qt", "caf"),
  ...each("pcm_u8 pcm_s16le pcm_s16be pcm_s24le pcm_s24be pcm_s32le pcm_f32le pcm_f64be", "mov"),
  ...each("pcm_mulaw adpcm_ima_qt", "mov"),
  ...each("aac alac libmp3lame", "mov", exact),
  ...each("aac alac", "m4a", exact),
  ...each("pcm_u8 pcm_s16le pcm_s24be pcm_f32le flac alac aac libmp3lame libvorbis", "mka"),
  ...each("libvorbis flac", "ogg", exact),
  ...each("libvorbis", "webm"),
  ...["opus", "webm", "mka", "mp4"].flatMap((extension) => each("libopus", extension, opus)),
  ffmpeg("libopus.caf", "-c:a libopus", { rate: 48000 }),
  ffmpeg("speech.opus", "-b:a 12k -application voip -frame_duration 60", {
    ...opus,
    layout: "mono",
  }),
  ffmpeg("rf64.wav", "-rf64 always"),
  ffmpeg("bext.wav", "-write_bext 1 -write_peak on"),
  ffmpeg("odd.wav", "-c:a pcm_u8", { layout: "mono" }),
  ffmpeg("fast.wav", "-c:a pcm_s24le", { rate: 384000 }),
  ffmpeg("id3.aiff", "-write_id3v2 1"),
  ffmpeg("16.flac", "-sample_fmt s16"),
  ffmpeg("24.flac", "-sample_fmt s32", { rate: 96000 }),
  ffmpeg("flac.mp4", "-c:a flac -strict -2"),
  ffmpeg("cbr.mp3", "", exact),
  ffmpeg("vbr.mp3", "-q:a 5 -id3v2_version 3 -write_id3v1 1", exact),
  ffmpeg("bare.mp3", "-q:a 5 -write_xing 0"),
  ffmpeg("slow.mp3", "-b:a 8k", { ...exact, rate: 8000, layout: "mono" }),
  ffmpeg("mp3.mp4", "-c:a libmp3lame", { ...exact, layout: "mono" }),
  ffmpeg("layer2.mp2", "", untagged),
  ffmpeg("adts.aac", "-write_id3v2 1"),
  ffmpeg("slow.aac", "", { ...untagged, rate: 22050, layout: "mono" }),
  ffmpeg("slow.m4a", "", { ...exact, rate: 16000, layout: "mono" }),
  ffmpeg("fast.m4a", "", { ...exact, rate: 96000 }),
  ffmpeg("fast.mov", "-c:a pcm_s24le", { rate: 96000 }),
  ffmpeg("video.mp4", `${VIDEO} -movflags faststart`, exact),
  ffmpeg("video.mov", `${VIDEO} -c:v mjpeg -pix_fmt yuvj420p -c:a pcm_s16le`),
  ffmpeg("video.mkv", `${VIDEO} -c:a aac`),
  ffmpeg("video.webm", VIDEO, opus),
  ffmpeg("video.ogv", `${VIDEO} -c:a libvorbis`, exact),
  ffmpeg("fragments.mp4", `${VIDEO} -g 5 -movflags frag_keyframe+empty_moov`, timed),
  ffmpeg("dash.mp4", `${VIDEO} -g 5 -movflags frag_keyframe+default_base_moof`, timed),
  ffmpeg("gap.mp4", GAP, { ...timed, ...exact }),
  ffmpeg("gap-opus.mp4", `${GAP} -c:a libopus`, { ...timed, ...opus }),
  ffmpeg("gap-fragments.mp4", `${GAP} -frag_duration 400000 -movflags empty_moov`, timed),
  ...["wav", "au", "caf", "flac", "mp3", "ogg"].map((f) =>
    ffmpeg(`pipe.${f}`, `-f ${f}`, { pipe: true }),
  ),
  // ffmpeg cannot read these two back.
  ffmpeg("pipe.w64", "-f w64", { pipe: true, ...untagged, like: "pcm_s16le.wav" }),
  ffmpeg("pipe.aiff", "-f aiff", { pipe: true, ...untagged, like: "pcm_s16le.wav" }),
  ffmpeg("pipe.webm", "-f webm", { pipe: true, ...opus }),
  ...["wav", "flac", "caf"].flatMap((extension) =>
    ["quad", "5.1", "7.1"].map((layout) => ffmpeg(`${layout}.${extension}`, "", { layout })),
  ),
  ffmpeg("side.wav", "", { layout: "5.1(side)" }),
  ffmpeg("side.flac", "", { layout: "5.1(side)" }),
  ffmpeg("5.1.aiff", "", { layout: "5.1", ...untagged }),
  ffmpeg("5.1.mov", "-c:a pcm_s16le", { layout: "5.1" }),
  ffmpeg("5.1.ogg", "", { layout: "5.1", ...exact }),
  ffmpeg("7.1.opus", "", { layout: "7.1", ...opus }),
  ffmpeg("5.1.opus", "", { layout: "5.1", ...opus }),
  ffmpeg("5.1-alac.m4a", "-c:a alac", { layout: "5.1" }),
  ffmpeg("5.1-aac.mp4", VIDEO, { layout: "5.1", ...exact }),
  ...["3.0", "4.0", "5.0", "7.1"].map((layout) =>
    ffmpeg(`${layout}.m4a`, "", { layout, ...exact }),
  ),
  ffmpeg("side.m4a", "", { layout: "5.1(side)", browserOnly: true, ...exact }),
  ffmpeg("5.1.aac", "", { layout: "5.1", ...untagged }),
  ...["wav", "aiff", "aifc", "au", "caf", "w64"].flatMap((extension) => [
    sox(`24.${extension}`, "-b 24"),
    sox(`16.${extension}`, "-b 16"),
  ]),
  ...["wav", "aiff", "au", "flac"].map((extension) =>
    sox(`pipe.${extension}`, "-b 16", { pipe: true, judge: "sox" }),
  ),
  ...["ima-adpcm", "ms-adpcm", "u-law", "float"].map((code) => sox(`${code}.wav`, `-e ${code}`)),
  ...["aac", "m4a", "mka"].map((extension) => ({
    name: `he-aac.${extension}`,
    command: `ffmpeg -v error -i "${join(root, "tests/formats/he-aac.aac")}" -c copy "$OUT"`,
    browserOnly: true,
  })),
  sox("8.flac", "-b 8"),
  sox("vorbis.ogg", "", exact),
  sox("rifx-16.wav", "-B -b 16", { judge: "sox" }),
];

/** Where ffmpeg 5.1 is wrong: it swaps bytes, and pads beyond the length of `lena_lena.flac`. */
const CORRECTIONS = {
  "wavefile_RIFX-16bit-mono.wav": { judge: "sox" },
  "lena_lena.m4a": { frames: 541_184 },
};

/** Files that were once refused or misread, and need no ffmpeg. It misreads the first one too. */
const ONCE_REFUSED = [
  {
    name: "hound_s24_le.wav",
    known: { samples: Float32Array.of(-96, 8388607, 23052, -8360672).map((v) => v / 2 ** 23) },
  },
  { name: "mutagen_cuesheet.flac" },
];

/**
 * Each entry's `prepare` gives the path of its file, the judge's decoding and the true length.
 * Generated files have no extension, since it must not matter.
 */
export function corpus() {
  const folder = mkdtempSync(join(tmpdir(), "dpfs-corpus-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  const shared = readdirSync(join(SHARED, "formats")).map((name) => ({
    name,
    home: "formats",
    ...CORRECTIONS[name],
  }));
  const refused = ONCE_REFUSED.map((entry) => ({ home: "refused", ...entry }));
  const files = [...shared, ...refused, ...RECIPES].map(
    ({ command, exact, judge, frames, like, home, known, ...entry }, index) => {
      let prepared;
      const prepare = () => {
        const OUT = join(command ? folder : join(SHARED, home), entry.name);
        if (command) execSync(command, { env: { ...process.env, OUT } });
        const path = join(folder, `${index}`);
        copyFileSync(OUT, path);
        const twin = files.find(({ name }) => name === like);
        const expected = twin ? twin.prepare().expected : { ...decode(OUT, judge), ...known };
        return { path, expected, frames: exact ? FRAMES : (frames ?? expected.frames) };
      };
      return { ...entry, prepare: () => (prepared ??= prepare()) };
    },
  );
  return files;
}
