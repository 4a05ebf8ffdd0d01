use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use dpfs::denoise::{Clip, Noise};
use dpfs::internal::codec::{Container, Depth, Info, Reader, Writer};
use tempfile::TempDir;

pub const DPFS: &str = env!("CARGO_BIN_EXE_dpfs");
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A folder that holds `clean.wav` and `noisy.wav`: a second of noise alone, then notes.
pub struct Folder(pub TempDir);

impl Folder {
    pub fn new() -> Self {
        Self::with_seconds(3)
    }

    pub fn with_seconds(seconds: usize) -> Self {
        let folder = Self(TempDir::new().unwrap());
        let note =
            |n: usize| if n > 8000 && n % 4000 < 2500 { 0.3 * (n as f32 * 0.3).sin() } else { 0.0 };
        let clean = Clip::new((0..8000 * seconds).map(note).collect(), 1, 8000).unwrap();
        folder.save("noisy.wav", &Noise::White.added_to(&clean, 0.02, 1).unwrap());
        folder.save("clean.wav", &clean);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn copy(&self, fixture: &str, name: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::copy(Path::new(ROOT).join("tests/formats").join(fixture), self.path(name)).unwrap();
    }

    pub fn save(&self, name: &str, clip: &Clip) {
        let (rate, channels, frames) = (clip.rate(), clip.channels(), clip.frames() as u64);
        let info = Info {
            rate,
            channels,
            frames,
            depth: None,
            labels: Default::default(),
            origin: Default::default(),
        };
        let file = File::create(self.path(name)).unwrap();
        let mut writer = Writer::new(file, &info, Container::Wav, Depth::Float32).unwrap();
        writer.write(clip).unwrap();
        writer.finish().unwrap();
    }

    pub fn open(&self, name: &str) -> Reader {
        Reader::open(File::open(self.path(name)).unwrap()).unwrap()
    }

    pub fn load(&self, name: &str) -> Clip {
        self.open(name).read(0..u64::MAX).unwrap()
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The name and the content of everything in the folder.
    pub fn contents(&self) -> Vec<(PathBuf, Option<Vec<u8>>)> {
        let mut paths: Vec<_> = fs::read_dir(&self.0).unwrap().map(|e| e.unwrap().path()).collect();
        paths.sort();
        paths.into_iter().map(|path| (path.clone(), fs::read(path).ok())).collect()
    }

    /// With nothing on the PATH, since all that is tested here must work without ffmpeg.
    pub fn dpfs(&self, args: &str) -> Command {
        let mut command = Command::new(DPFS);
        command.current_dir(&self.0).env("PATH", self.path("no-programs"));
        command.args(args.split(' '));
        command
    }

    pub fn command(&self, args: &str) -> Command {
        self.dpfs(&format!("denoise {args}"))
    }

    /// Returns the warnings.
    pub fn warn(&self, args: &str) -> String {
        let Output { status, stderr, .. } = self.command(args).output().unwrap();
        let warnings = text(stderr);
        assert!(status.success(), "{args}: {warnings}");
        warnings
    }

    /// The names in one of its folders, in order.
    pub fn names(&self, folder: &str) -> String {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names.join(" ")
    }

    /// Returns standard output. Off a terminal, nothing goes to standard error.
    pub fn succeed(&self, args: &str) -> String {
        let Output { status, stdout, stderr } = self.command(args).output().unwrap();
        assert_eq!((status.code(), text(stderr).as_str()), (Some(0), ""), "{args}");
        text(stdout)
    }

    /// A refusal is one line that names the cause, and changes no file.
    pub fn refuse(&self, mut command: Command, code: i32, cause: &str) {
        let before = self.contents();
        let Output { status, stderr, .. } = command.output().unwrap();
        let message = text(stderr);
        assert_eq!(status.code(), Some(code), "{command:?}");
        assert!(message.lines().count() == 1 && message.contains(cause), "{command:?}: {message}");
        assert!(self.contents() == before, "{command:?} changed the folder");
    }
}

pub fn text(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap()
}
