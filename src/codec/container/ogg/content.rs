/// What a stream holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Vorbis,
    Opus,
    Flac,
    /// Sound in the codec of this name.
    Foreign(&'static str),
    Picture,
    /// An index, subtitles, or anything else.
    Other,
}

const SIGNATURES: &[(&[u8], Content)] = &[
    (b"\x01vorbis", Content::Vorbis),
    (b"OpusHead", Content::Opus),
    (b"\x7fFLAC", Content::Flac),
    (b"fLaC", Content::Foreign("An early form of FLAC in Ogg")),
    (b"Speex   ", Content::Foreign("Speex")),
    (b"CELT    ", Content::Foreign("CELT")),
    (b"PCM     ", Content::Foreign("PCM in Ogg")),
    (b"\x01audio", Content::Foreign("Ogg Media (OGM)")),
    (b"\x80theora", Content::Picture),
    (b"\x01video", Content::Picture),
    (b"OVP80", Content::Picture),
    (b"BBCD\0", Content::Picture),
];

impl Content {
    /// By the stream's first packet.
    pub fn of(first: &[u8]) -> Self {
        SIGNATURES
            .iter()
            .find(|(magic, _)| first.starts_with(magic))
            .map_or(Self::Other, |row| row.1)
    }

    pub fn is_sound(self) -> bool {
        !matches!(self, Self::Picture | Self::Other)
    }
}
