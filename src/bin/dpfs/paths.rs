//! What a name on the command line means.

use std::fs;
use std::path::{Component, Path, PathBuf};

/// More links in one path than this are a loop, as Linux has it.
const MOST_LINKS: u32 = 40;

/// Whether `path` is `-`, which stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Where `path` leads, so that a link is written through and not replaced. Of a path that does not
/// exist yet, this is where it will lead once its folders are made.
pub fn resolve(path: &Path) -> PathBuf {
    let Ok(whole) = std::path::absolute(path) else { return path.into() };
    if whole.exists() {
        // A pipe has no path but the link to it.
        return whole.canonicalize().unwrap_or(whole);
    }
    follow(PathBuf::new(), &whole, &mut { MOST_LINKS })
}

/// Goes along `path` from `place`, one name at a time.
fn follow(mut place: PathBuf, path: &Path, links_left: &mut u32) -> PathBuf {
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir => drop(place.pop()),
            Component::Prefix(_) | Component::RootDir => place.push(part),
            Component::Normal(name) => {
                let next = place.join(name);
                place = match fs::read_link(&next) {
                    Ok(target) if *links_left > 0 => {
                        *links_left -= 1;
                        follow(place, &target, links_left)
                    }
                    _ => next.canonicalize().unwrap_or(next),
                };
            }
        }
    }
    place
}
