//! One recording, from file to file.

use std::io::{self, BufWriter, Write};
use std::sync::Arc;

use dpfs::denoise::Settings;
use dpfs::internal::codec::{self, Depth, Writer};
use dpfs::internal::{Input, Job, Output, Survey, UNSTEADY};

use crate::args::{Bits, Denoise};
use crate::batch::Task;
use crate::console;
use crate::failure::{About, Failure};
use crate::headroom::Spool;
use crate::noise;
use crate::reference::Reference;
use crate::source::Source;
use crate::staged::{self, Staged};
use crate::trace::Trace;

const WRITE_BUFFER: usize = 256 << 10;

pub fn run(task: &Task, args: &Denoise, mut settings: Settings) -> Result<(), Failure> {
    let mut source = Source::open(&task.input)?;
    let mut is_steady = true;
    if let Some(stretch) = args.noise {
        let (profile, steady) = noise::learn(&mut source, stretch)?;
        (settings.profile, is_steady) = (Some(profile), steady);
    }
    let reference = args.reference.as_deref().map(|path| Reference::open(path, source.info()));
    let reference = reference.transpose()?;
    let audio = Staged::new(&task.output)?;
    let trace = args.trace.as_deref().map(Staged::new).transpose()?;
    let to_save = settings.profile.as_ref().zip(args.save_profile.as_deref());
    let profile = to_save.map(|(profile, path)| noise::save(profile, path)).transpose()?;

    let survey = Arc::new(survey(&mut source, &settings, args.threads())?);
    let run =
        Run { task, args, settings: &settings, survey: &survey, reference: reference.as_ref() };
    let (clipped, turned_down) =
        run.stream(&mut source, &audio, trace.as_ref()).map_err(|error| match error {
            Failure::Denoise(error) => Failure::of(&task.input, error),
            about_a_file => about_a_file,
        })?;
    staged::commit([trace, profile, Some(audio)].into_iter().flatten().collect())?;

    // Only now, so that a failure is always one line.
    source.report_warnings();
    let named = settings.keep_hz.iter().chain(&settings.remove_hz);
    for hertz in named.filter(|&&hertz| survey.tone_at(hertz).is_none()) {
        console::warning(
            &task.input,
            format!("no tone was found at {hertz} Hz: see `dpfs inspect`"),
        );
    }
    let damage = survey.damage_findings(&settings);
    if !settings.repair && !damage.is_empty() {
        let seen: Vec<_> = damage.iter().map(|found| found.text.to_lowercase()).collect();
        console::warning(&task.input, format!("--repair would mend {}", seen.join("; ")));
    }
    if let Some(decibels) = turned_down {
        let reason = "so that the restored peaks fit. A float WAV keeps the level";
        console::warning(&task.output, format!("turned down by {decibels:.1} dB, {reason}"));
    }
    if !is_steady {
        console::warning(&task.input, UNSTEADY);
    }
    if clipped > 0 {
        let advice = "to keep them, save as WAV with --depth float";
        console::warning(&task.output, format!("{clipped} samples were clipped: {advice}"));
    }
    match reference.as_ref().map(Reference::isnr) {
        Some(Some(isnr)) => drop(writeln!(io::stdout(), "ISNR {isnr:.2} dB")),
        Some(None) => {
            console::warning(&task.input, "no ISNR: it or its result equals the reference")
        }
        None => {}
    }
    Ok(())
}

/// Without repair it still looks for damage, to mention it.
fn survey(source: &mut Source, settings: &Settings, threads: usize) -> Result<Survey, Failure> {
    if !Survey::is_needed(settings) && !settings.repair {
        return Ok(Survey::default());
    }
    Ok(Survey::on_threads(&source.excerpts()?, settings, threads))
}

struct Run<'a> {
    task: &'a Task,
    args: &'a Denoise,
    settings: &'a Settings,
    survey: &'a Arc<Survey>,
    reference: Option<&'a Reference<'a>>,
}

impl Run<'_> {
    /// Fills the files, and returns how many samples were clipped, and by how many decibels all were
    /// turned down.
    fn stream(
        &self,
        source: &mut Source,
        audio: &Staged,
        trace: Option<&Staged>,
    ) -> Result<(u64, Option<f32>), Failure> {
        let info = source.info().clone();
        let container = self.task.format;
        let depth = self.args.depth.map_or(container.default_depth(&info), Bits::depth);
        let sink = BufWriter::with_capacity(WRITE_BUFFER, audio.file());
        let mut writer = Writer::new(sink, &info, container, depth).about(audio.path())?;
        let may_overflow = self.settings.repair && depth != Depth::Float32;
        let spool = may_overflow.then(|| Spool::beside(audio.path()));
        let mut spool = spool.transpose().about(audio.path())?;
        let mut trace = trace.map(|staged| (Trace::new(staged.file()), staged.path()));
        let progress = console::progress(&self.task.input, info.frames);
        progress.tick();

        let threads = self.args.threads();
        let job = Job {
            settings: self.settings,
            survey: self.survey.clone(),
            threads,
            diagnostics: trace.is_some(),
            estimate: false,
        };
        let read = |count| {
            let noisy = source.next(count)?;
            let clean =
                self.reference.map(|reference| reference.follow_input(&noisy)).transpose()?;
            Ok::<_, Failure>(Input { noisy, clean })
        };
        let write = |output: Output| {
            if let Some(reference) = self.reference {
                reference.follow_output(&output.audio)?;
            }
            if let Some((trace, path)) = &mut trace {
                trace.add_segment(&output.trace).map_err(codec::Error::Write).about(path)?;
            }
            progress.inc(output.audio.frames() as u64);
            match &mut spool {
                Some(spool) => spool.push(&output.audio).about(audio.path()),
                None => writer.write(&output.audio).about(audio.path()),
            }
        };
        job.run(info.rate, info.channels, read, write)?;
        let drained = spool.map(|spool| spool.drain(&mut writer, info.channels, info.rate));
        let turned_down = drained.transpose().about(audio.path())?.flatten();
        Ok((writer.finish().about(audio.path())?, turned_down))
    }
}
