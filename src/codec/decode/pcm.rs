use crate::codec::{Depth, Error, Result};

/// What the bytes of a sample mean.
#[derive(Clone, Copy, PartialEq)]
pub enum Sample {
    Signed,
    Unsigned,
    Float,
    ALaw,
    MuLaw,
}

/// Uncompressed samples, interleaved.
#[derive(Clone, PartialEq)]
pub struct Pcm {
    sample: Sample,
    width: usize,
    big_endian: bool,
    /// The unused bits above those of a sample.
    headroom: u32,
    /// The WAV channel bit of each channel, if the file has its own order.
    speakers: Vec<u32>,
}

impl Pcm {
    /// Samples of `width` bytes.
    pub fn new(sample: Sample, width: usize, big_endian: bool) -> Result<Self> {
        match (sample, width) {
            (Sample::Signed | Sample::Unsigned, 1..=8)
            | (Sample::Float, 4 | 8)
            | (Sample::ALaw | Sample::MuLaw, 1) => {
                Ok(Self { sample, width, big_endian, headroom: 0, speakers: Vec::new() })
            }
            _ => Err(Error::Damaged("its number of bits in a sample is absurd")),
        }
    }

    /// Makes the channels, which feed `speakers`, come out in WAV's order.
    pub fn sort_by(&mut self, speakers: Vec<u32>) {
        self.speakers = speakers;
    }

    /// Takes the samples from the lowest `bits` of their bytes.
    pub fn use_low_bits(&mut self, bits: usize) {
        self.headroom = (8 * self.width - bits) as u32;
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn depth(&self) -> Depth {
        Depth::holding(8 * self.width - self.headroom as usize)
    }

    pub fn decode(&self, bytes: &[u8], planes: &mut [Vec<f32>]) {
        match (self.sample, self.width) {
            (Sample::ALaw, _) => spread(bytes, planes, |[byte]| a_law(byte)),
            (Sample::MuLaw, _) => spread(bytes, planes, |[byte]| mu_law(byte)),
            (Sample::Float, 4) => self.spread(bytes, planes, f32::from_le_bytes),
            (Sample::Float, _) => self.spread(bytes, planes, |b| f64::from_le_bytes(b) as f32),
            (_, 1) => self.spread_integers::<1>(bytes, planes),
            (_, 2) => self.spread_integers::<2>(bytes, planes),
            (_, 3) => self.spread_integers::<3>(bytes, planes),
            (_, 4) => self.spread_integers::<4>(bytes, planes),
            (_, 5) => self.spread_integers::<5>(bytes, planes),
            (_, 6) => self.spread_integers::<6>(bytes, planes),
            (_, 7) => self.spread_integers::<7>(bytes, planes),
            (_, _) => self.spread_integers::<8>(bytes, planes),
        }
        if !self.speakers.is_sorted() {
            let mut sorted: Vec<_> =
                self.speakers.iter().zip(planes.iter_mut().map(std::mem::take)).collect();
            sorted.sort_by_key(|(speaker, _)| *speaker);
            planes.iter_mut().zip(sorted).for_each(|(plane, (_, samples))| *plane = samples);
        }
    }

    /// With the used bits at the top, full scale is the same for every width.
    fn spread_integers<const N: usize>(&self, bytes: &[u8], planes: &mut [Vec<f32>]) {
        let offset = if self.sample == Sample::Unsigned { i32::MIN } else { 0 };
        self.spread(bytes, planes, |sample: [u8; N]| {
            let kept = N.min(4);
            let mut top = [0; 4];
            top[4 - kept..].copy_from_slice(&sample[N - kept..]);
            ((i32::from_le_bytes(top) << self.headroom) ^ offset) as f32 / -(i32::MIN as f32)
        });
    }

    fn spread<const N: usize>(
        &self,
        bytes: &[u8],
        planes: &mut [Vec<f32>],
        from_little_endian: impl Fn([u8; N]) -> f32,
    ) {
        if self.big_endian {
            spread(bytes, planes, |mut sample: [u8; N]| {
                sample.reverse();
                from_little_endian(sample)
            });
        } else {
            spread(bytes, planes, from_little_endian);
        }
    }
}

/// Converts and de-interleaves. Mono and stereo have strides known to the compiler, and vectorise.
fn spread<const N: usize>(bytes: &[u8], planes: &mut [Vec<f32>], value: impl Fn([u8; N]) -> f32) {
    let (samples, _) = bytes.as_chunks::<N>();
    let channels = planes.len();
    planes.iter_mut().for_each(|plane| plane.resize(samples.len() / channels, 0.0));
    match planes {
        [mono] => mono.iter_mut().zip(samples).for_each(|(out, sample)| *out = value(*sample)),
        [left, right] => {
            for ((left, right), [a, b]) in left.iter_mut().zip(right).zip(samples.as_chunks().0) {
                (*left, *right) = (value(*a), value(*b));
            }
        }
        _ => {
            for (channel, plane) in planes.iter_mut().enumerate() {
                for (out, frame) in plane.iter_mut().zip(samples.chunks_exact(channels)) {
                    *out = value(frame[channel]);
                }
            }
        }
    }
}

/// ITU-T G.711, table 1.
fn a_law(byte: u8) -> f32 {
    let code = i32::from(byte ^ 0x55);
    let step = (code & 15) << 4 | 8;
    let size = match code >> 4 & 7 {
        0 => step,
        segment => (step + 0x100) << (segment - 1),
    };
    (if code & 0x80 == 0 { -size } else { size }) as f32 / 32768.0
}

/// ITU-T G.711, table 2.
fn mu_law(byte: u8) -> f32 {
    let code = i32::from(!byte);
    let size = ((((code & 15) << 3) + 0x84) << (code >> 4 & 7)) - 0x84;
    (if code & 0x80 == 0 { size } else { -size }) as f32 / 32768.0
}
