//! Audio files in and out, as streams.
//!
//! A file is recognised by its content. `container` finds its packets, `decode` turns a packet into
//! samples, `time` places them, and [`Reader`] joins the three; [`Writer`] saves any of the
//! [`FORMATS`]. `labels` carries tags, covers and chapters from one kind of file to another.
//! [`Graft`] puts new sound into a copy of the original file.

mod container;
mod decode;
mod encode;
mod error;
mod fields;
mod formats;
mod graft;
mod info;
mod input;
mod labels;
mod origin;
#[cfg(feature = "web-codec")]
mod packet_feed;
mod reader;
mod suit;
mod time;
mod track;

pub use encode::Writer;
pub use error::{Error, Warning, is_catching_panics};
pub use formats::{Container, FORMATS, Format, LOSSY, Lossy, VIDEOS, Video};
pub use graft::{Cuts, Graft, Placement};
pub use info::{Depth, Info};
pub use labels::{Chapter, Extra, Home, Labels, Picture, Tag};
pub use origin::{Kind, Origin, SoundTrack};
pub use reader::Reader;
pub use suit::Target;
#[cfg(feature = "web-codec")]
pub(crate) use {
    container::open as open_track, decode::Codec, input::seek_target, packet_feed::PacketFeed,
    track::Track,
};

type Result<T, E = Error> = std::result::Result<T, E>;
