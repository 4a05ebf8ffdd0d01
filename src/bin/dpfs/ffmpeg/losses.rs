//! What ffmpeg leaves out it leaves out silently, so the result is read back and compared.

use dpfs::internal::codec::Labels;

use super::Probe;

/// The names of what `result` lacks of `wanted`.
pub fn of_labels(wanted: &Labels, result: &Probe) -> Vec<String> {
    let found = result.labels();
    // Formats differ in their names for a tag, and in the zeros before a number.
    let is_kept = |value: &str| {
        let parts = || value.trim().split('/').map(|part| part.trim_start_matches('0'));
        found.tags.iter().any(|tag| parts().all(|part| tag.value.contains(part)))
    };
    let lost = wanted.tags.iter().filter(|tag| !is_kept(&tag.value));
    let mut names: Vec<_> = lost.map(|tag| format!("the tag {}", tag.key)).collect();
    names.dedup();
    match result.streams.iter().filter(|stream| stream.is_cover()).count() {
        kept if kept >= wanted.pictures.len() => {}
        0 => names.push("the cover".into()),
        _ => names.push("some of the cover pictures".into()),
    }
    if found.chapters.len() < wanted.chapters.len() {
        names.push("the chapters".into());
    }
    names.extend(wanted.left_out_of(&[]));
    names
}
