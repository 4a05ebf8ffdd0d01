//! Audio files in and out, as streams.
//!
//! A file is recognised by its content. `container` finds its packets, `decode` turns a packet into
//! samples, and [`Reader`] joins the two; [`Writer`] saves any of the [`FORMATS`].

mod container;
mod decode;
mod encode;
mod error;
mod fields;
mod formats;
mod info;
mod input;
#[cfg(feature = "web-codec")]
mod packet_feed;
mod reader;
mod track;

pub use encode::Writer;
pub use error::{Error, Warning, is_catching_panics};
pub use formats::{Container, FORMATS, Format, LOSSY, Lossy, VIDEOS, Video};
pub use info::{Depth, Info, Labels};
pub use reader::Reader;
#[cfg(feature = "web-codec")]
pub(crate) use {
    container::open as open_track, decode::Codec, input::seek_target, packet_feed::PacketFeed,
    track::Track,
};

type Result<T, E = Error> = std::result::Result<T, E>;
