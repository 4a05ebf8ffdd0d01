//! Tags, covers and chapters, from any file to any other.

use dpfs::internal::codec::Container::{Aiff, Flac, Wav};
use dpfs::internal::codec::Depth::Int16;
use dpfs::internal::codec::{Container, Info, Labels, Writer};

use crate::support::*;

fn labels_of(bytes: &[u8]) -> Labels {
    open(bytes).unwrap().info().labels.clone()
}

/// A copy of a file, and what it says that it left out.
pub fn copy(bytes: &[u8], container: Container) -> (Vec<u8>, Vec<String>) {
    let (info, mut file) = (open(bytes).unwrap().info().clone(), std::io::Cursor::new(Vec::new()));
    let mut writer = Writer::new(&mut file, &info, container, Int16).unwrap();
    let left_out = writer.left_out().to_vec();
    writer.write(&decode(bytes)).unwrap();
    writer.finish().unwrap();
    (file.into_inner(), left_out)
}

fn chapters(labels: &Labels) -> Vec<(u32, &str)> {
    let chapters = labels.chapters.iter();
    chapters.map(|c| ((c.start_seconds * 1e3).round() as u32, &c.title[..])).collect()
}

fn assert_complete(labels: &Labels, name: &str) {
    let tags = [
        ("TITLE", "Sweep"),
        ("ARTIST", "Zoë"),
        ("ALBUM", "Été"),
        ("ALBUMARTIST", "山田"),
        ("DATE", "2021-03-04"),
        ("TRACKNUMBER", "3/12"),
        ("GENRE", "Jazz"),
        ("COMPOSER", "Ada"),
    ];
    for (key, value) in tags {
        assert_eq!(labels.tag(key), Some(value), "{name}");
    }
    assert_eq!(labels.tag("COMMENT").or(labels.tag("DESCRIPTION")), Some("Take two"), "{name}");
    assert_eq!(
        (labels.tag("REPLAYGAIN_TRACK_GAIN"), labels.tag("ENCODER")),
        (None, None),
        "{name}"
    );
    assert_eq!(chapters(labels), [(0, "One"), (40, "Twö")], "{name}");
    let [cover] = &labels.pictures[..] else { panic!("{name} has no one cover") };
    assert!(
        cover.media_type == "image/png" && cover.data.ends_with(b"IEND\xae\x42\x60\x82"),
        "{name}"
    );
}

#[test]
fn every_label_is_read_and_kept() {
    for name in ["labels.mp3", "labels.m4a", "labels.flac", "labels.mka"] {
        let original = labels_of(&fixture(name));
        assert_complete(&original, name);
        assert!(!open(&fixture(name)).unwrap().info().origin.has_picture, "{name}");
        for container in [Wav, Flac, Aiff] {
            let (file, left_out) = copy(&fixture(name), container);
            assert_complete(&labels_of(&file), &format!("{name} as {container:?}"));
            assert_eq!((labels_of(&file).pictures, left_out), (original.pictures.clone(), vec![]));
        }
    }
}

#[test]
fn repeated_and_unknown_tags_and_like_pictures_are_kept() {
    let mut labels = labels_of(&fixture("labels.flac"));
    labels.add_tag("ARTIST", "AC/DC");
    labels.add_tag("Microphone", "left = ORTF");
    labels.pictures.push(labels.pictures[0].clone());
    labels.pictures[1].data.resize(3 << 20, 0xff);
    let clip = sweep(8000, 2, 601);
    for container in [Wav, Flac, Aiff] {
        let source = Info { labels: labels.clone(), ..info_of(&clip, Int16) };
        let kept = labels_of(&encode(&clip, &source, container, Int16).0);
        assert!(labels.tags.iter().all(|tag| kept.tags.contains(tag)), "{container:?}");
        assert!(kept.pictures == labels.pictures, "{container:?}");
    }
}

fn chunk(name: &[u8], body: &[u8]) -> Vec<u8> {
    [name, &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]].concat()
}

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

fn recorder_chunks() -> [Vec<u8>; 5] {
    let data = u32::from_le_bytes(*b"data");
    let names = [chunk(b"labl", b"\x01\0\0\0Door\0"), chunk(b"labl", b"\x02\0\0\0Bird\0")];
    [
        chunk(b"bext", &[&b"Scene 4"[..], &[0; 595]].concat()),
        chunk(b"iXML", b"<BWFXML><TAKE>2</TAKE></BWFXML>"),
        chunk(b"cue ", &words(&[2, 1, 400, data, 0, 0, 400, 2, 80, data, 0, 0, 80])),
        chunk(b"LIST", &[b"adtl", &names.concat()[..]].concat()),
        chunk(b"smpl", &words(&[0, 0, 125_000, 60, 0, 0, 0, 1, 0, 1, 0, 80, 400, 0, 0])),
    ]
}

/// A WAV file as a field recorder writes it.
pub fn recorder_wav() -> Vec<u8> {
    let strange = [chunk(b"PEAK", &[1; 24]), chunk(b"zoom", b"?")].concat();
    [fixture("s16.wav"), recorder_chunks().concat(), strange].concat()
}

#[test]
fn wav_keeps_a_recorders_chunks_and_the_others_name_them() {
    let (wav, left_out) = copy(&recorder_wav(), Wav);
    for chunk in recorder_chunks() {
        position(&wav, &chunk);
    }
    assert!(!wav.windows(4).any(|name| matches!(name, b"PEAK" | b"CHAP")));
    assert_eq!(left_out, ["the chunk \"zoom\""]);
    for container in [Flac, Aiff] {
        let (file, left_out) = copy(&recorder_wav(), container);
        assert_eq!(chapters(&labels_of(&file)), [(10, "Bird"), (50, "Door")]);
        assert_eq!(left_out.len(), 4);
        assert!(["zoom", "bext", "iXML", "loops"].iter().zip(left_out).all(|(a, b)| b.contains(a)));
    }
}

#[test]
fn the_loudness_in_bext_is_marked_unknown() {
    let mut bext = [0; 602];
    (bext[346], bext[412], bext[413]) = (2, 0x04, 0xf7);
    let labels = labels_of(&[fixture("s16.wav"), chunk(b"bext", &bext)].concat());
    (bext[412], bext[413]) = (0xff, 0x7f);
    assert_eq!(labels.extras[0].data, bext);
}

/// An AIFF file with one marker.
pub fn marked_aiff() -> Vec<u8> {
    [&fixture("s24.aiff")[..], b"MARK\0\0\0\x0e\0\x01\0\x01\0\0\0\xf0\x04Loop\0"].concat()
}

#[test]
fn the_markers_of_aiff_are_kept() {
    for container in [Wav, Flac, Aiff] {
        let (file, left_out) = copy(&marked_aiff(), container);
        assert_eq!((chapters(&labels_of(&file)), left_out), (vec![(30, "Loop")], vec![]));
    }
}

/// A FLAC file with a cue sheet, whose second track has this `number`.
pub fn flac_with_sheet(number: u8) -> Vec<u8> {
    let track = |start: u64, number: u8, indices: u8| {
        let index = [0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0].repeat(indices.into());
        [&start.to_be_bytes()[..], &[number], &[0; 26], &[indices], &index].concat()
    };
    let sheet =
        [vec![0; 395], vec![3], track(0, 1, 1), track(4000, number, 1), track(12_001, 255, 0)]
            .concat();
    let (flac, header) = (fixture("s16.flac"), (5 << 24 | sheet.len() as u32).to_be_bytes());
    [&flac[..42], &header, &sheet, &flac[42..]].concat()
}

#[test]
fn a_cue_sheet_is_kept_and_a_faulty_one_does_not_keep_the_file_shut() {
    for (number, is_valid) in [(2, true), (0, false)] {
        let original = flac_with_sheet(number);
        assert!(decode(&original) == decode(&fixture("s16.flac")));
        let (file, left_out) = copy(&original, Flac);
        let kept = labels_of(&file);
        assert_eq!(chapters(&kept), [(0, "Track 1"), (500, &format!("Track {number}"))]);
        assert_eq!(
            (kept.extras == labels_of(&original).extras, left_out.is_empty()),
            (is_valid, is_valid)
        );
    }
}

/// An MP3 with a damaged frame and a rating at its start, and APE and ID3v1 tags at its end.
pub fn much_tagged_mp3() -> Vec<u8> {
    let frames =
        b"TALB\0\0\0\x02\0\0\x09xPOPM\0\0\0\x07\0\0a\0\xff\0\0\0\x01TCON\0\0\0\x04\0\0\0(8)";
    let first = [b"ID3\x03\0\0\0\0\0", &[frames.len() as u8][..], frames].concat();
    let item = [&words(&[4, 0])[..], b"Mood\0Calm"].concat();
    let ape =
        [&item[..], b"APETAGEX", &words(&[2000, item.len() as u32 + 32, 1, 0, 0, 0])].concat();
    let mut last = [&b"TAG"[..], &[0; 125]].concat();
    last[93..97].copy_from_slice(b"1999");
    [first, fixture("layer3.mp3"), ape, last].concat()
}

#[test]
fn all_the_tags_of_an_mp3_are_read_past_a_damaged_one() {
    assert!(decode(&much_tagged_mp3()) == decode(&fixture("layer3.mp3")));
    let (wav, left_out) = copy(&much_tagged_mp3(), Wav);
    let labels = labels_of(&wav);
    let found = ["GENRE", "TITLE", "MOOD", "DATE"].map(|key| labels.tag(key).unwrap());
    assert_eq!(found, ["Jazz", "Sweep", "Calm", "1999"]);
    assert_eq!((&labels.extras[0].name[..], left_out), ("POPM", vec!["some damaged tags".into()]));
    assert_eq!(copy(&much_tagged_mp3(), Flac).1, ["some damaged tags", "the rating"]);
}

#[test]
fn labels_are_given_in_the_forms_of_mp3_and_ogg() {
    let labels = labels_of(&fixture("labels.m4a"));
    let (tag, left_out) = labels.id3_tag(0.075);
    assert_complete(&labels_of(&[tag, fixture("adts.aac")].concat()), "ID3");
    assert_eq!(left_out, [] as [String; 0]);
    assert_complete(&labels_of(&commented_flac()), "comments");
}

/// A FLAC file with all its labels in comments, as an Ogg file has them.
pub fn commented_flac() -> Vec<u8> {
    let (comments, _) = labels_of(&fixture("labels.m4a")).ogg_comments();
    let mut block = words(&[0, comments.len() as u32]);
    for field in comments.iter().map(|(key, value)| format!("{key}={value}")) {
        block.extend([&words(&[field.len() as u32]), field.as_bytes()].concat());
    }
    let (flac, header) = (fixture("s16.flac"), (4 << 24 | block.len() as u32).to_be_bytes());
    [&flac[..42], &header, &block, &flac[42..]].concat()
}

fn id3_frame(id: &[u8], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_be_bytes(), &[0, 0], body].concat()
}

fn with_id3(version: u8, flags: u8, frames: &[u8]) -> Vec<u8> {
    let header = [b'I', b'D', b'3', version, 0, flags, 0, 0, 0, frames.len() as u8];
    [&header, frames, &fixture("adts.aac")].concat()
}

#[test]
fn an_id3_tag_is_copied_as_it_is_but_for_what_becomes_false() {
    let frames = [
        id3_frame(b"TPE1", b"\0AC/DC"),
        id3_frame(b"COMM", b"\0deu\0Hallo"),
        id3_frame(b"SYLT", b"\0eng\x02\x01\0La\0\0\0\x01\0"),
    ]
    .concat();
    let stale = id3_frame(b"TXXX", b"\0REPLAYGAIN_TRACK_GAIN\0-3");
    let mut labels = labels_of(&with_id3(3, 0, &[&stale[..], &frames].concat()));
    assert_eq!(labels.tag("ARTIST"), Some("AC/DC"));
    assert_eq!(
        labels.id3_tag(1.0),
        (with_id3(3, 0, &frames)[..10 + frames.len()].to_vec(), vec![])
    );

    // As from a tag at the file's end.
    labels.add_tag("ALBUM", "Live");
    let both = labels_of(&[labels.id3_tag(1.0).0, fixture("adts.aac")].concat());
    assert_eq!(both.tags, labels.tags);
    position(&both.id3, &frames);

    // Unsynchronised, and of version 2.2.
    for old in [with_id3(3, 0x80, &frames), with_id3(2, 0, b"TP1\0\0\x06\0AC/DC")] {
        let (tag, left_out) = labels_of(&old).id3_tag(1.0);
        let kept = labels_of(&[tag, fixture("adts.aac")].concat());
        assert_eq!((kept.tag("ARTIST"), left_out), (Some("AC/DC"), vec![]));
        assert_eq!(kept.extras.len(), labels_of(&old).extras.len());
    }
}

#[test]
fn vorbis_comments_keep_their_spelling() {
    let fields = ["year=1999", "Album Artist=Both", "CHAPTER01=00:00:00.5", "CHAPTER01URL=x"];
    let mut block = words(&[0, fields.len() as u32]);
    fields.iter().for_each(|it| block.extend([&words(&[it.len() as u32]), it.as_bytes()].concat()));
    let (flac, header) = (fixture("s16.flac"), (4 << 24 | block.len() as u32).to_be_bytes());
    let labels = labels_of(&copy(&[&flac[..42], &header, &block, &flac[42..]].concat(), Flac).0);
    let kept: Vec<_> =
        labels.comments.iter().map(|it| format!("{}={}", it.key, it.value)).collect();
    assert!(kept[..4] == fields && labels.chapters.len() == 1, "{kept:?}");
}

#[test]
fn matroskas_levels_tell_the_track_from_the_disc() {
    let element =
        |id: &[u8], body: &[u8]| [id, &(0x4000 | body.len() as u16).to_be_bytes(), body].concat();
    let tag = |level: u8, simple: &[(&str, &str)]| {
        let simple = simple.iter().flat_map(|(name, value)| {
            let parts =
                [element(b"\x45\xa3", name.as_bytes()), element(b"\x44\x87", value.as_bytes())];
            element(b"\x67\xc8", &parts.concat())
        });
        let targets = element(b"\x63\xc0", &element(b"\x68\xca", &[level]));
        element(b"\x73\x73", &[targets, simple.collect()].concat())
    };
    let tags = [
        tag(60, &[("TOTAL_PARTS", "3")]),
        tag(50, &[("PART_NUMBER", "1"), ("TOTAL_PARTS", "13")]),
        tag(30, &[("PART_NUMBER", "2")]),
    ];
    let file = [matroska([(0, 0x80, vec![0; 80])]), element(b"\x12\x54\xc3\x67", &tags.concat())];
    let labels = labels_of(&file.concat());
    let numbers = ["TRACKNUMBER", "DISCNUMBER"].map(|key| labels.tag(key));
    assert_eq!((numbers, labels.tags.len()), ([Some("2/13"), Some("1/3")], 2));
}

#[test]
fn sizes_of_eight_bits_a_byte_are_found_in_id3_version_4() {
    let title = "x".repeat(299);
    let frames =
        [id3_frame(b"TIT2", format!("\0{title}").as_bytes()), id3_frame(b"TALB", b"\0Live")];
    let tag = [&b"ID3\x04\0\0\0\0\x02\x45"[..], &frames.concat()].concat();
    let labels = labels_of(&[tag, fixture("adts.aac")].concat());
    assert_eq!((labels.tag("TITLE"), labels.tag("ALBUM")), (Some(&title[..]), Some("Live")));
    position(&labels.id3_tag(1.0).0, b"TIT2\0\0\x02\x2c");
}
