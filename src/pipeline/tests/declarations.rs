//! A stage is redone for the settings that it reads, and for no others.

use super::{finish, repairing, troubled, with};
use crate::pipeline::Pipeline;
use crate::pipeline::job::survey;
use crate::settings::rows::{Group, Scale};
use crate::settings::{CHOICES, LISTS, Method, Model, Parameter as P, SWITCHES, Settings};

/// `settings` with each row of the table changed in turn, and the name of that row.
fn variations(settings: &Settings) -> Vec<(&'static str, Settings)> {
    let changed = |name, change: &dyn Fn(&mut Settings)| {
        let mut settings = settings.clone();
        change(&mut settings);
        (name, settings)
    };
    let numbers = P::ALL.iter().map(|&parameter| {
        let spec = parameter.spec();
        let value = match spec.scale {
            Scale::Integer => spec.min + 3.0,
            Scale::Linear => spec.min + 0.83 * (spec.max - spec.min),
            Scale::Log => spec.min * (spec.max / spec.min).powf(0.57),
        };
        (spec.name, with(settings, parameter, value))
    });
    let choices = CHOICES.iter().map(|row| {
        let other = row.options.iter().find(|option| option.name != (row.get)(settings)).unwrap();
        changed(row.name, &|settings| (row.set)(settings, other.name).unwrap())
    });
    let switches = SWITCHES.iter().map(|row| changed(row.name, &|s| (row.set)(s, !(row.get)(s))));
    // As pitches the last values name the hum, and as times a stretch after the end.
    let lists = LISTS.iter().map(|row| {
        let values = match row.name {
            "erase" => vec![2.1, 2.3, 200.0, 900.0],
            "spare" => vec![1.0, 2.2],
            _ => vec![50.0, 50.05],
        };
        changed(row.name, &|s| (row.set)(s, values.clone()))
    });
    let fill = changed("fill", &|settings| settings.fill = vec![1.2, 1.22]);
    numbers.chain(choices).chain(switches).chain(lists).chain([fill]).collect()
}

/// A setting that a stage reads and does not declare would leave the old result in place.
#[test]
fn a_pipeline_that_is_kept_gives_what_a_new_one_gives_after_any_setting() {
    let damaged = troubled(4).1;
    let survey = survey(&damaged, &repairing());
    let solved = |settings: &Settings| {
        let mut pipeline =
            Pipeline::new(damaged.clone(), 0..damaged.frames(), survey.clone(), settings);
        finish(&mut pipeline);
        pipeline
    };
    for (model, method, repair) in [
        (Model::Studio, Method::Adaptive, true),
        (Model::Studio, Method::LineSearch, false),
        (Model::Paper, Method::Fbdc, false),
    ] {
        let mut usual = with(&repairing(), P::Iterations, 2.0);
        (usual.model, usual.method, usual.repair) = (model, method, repair);
        let mut kept = solved(&usual);
        let usual_output = kept.output();
        for (name, settings) in variations(&usual) {
            for (settings, expected) in
                [(&settings, &solved(&settings).output()), (&usual, &usual_output)]
            {
                kept.configure(settings);
                finish(&mut kept);
                assert!(kept.output() == *expected, "{name} in {model:?} by {method:?}");
            }
        }
    }
}

#[test]
fn a_number_that_no_stage_reads_takes_no_step() {
    let usual = Settings::default();
    let mut pipeline = Pipeline::of_whole(troubled(4).1, &usual);
    let mut steps_for = |settings: &Settings| {
        pipeline.configure(&usual);
        finish(&mut pipeline);
        pipeline.configure(settings);
        finish(&mut pipeline)
    };
    for (&parameter, (name, settings)) in P::ALL.iter().zip(variations(&usual)) {
        let is_idle = settings.get(parameter).is_none()
            || matches!(parameter.spec().group, Group::LineSearch | Group::Fbdc | Group::Repair);
        assert!(!is_idle || steps_for(&settings) == 0, "{name}");
    }
    // Beyond 20 dB, the reduction raises the pilot's threshold. Studio alone starts again.
    assert_eq!([19.0, 21.0].map(|db| steps_for(&with(&usual, P::Reduction, db))), [0, 3]);
}
