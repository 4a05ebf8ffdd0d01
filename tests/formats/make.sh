#!/bin/sh
# Rewrites the small files in this folder, with ffmpeg and SoX. They all hold one formula, which the
# tests know: see `sweep` in tests/codec/support.rs.
#
# ffmpeg cannot write he-aac.aac (HE-AAC v2). It is the stereo sweep for 3 s at 32 kHz, through the
# Fraunhofer FDK encoder at 16 kbit/s.
set -eu
cd "$(dirname "$0")"

# name, layout, channels, rate, frames, then ffmpeg's options
sweep() {
  name=$1 layout=$2 channels=$3 rate=$4 frames=$5
  shift 5
  voices=
  for c in $(seq 0 $((channels - 1))); do
    if [ "$c" = 3 ]; then speed=100; else speed=$((900 + 500 * c)); fi
    voices="$voices${voices:+|}0.3*sin($speed*t*(1+t/8))"
  done
  ffmpeg -v error -y -f lavfi -i "aevalsrc=$voices:c=$layout:s=$rate,atrim=end_sample=$frames" \
    "$@" -metadata title=Sweep -metadata artist=Zoë -fflags +bitexact "$name"
}
short() { name=$1; shift; sweep "$name" stereo 2 8000 601 "$@"; }
long() { name=$1; shift; sweep "$name" stereo 2 8000 64001 "$@"; }
opus() { name=$1 frames=$2; shift 2; sweep "$name" stereo 2 48000 "$frames" -c:a libopus -b:a 32k -vbr off -application lowdelay "$@"; }
aac="-b:a 32k -aac_coder fast -aac_pns 0 -aac_is 0"
video="-f lavfi -i color=s=16x16:r=2:d=8"

short s16.wav
short s24-rf64.wav -c:a pcm_s24le -rf64 always
short f64.w64 -c:a pcm_f64le
short alaw.wav -c:a pcm_alaw
short ms-adpcm.wav -c:a adpcm_ms -block_size 256
short ima-adpcm.wav -c:a adpcm_ima_wav -block_size 256
short s24.aiff -c:a pcm_s24be -write_id3v2 1
short ima4.aiff -c:a adpcm_ima_qt
short mulaw.au -c:a pcm_mulaw
short f32.caf -c:a pcm_f32le
short s24.mov -c:a pcm_s24le
sox s16.wav -B rifx.wav
sweep surround.caf 5.1 6 8000 301
sweep alac.caf stereo 2 8000 5001 -c:a alac -sample_fmt s16p
sweep alac.m4a stereo 2 8000 5001 -c:a alac -sample_fmt s16p
sweep s16.flac stereo 2 8000 12001 -sample_fmt s16 -metadata_header_padding 0
sweep surround.ogg 5.1 6 44100 20001
sweep surround.m4a 5.1 6 48000 24001 $aac -b:a 128k
long layer3.mp3 -b:a 16k
long vorbis.ogg
long vorbis.webm -c:a libvorbis -cluster_time_limit 1000
long adts.aac $aac
long video.mp4 $video $aac -movflags faststart
long fragments.mp4 $video $aac -g 4 -movflags frag_keyframe+delay_moov
ffmpeg -v error -y -itsoffset 0.5 -i s16.wav $aac -fflags +bitexact late.mp4
opus opus.webm 600001 -live 1
opus opus.ogg 48001
opus opus.mp4 9601
opus opus.caf 9601
sweep surround.opus 5.1 6 48000 9601 -b:a 128k
sweep speech.opus mono 1 48000 24001 -b:a 16k -application voip -frame_duration 60
sweep flac.ogg stereo 2 8000 2001 -c:a flac -sample_fmt s16
sweep speex.ogg mono 1 8000 601 -c:a libspeex

# The third second is left out, and the rest keeps its times.
gap() { name=$1 rate=$2; shift 2; sweep "$name" mono 1 "$rate" $((5 * rate)) "$@"; }
skip="aselect=not(between(t\,2\,3))"
gap gap.mp4 8000 -af "$skip" $aac -b:a 12k
gap gap-fragments.mp4 8000 -af "$skip" $aac -b:a 12k -frag_duration 500000 -movflags delay_moov
gap gap.mka 8000 -af "$skip" -c:a flac -sample_fmt s16 -frame_size 1024
gap gap.opus 48000 -af "asetnsamples=960,$skip" -b:a 16k -application lowdelay
# Nothing is left out, but each time is up to 15 ms late, and the clock runs 0.5% fast.
gap jitter.webm 48000 -af "asetnsamples=960,asetpts=PTS*1.005+gt(N\,0)*random(0)*720" -b:a 8k

# With more tags, a cover and chapters.
notes=$(mktemp -d)
ffmpeg -v error -f lavfi -i color=red:s=8x8 -frames:v 1 -fflags +bitexact "$notes/cover.png"
cat >"$notes/tags" <<END
;FFMETADATA1
album=Été
album_artist=山田
date=2021-03-04
track=3/12
genre=Jazz
composer=Ada
comment=Take two
REPLAYGAIN_TRACK_GAIN=-3 dB
CHAPTER000=00:00:00.000
CHAPTER000NAME=One
CHAPTER001=00:00:00.040
CHAPTER001NAME=Twö
END
{
  grep -v ^CHAPTER "$notes/tags"
  printf '[CHAPTER]\nTIMEBASE=1/1000\nSTART=%s\nEND=%s\ntitle=%s\n' 0 40 One 40 75 Twö
} >"$notes/chapters"
cover="-i $notes/cover.png -map 0 -map 2 -map_metadata 1 -c:v copy -disposition:v attached_pic"
short labels.mp3 -i "$notes/chapters" $cover -id3v2_version 3 -write_id3v1 1
short labels.m4a -i "$notes/chapters" $cover $aac
short labels.flac -i "$notes/tags" $cover -sample_fmt s16 -metadata_header_padding 0
short labels.mka -i "$notes/chapters" -map_metadata 1 -c:a flac -sample_fmt s16 \
  -attach "$notes/cover.png" -metadata:s:t mimetype=image/png
rm -r "$notes"

for name in tracks.mkv tracks.mov; do
  short $name -f lavfi -i color=s=16x16:r=25:d=0.08 -map 1 -map 0 -map 0 -map 0 -c:v mjpeg \
    -c:a pcm_s16le -c:a:0 ac3 -ar:a:0 32000 -ac:a:2 1 \
    -metadata:s:a:1 language=deu -metadata:s:a:2 language=eng -metadata:s:a:2 title=Guide
done

# A picture, and two sound tracks of which the second is silent.
sweep tracks.webm stereo 2 8000 24001 -f lavfi -i testsrc=s=32x24:r=5:d=3 -f lavfi -t 3 -i anullsrc=r=8000:cl=mono \
  -map 1 -map 0 -map 2 -c:v libvpx -b:v 10k -c:a libvorbis -metadata:s:a:1 language=swe
sweep stream.m2t stereo 2 32000 32001 -c:a aac $aac
