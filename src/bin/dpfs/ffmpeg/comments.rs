//! Tags and chapters as a file of ffmpeg's metadata, since they can be too long for a command line.

use dpfs::internal::codec::{Info, Labels, Tag};

/// Our names for tags, and ffmpeg's where it has another.
const MP4_NAMES: [(&str, &str); 4] = [
    ("ALBUMARTIST", "album_artist"),
    ("TRACKNUMBER", "track"),
    ("DISCNUMBER", "disc"),
    ("BPM", "tmpo"),
];

pub fn metadata(labels: &Labels, info: &Info, muxer: &str) -> String {
    let renamed = |tag: &Tag| {
        let row = MP4_NAMES.iter().find(|(ours, _)| *ours == tag.key && is_mp4(muxer));
        (row.map_or(&*tag.key, |(_, theirs)| theirs).to_owned(), tag.value.clone())
    };
    // ffmpeg writes no cover in Ogg, and its chapters there can be a second late.
    let (all, chapters) = match muxer {
        "ogg" => (labels.ogg_comments().0, &[][..]),
        _ => (labels.tags.iter().map(renamed).collect(), &labels.chapters[..]),
    };
    // It holds one value for a name.
    let mut tags: Vec<(String, String)> = Vec::new();
    for (key, value) in all {
        match tags.iter_mut().find(|(known, _)| known.eq_ignore_ascii_case(&key)) {
            Some(_) if key == "METADATA_BLOCK_PICTURE" => {}
            Some((_, known)) => *known += &format!(";{value}"),
            None => tags.push((key, value)),
        }
    }
    let mut lines = vec![";FFMETADATA1".to_owned()];
    lines.extend(tags.iter().map(|(key, value)| format!("{}={}", escaped(key), escaped(value))));
    for (index, chapter) in chapters.iter().enumerate() {
        let next = chapters.get(index + 1).map_or(seconds_of(info), |next| next.start_seconds);
        let [start, end] = [chapter.start_seconds, chapter.end_seconds.unwrap_or(next)]
            .map(|seconds| (seconds * 1e3).round() as u64);
        let (end, title) = (end.max(start), escaped(&chapter.title));
        lines.push(format!("[CHAPTER]\nTIMEBASE=1/1000\nSTART={start}\nEND={end}\ntitle={title}"));
    }
    lines.join("\n") + "\n"
}

pub fn seconds_of(info: &Info) -> f64 {
    info.frames as f64 / f64::from(info.rate)
}

pub fn is_mp4(muxer: &str) -> bool {
    ["ipod", "mp4", "mov"].contains(&muxer)
}

fn escaped(text: &str) -> String {
    let mut line = String::new();
    for letter in text.chars().filter(|&letter| letter != '\0') {
        line.extend("=;#[\\\n\r".contains(letter).then_some('\\'));
        line.push(letter);
    }
    // ffmpeg takes even an escaped backslash to escape the end of the line.
    line.extend(text.ends_with('\\').then_some(' '));
    line
}
