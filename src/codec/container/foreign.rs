//! Formats to refuse by name. Some wrap MP3 or AAC, which a search for packets would half read.

/// What a file starts with, and what it is.
const SIGNATURES: &[(&[u8], &str)] = &[
    (b"\x30\x26\xb2\x75", "Windows Media (WMA or WMV)"),
    (b"\x00\x00\x01\xba", "MPEG video"),
    (b"\x0b\x77", "Dolby Digital (AC-3)"),
    (b"\x7f\xfe\x80\x01", "DTS"),
    (b"\x72\xf8\x1f\x4e", "A recording of S/PDIF"),
    (b"\x06\x0e\x2b\x34", "MXF"),
    (b"\x1f\x07\x00", "DV video"),
    (b"\x64\xa3", "IRCAM"),
    (b"#!AMR", "AMR"),
    (b"#!SILK", "SILK"),
    (b"\x02#!SILK", "SILK"),
    (b"#!iLBC", "iLBC"),
    (b"FLV\x01", "Flash video"),
    (b"MAC ", "Monkey's Audio"),
    (b"MPCK", "Musepack"),
    (b"MP+", "Musepack"),
    (b"MThd", "MIDI"),
    (b"TTA1", "True Audio"),
    (b"tBaK", "TAK"),
    (b"wvpk", "WavPack"),
    (b"ajkg", "Shorten"),
    (b"DSD ", "DSD"),
    (b"FRM8", "DSD"),
    (b"ADIF", "AAC in ADIF"),
    (b".RMF", "RealMedia"),
    (b".ra\xfd", "RealAudio"),
    (b".SoX", "SoX's own format"),
    (b"\x02dss", "Digital Speech Standard (DSS)"),
    (b"\x03ds2", "Digital Speech Standard (DSS)"),
    (b"ea3\x03", "Sony's OpenMG"),
    (b"EA3", "Sony's OpenMG"),
    (b"nut/multimedia", "NUT"),
    (b"\xb7\xd8\x00\x20", "Windows TV (WTV)"),
    (b"Creative Voice", "Creative Voice (VOC)"),
    (b"NIST_1A", "NIST Sphere"),
];

/// The name of the format that starts with `head`, if it is one of these.
pub fn name(head: &[u8]) -> Option<&'static str> {
    let code = |at: usize| head.get(at..at + 4).unwrap_or_default();
    // Packets that start alike: every 188 bytes, or 192 from a camcorder, and every 33 in GSM.
    let repeats = |first: usize, step: usize, mask: u8, mark: u8| {
        let starts = head.iter().skip(first).step_by(step);
        starts.len() >= 5 && starts.into_iter().all(|byte| byte & mask == mark)
    };
    match (code(0), code(4), code(8)) {
        (b"RIFF", _, b"AVI ") => Some("AVI"),
        (b"RIFF", _, b"QLCM") => Some("QCELP"),
        (b"RIFF", _, b"XWMA") => Some("Windows Media (WMA or WMV)"),
        (b"FORM", _, b"8SVX" | b"16SV") => Some("Amiga's 8SVX"),
        (_, b"\xf8\x72\x6f\xba" | b"\xf8\x72\x6f\xbb", _) => Some("Dolby TrueHD"),
        (&[0x56, 0xe0..=0xff, ..], ..) => Some("AAC in LATM"),
        _ if repeats(0, 188, 0xff, 0x47) || repeats(4, 192, 0xff, 0x47) => {
            Some("An MPEG transport stream")
        }
        _ if repeats(0, 33, 0xf0, 0xd0) => Some("GSM"),
        _ => SIGNATURES.iter().find(|(magic, _)| head.starts_with(magic)).map(|(_, name)| *name),
    }
}
