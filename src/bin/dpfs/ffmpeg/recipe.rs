//! ffmpeg's command line for a result. The sound comes on its standard input, as WAV.

use std::path::Path;

use dpfs::internal::codec::Picture;

use super::comments::is_mp4;
use super::parts::Part;
use super::probe::is_about_the_file;
use super::process::Arguments;
use super::sound::Sound;
use super::stream::Stream;
use super::{Probe, cover};

/// A queue of 8 MB takes in a whole segment, so that it is encoded while the next is solved.
const PIPE: &str = "-thread_queue_size 256 -max_size 32768 -f wav -i pipe:0";

/// Where the tags and chapters come from.
pub enum Metadata<'a> {
    /// There are none, and the sound is alone in its file.
    None,
    /// A file of ffmpeg's metadata.
    Labels(&'a Path),
    /// The recording, and the time on its clock at which the new sound starts.
    Recording(&'a Probe, f64),
}

pub struct Recipe<'a> {
    pub metadata: Metadata<'a>,
    pub muxer: &'static str,
    /// ffmpeg's major version.
    pub version: u64,
    /// The length of the sound.
    pub seconds: f64,
    pub output: &'a Path,
}

/// The two halves of a command line, which grow side by side.
#[derive(Default)]
struct Line {
    inputs: Arguments,
    input_count: usize,
    outputs: Arguments,
}

impl Recipe<'_> {
    /// A trial ends after a few packets.
    pub fn arguments(&self, sound: &Sound, parts: &[&Part], is_trial: bool) -> Arguments {
        let limit = if is_trial { "-frames:a 4" } else { "" };
        let mut line = Line { input_count: 1, ..Line::default() };
        line.inputs.add("-y").add(PIPE);
        self.add_metadata(&mut line);
        line.outputs.add(if self.is_bare() { "" } else { "-map_metadata 1 -map_chapters 1" });
        for (at, part) in parts.iter().enumerate() {
            match part {
                Part::Sound(old) => self.add_sound(&mut line, at, sound, *old),
                Part::Copy(stream) => self.add_stream(&mut line, at, stream, "copy"),
                Part::Text(stream, codec) => self.add_stream(&mut line, at, stream, codec),
                Part::Cover(picture, file) => self.add_cover(&mut line, at, picture, file.path()),
            }
        }
        self.add_container(&mut line.outputs, sound);
        // Cameras put PCM into MP4 in QuickTime's form, and many players refuse the other, `ipcm`.
        let is_camera_pcm = self.is_bare() && self.muxer == "mp4" && sound.codec == "pcm";
        let muxer = if is_camera_pcm { "mov" } else { self.muxer };
        line.outputs.add(limit).add("-f").add(muxer).file(self.output);
        if let Metadata::Recording(probe, _) = self.metadata
            && !probe.has_clock()
        {
            // ffmpeg starts the clock at the first stream in use, so the old sound must be among them.
            line.outputs.add("-map 1:a -c copy").add(limit).add("-f null -");
        }
        line.inputs.append(line.outputs)
    }

    fn add_metadata(&self, line: &mut Line) {
        line.input_count += 1;
        match self.metadata {
            Metadata::None => return,
            Metadata::Labels(file) => line.inputs.add("-f ffmetadata -i").file(file),
            Metadata::Recording(probe, start) if probe.has_clock() => line
                .inputs
                .add(format!("-copyts -itsoffset {:.6}", 0.0 - start))
                .recording(&probe.path),
            Metadata::Recording(probe, _) => {
                line.inputs.add("-fflags +genpts").recording(&probe.path)
            }
        };
    }

    fn add_sound(&self, line: &mut Line, at: usize, sound: &Sound, old: Option<&Stream>) {
        let mixing = if sound.is_mixed_down {
            ":rematrix_maxval=1,aformat=channel_layouts=stereo"
        } else {
            ""
        };
        let mut filters = format!("aresample={}{mixing}", sound.rate);
        let out = &mut line.outputs;
        if self.is_matroska() && !self.is_bare() {
            match sound.codec {
                "opus" if self.version < 6 => {
                    filters += &format!(",asetpts=PTS+{}/SR/TB", sound.delay())
                }
                // Its first packet is before 0, and holds no sound.
                "vorbis" if self.version >= 5 => {
                    out.add(format!(r"-bsf:{at} setts=ts=max(TS\,0)"));
                }
                // The file cannot note the encoder's delay, which takes the place of as much sound.
                _ if self.version < 7 && sound.codec != "opus" => {
                    filters += &format!(",atrim=start_sample={}", sound.delay());
                }
                _ => {}
            }
        }
        out.add(format!("-map 0:a -c:{at} {} -filter:{at} {filters}", sound.encoder));
        out.add(sound.options.replace(":a", &format!(":{at}")));
        if let Some(old) = old {
            describe_like(out, at, old);
            for key in old.tags.keys().filter(|key| is_about_the_file(key)) {
                out.add(format!("-metadata:s:{at}")).word(format!("{key}="));
            }
        }
    }

    fn add_stream(&self, line: &mut Line, at: usize, stream: &Stream, codec: &str) {
        let mut input = 1;
        // ffmpeg reads on in a file until each of its streams has caught up. For sparse subtitles, it
        // would write the picture far ahead of the sound.
        if stream.codec_type == "subtitle"
            && matches!(self.metadata, Metadata::Recording(it, _) if it.has_clock())
        {
            input = line.input_count;
            self.add_metadata(line);
        }
        line.outputs.add(format!("-map {input}:{} -c:{at} {codec}", stream.index));
        describe_like(&mut line.outputs, at, stream);
        // Apple's players take HEVC only under this name, or under Dolby Vision's.
        if is_mp4(self.muxer)
            && stream.codec_name == "hevc"
            && !stream.codec_tag_string.starts_with("dv")
        {
            line.outputs.add(format!("-tag:{at} hvc1"));
        }
        if self.is_matroska() && stream.codec_name == "opus" && self.version == 5 {
            // This version takes Opus's delay off when it reads, and does not put it back.
            line.outputs.add(format!("-bsf:{at} setts=ts=TS+0.0065/TB"));
        }
    }

    fn add_cover(&self, line: &mut Line, at: usize, picture: &Picture, file: &Path) {
        let format = cover::format_of(&picture.data).unwrap_or_default();
        if self.is_matroska() {
            line.outputs.add("-attach").file(file);
            let own = Some(&picture.description)
                .filter(|name| name.contains('.') && !name.contains('\0'));
            let name = own.cloned().unwrap_or(format!("cover.{}", format.replace("jpeg", "jpg")));
            line.outputs.add(format!("-metadata:s:{at} mimetype=image/{format} -metadata:s:{at}"));
            line.outputs.word(format!("filename={name}"));
        } else {
            let input = line.input_count;
            line.input_count += 1;
            line.inputs.add(format!("-f {format}_pipe -i")).file(file);
            line.outputs.add(format!("-map {input} -c:{at} copy -disposition:{at} attached_pic"));
        }
    }

    fn add_container(&self, out: &mut Arguments, sound: &Sound) {
        let old =
            if let Metadata::Recording(probe, _) = self.metadata { Some(probe) } else { None };
        for key in
            old.iter().flat_map(|old| old.format.tags.keys()).filter(|key| is_about_the_file(key))
        {
            out.add("-metadata").word(format!("{key}="));
        }
        // The same recording gives the same file. Dolby Vision, 360° and FLAC in MP4 count as experiments.
        out.add("-fflags +bitexact -strict experimental");
        if is_mp4(self.muxer) {
            let start = if self.is_bare() { "-faststart" } else { "+faststart" };
            let names =
                if old.is_some_and(Probe::has_long_names) { "+use_metadata_tags" } else { "" };
            out.add(format!("-movflags {start}{names}"));
            if self.version >= 5 {
                // Otherwise lengths and late starts are rounded to milliseconds.
                out.add(format!("-movie_timescale {}", sound.rate));
            }
        } else if self.muxer == "ogg" {
            // ffmpeg misreads the length of Vorbis that fits in one page, which is a second at most.
            out.add(format!("-page_duration {:.0}", (self.seconds / 2.0).clamp(0.001, 1.0) * 1e6));
        } else if self.muxer == "mp3" {
            out.add("-id3v2_version 0");
        } else if self.is_matroska()
            && old.is_some_and(|old| old.format.format_name.starts_with("matroska"))
        {
            out.add("-avoid_negative_ts disabled");
        }
    }

    pub fn is_bare(&self) -> bool {
        matches!(self.metadata, Metadata::None)
    }

    fn is_matroska(&self) -> bool {
        ["matroska", "webm"].contains(&self.muxer)
    }
}

/// Gives a stream the language, title and flags of `old`.
fn describe_like(out: &mut Arguments, at: usize, old: &Stream) {
    let flags: Vec<_> =
        old.disposition.iter().filter(|(_, on)| **on == 1).map(|(name, _)| &**name).collect();
    let flags = if flags.is_empty() { "0".into() } else { flags.join("+") };
    out.add(format!("-map_metadata:s:{at} 1:s:{} -disposition:{at} {flags}", old.index));
}
