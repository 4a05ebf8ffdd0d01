//! Studio's solver, started at the recording itself.

use dpfs::denoise::{Denoiser, Parameter, Settings, StartPoint, denoise};
use dpfs::solver::Status;

use crate::measures::{difference, likeness};
use crate::signals::{RATE, hissing, voice};

#[test]
fn from_the_recording_it_climbs_from_0_db_to_the_limit_that_the_pilot_leads_to() {
    let clean = voice(RATE, 3.0);
    let (noisy, mut settings) = (hissing(&clean), Settings::default());
    let limit =
        denoise(&noisy, &settings.clone().with(Parameter::Iterations, 300.0).unwrap()).unwrap();
    settings.start = StartPoint::Recording;
    let mut run = Denoiser::new(&noisy, &settings).unwrap().with_reference(&clean).unwrap();
    assert!(run.progress().isnr.unwrap().abs() < 1e-3);
    let gains: Vec<f64> = run.by_ref().map(|step| step.isnr.unwrap()).collect();
    assert_eq!(run.status(), Some(Status::Converged));
    assert!(gains[..8].is_sorted() && gains[0] < gains[gains.len() - 1] / 3.0, "{gains:?}");
    let removed = [&limit, &run.output()].map(|result| difference(&noisy, result));
    assert!(likeness(&removed[0], &removed[1]) > 40.0);
}
