//! What each kind of file calls a tag.

/// The ways of naming tags by four letters.
#[derive(Debug, Clone, Copy)]
pub enum Scheme {
    /// ID3's frames.
    Id3 = 1,
    /// WAV's INFO list.
    Info,
    /// The items of an MP4 file.
    Mp4,
}

/// Our key, then its name in each [`Scheme`]. Of two rows for one key, the first is written.
#[rustfmt::skip]
const NAMES: &[[&str; 4]] = &[
    ["TITLE", "TIT2", "INAM", "©nam"],
    ["ARTIST", "TPE1", "IART", "©ART"],
    ["ALBUM", "TALB", "IPRD", "©alb"],
    ["ALBUMARTIST", "TPE2", "", "aART"],
    ["DATE", "TDRC", "ICRD", "©day"],
    ["GENRE", "TCON", "IGNR", "©gen"],
    ["COMMENT", "COMM", "ICMT", "©cmt"],
    ["LYRICS", "USLT", "", "©lyr"],
    ["TRACKNUMBER", "TRCK", "IPRT", "trkn"],
    ["DISCNUMBER", "TPOS", "", "disk"],
    ["COMPOSER", "TCOM", "IMUS", "©wrt"],
    ["COPYRIGHT", "TCOP", "ICOP", "cprt"],
    ["DESCRIPTION", "", "", "desc"],
    ["LANGUAGE", "TLAN", "ILNG", ""],
    ["ENCODED_BY", "TENC", "ITCH", "©enc"],
    ["BPM", "TBPM", "", "tmpo"],
    ["COMPILATION", "TCMP", "", "cpil"],
    ["GROUPING", "TIT1", "", "©grp"],
    ["SUBTITLE", "TIT3", "", "©st3"],
    ["PERFORMER", "TPE3", "", "©prf"],
    ["REMIXER", "TPE4", "", ""],
    ["LYRICIST", "TEXT", "IWRI", ""],
    ["PUBLISHER", "TPUB", "", "©pub"],
    ["ISRC", "TSRC", "", ""],
    ["KEY", "TKEY", "", ""],
    ["MOOD", "TMOO", "", ""],
    ["MEDIA", "TMED", "IMED", ""],
    ["OWNER", "TOWN", "", "ownr"],
    ["DISCSUBTITLE", "TSST", "", ""],
    ["ORIGINALDATE", "TDOR", "", ""],
    ["RELEASEDATE", "TDRL", "", ""],
    ["ORIGINALALBUM", "TOAL", "", ""],
    ["ORIGINALARTIST", "TOPE", "", "©ope"],
    ["ORIGINALLYRICIST", "TOLY", "", ""],
    ["ORIGINALFILENAME", "TOFN", "", ""],
    ["RADIOSTATION", "TRSN", "", ""],
    ["RADIOSTATIONOWNER", "TRSO", "", ""],
    ["CREATION_TIME", "TDEN", "", ""],
    ["TAGGINGTIME", "TDTG", "", ""],
    ["TITLESORT", "TSOT", "", "sonm"],
    ["ARTISTSORT", "TSOP", "", "soar"],
    ["ALBUMSORT", "TSOA", "", "soal"],
    ["ALBUMARTISTSORT", "TSO2", "", "soaa"],
    ["COMPOSERSORT", "TSOC", "", "soco"],
    ["WEBSITE", "WOAR", "", ""],
    ["SYNOPSIS", "TDES", "", "ldes"],
    ["CATEGORY", "TCAT", "", "catg"],
    ["KEYWORDS", "TKWD", "IKEY", "keyw"],
    ["ENGINEER", "", "IENG", ""],
    ["SUBJECT", "", "ISBJ", ""],
    ["SOURCE", "", "ISRC", ""],
    ["TIMECODE", "", "ISMP", ""],
    ["LOCATION", "", "", "©xyz"],
    ["MAKE", "", "", "©mak"],
    ["MODEL", "", "", "©mod"],
    ["SHOW", "", "", "tvsh"],
    ["EPISODE_ID", "", "", "tven"],
    ["NETWORK", "", "", "tvnn"],
    ["MEDIA_TYPE", "", "", "stik"],
    ["ENCODER", "TSSE", "ISFT", "©too"],
    ["ENCODER", "TFLT", "", "©swr"],
    ["LENGTH", "TLEN", "", "pgap"],
    ["LENGTH", "TSIZ", "", ""],
    ["DATE", "TYER", "", ""],
    ["ORIGINALDATE", "TORY", "", ""],
    ["TRACKNUMBER", "", "ITRK", ""],
    ["COPYRIGHT", "", "", "©cpy"],
    ["COMMENT", "", "", "©inf"],
    ["DESCRIPTION", "", "", "©des"],
    ["COMPOSER", "", "", "©com"],
];

/// The words of ffmpeg, Matroska, APE and CAF for our keys.
const ALIASES: &[(&str, &str)] = &[
    ("album_artist", "ALBUMARTIST"),
    ("album artist", "ALBUMARTIST"),
    ("track", "TRACKNUMBER"),
    ("track number", "TRACKNUMBER"),
    ("part_number", "TRACKNUMBER"),
    ("disc", "DISCNUMBER"),
    ("year", "DATE"),
    ("date_released", "DATE"),
    ("recorded date", "DATE"),
    ("comments", "COMMENT"),
    ("tempo", "BPM"),
    ("lyrics-eng", "LYRICS"),
    ("lyrics-xxx", "LYRICS"),
];

/// Tags about the old samples or their encoding. A star stands for any ending.
const FALSE: &str = "replaygain_* r128_* mp3gain_* itunsmpb itunnorm itunpgap encoder encoder_* \
                     encodersettings encoding encoding_params encoding_application length md5 \
                     audiomd5 accuraterip* ctdb* acoustid_fingerprint duration duration-* bps bps-* \
                     number_of_* _statistics_* major_brand minor_version compatible_brands \
                     handler_name vendor_id approximate_duration* source_bit_depth";

impl Scheme {
    /// Our key for what this scheme calls `name`, or that name itself.
    pub fn key(self, name: &str) -> &str {
        let row = NAMES.iter().find(|row| !name.is_empty() && row[self as usize] == name);
        row.map_or(name, |row| row[0])
    }

    /// What this scheme calls our `key`, if it has a name for it.
    pub fn name(self, key: &str) -> Option<&'static str> {
        let row = NAMES.iter().find(|row| row[0] == key)?;
        Some(row[self as usize]).filter(|name| !name.is_empty())
    }
}

pub fn usual(key: &str) -> &str {
    let mut known = NAMES.iter().map(|row| (row[0], row[0])).chain(ALIASES.iter().copied());
    known.find(|(word, _)| word.eq_ignore_ascii_case(key)).map_or(key, |(_, ours)| ours)
}

pub fn becomes_false(key: &str) -> bool {
    let key = key.to_ascii_lowercase().replace(' ', "_");
    let fits =
        |word: &str| word.strip_suffix('*').map_or(word == key, |start| key.starts_with(start));
    FALSE.split(' ').any(fits)
}
