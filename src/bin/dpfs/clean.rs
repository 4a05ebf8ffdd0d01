//! One recording, from file to file.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::Arc;

use dpfs::denoise::Settings;
use dpfs::internal::codec;
use dpfs::internal::{Input, Job, Output, Report, Survey, UNSTEADY};

use crate::args::{Bits, Denoise, Format};
use crate::console;
use crate::estimate::Estimate;
use crate::failure::{About, Failure};
use crate::noise;
use crate::output::{self, Consent, Order, Sink, Staged};
use crate::paths::is_standard;
use crate::plan::{Kind, Task};
use crate::reference::Reference;
use crate::source::Source;
use crate::trace::Trace;

pub fn run(
    task: &Task,
    args: &Denoise,
    mut settings: Settings,
    consent: &Consent,
) -> Result<(), Failure> {
    let (files, scratch) = (&args.files, output::scratch_for(&task.output));
    if is_standard(&task.output) && io::stdout().is_terminal() {
        return Err(Failure::of(
            &task.output,
            "standard output is a terminal: pipe it, or name a file",
        ));
    }
    let audio = Staged::new(&task.output)?;
    let mut source = Source::open(&task.input, files.track, &scratch)?;
    let kind = match task.format {
        Format::Is(kind) => kind,
        Format::Same => Kind::same_as(source.info()),
    };
    kind.check_name(&task.output)?;
    if let Kind::Video(_) = kind {
        source.keep_time_with_ffmpeg(&scratch)?;
    }
    let mut is_steady = true;
    if let Some(stretch) = &args.noise {
        let (profile, steady) = noise::learn(&mut source, stretch)?;
        (settings.profile, is_steady) = (Some(profile), steady);
    }
    let reference =
        files.reference.as_deref().map(|path| Reference::open(path, source.info(), &scratch));
    let reference = reference.transpose()?;
    let trace = files.trace.as_deref().map(Staged::new).transpose()?;
    let to_save = settings.profile.as_ref().zip(args.save_profile.as_deref());
    let profile = to_save.map(|(profile, path)| noise::save(profile, path)).transpose()?;
    let extension = |path: &Path| path.extension().map(|it| it.to_ascii_lowercase());
    let order = Order {
        kind,
        depth: files.depth.map(Bits::depth),
        kbps: files.bitrate,
        keeps_codec: matches!(files.format, Some(Format::Same))
            || extension(&task.input) == extension(&task.output),
        recording: source.file(),
        info: source.info(),
    };
    let sink = Sink::new(&audio, &order, &settings)?;

    let survey = Arc::new(survey(&mut source, &settings, files.threads())?);
    let run = Run { args, settings: &settings, survey: &survey, reference: reference.as_ref() };
    let (report, estimate) =
        run.stream(&mut source, sink, trace.as_ref()).map_err(|error| match error {
            Failure::Denoise(error) => Failure::of(&task.input, error),
            about_a_file => about_a_file,
        })?;
    let staged: Vec<_> = [trace, profile, Some(audio)].into_iter().flatten().collect();
    let is_piping = staged.iter().any(|file| is_standard(file.path()));
    output::commit(staged, consent)?;

    // Only now, so that a failure is always one line.
    source.report_warnings();
    let named = settings.keep_hz.iter().chain(&settings.remove_hz);
    for hertz in named.filter(|&&hertz| survey.tone_at(hertz).is_none()) {
        console::warning(
            &task.input,
            format!("no tone was found at {hertz} Hz: see `dpfs inspect`"),
        );
    }
    let seconds = source.info().frames as f64 / f64::from(source.info().rate);
    let places = [
        ("filled", &settings.fill, 2),
        ("spared", &settings.spare, 2),
        ("erased", &settings.erase, 4),
    ];
    for (done, list, numbers) in places {
        for start in list.iter().step_by(numbers).filter(|&&start| start >= seconds) {
            let words =
                format!("nothing was {done} at {start} s: the recording ends at {seconds:.3} s");
            console::warning(&task.input, words);
        }
    }
    let damage = survey.damage_findings(&settings);
    if !settings.repair && !damage.is_empty() {
        let seen: Vec<_> = damage.iter().map(|found| found.text.to_lowercase()).collect();
        console::warning(&task.input, format!("--repair would mend {}", seen.join("; ")));
    }
    if !is_steady {
        console::warning(&task.input, UNSTEADY);
    }
    report.notes.iter().for_each(|note| console::note(&task.output, note));
    report.warnings.iter().for_each(|warning| console::warning(&task.output, warning));
    let print = |line: String| match is_piping {
        true => writeln!(io::stderr(), "{line}").map_err(Failure::Printing),
        false => console::print((line + "\n").as_bytes()),
    };
    match estimate.isnr() {
        Some(isnr) => {
            let name = console::printable(&task.input.to_string_lossy());
            print(format!("{name}: estimated ISNR {isnr:.1} dB"))?
        }
        None if args.estimate => console::warning(&task.input, "no estimate: no noise was found"),
        None => {}
    }
    match reference.as_ref().map(Reference::isnr) {
        Some(Some(isnr)) => print(format!("ISNR {isnr:.2} dB"))?,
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
    args: &'a Denoise,
    settings: &'a Settings,
    survey: &'a Arc<Survey>,
    reference: Option<&'a Reference<'a>>,
}

impl Run<'_> {
    /// Fills the files, and returns what the user should be told of the result.
    fn stream(
        &self,
        source: &mut Source,
        mut sink: Sink,
        trace: Option<&Staged>,
    ) -> Result<(Report, Estimate), Failure> {
        let &codec::Info { rate, channels, frames, .. } = source.info();
        let mut trace =
            trace.map(|staged| (Trace::new(staged.file(), self.args.estimate), staged.path()));
        let progress = console::progress(source.path(), frames);
        progress.tick();

        let threads = self.args.files.threads();
        let job = Job {
            settings: self.settings,
            survey: self.survey.clone(),
            threads,
            diagnostics: trace.is_some(),
            estimate: self.args.estimate,
        };
        let read = |count| {
            let noisy = source.next(count)?;
            let clean =
                self.reference.map(|reference| reference.follow_input(&noisy)).transpose()?;
            Ok::<_, Failure>(Input { noisy, clean })
        };
        let mut estimate = Estimate::default();
        let write = |output: Output| {
            estimate.add(&output);
            if let Some(reference) = self.reference {
                reference.follow_output(&output.audio)?;
            }
            if let Some((trace, path)) = &mut trace {
                trace.add_segment(&output.trace).map_err(codec::Error::Write).about(path)?;
            }
            progress.inc(output.audio.frames() as u64);
            sink.write(&output.audio)
        };
        job.run(rate, channels, read, write)?;
        Ok((sink.finish()?, estimate))
    }
}
