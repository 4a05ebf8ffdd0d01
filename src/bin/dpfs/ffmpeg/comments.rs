//! Tags and chapters as a file of ffmpeg's metadata, since they can be too long for a command line.

use dpfs::internal::codec::{Info, Labels};

pub fn metadata(labels: &Labels, info: &Info) -> String {
    let mut lines = vec![";FFMETADATA1".to_owned()];
    // It holds one value for a name.
    for (key, values) in labels.grouped() {
        lines.push(format!("{}={}", escaped(key), escaped(&values.join(";"))));
    }
    let chapters = &labels.chapters;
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
