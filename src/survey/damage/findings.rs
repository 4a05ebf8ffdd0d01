//! The damage as findings.

use crate::settings::Settings;
use crate::survey::{Finding, FindingKind, Survey};

impl Survey {
    /// The damage that was found, and whether `settings` has it mended.
    pub fn damage_findings(&self, settings: &Settings) -> Vec<Finding> {
        let damage = &self.damage;
        let finding = |kind,
                       is_kept: bool,
                       count: &dyn Fn(usize) -> f64,
                       words: &dyn Fn(f64) -> String| {
            let channels: Vec<usize> =
                (0..damage.channels.len()).filter(|&c| count(c) > 0.0).collect();
            let most = channels.iter().map(|&channel| count(channel)).reduce(f64::max)?;
            let text = words(most) + &self.place(&channels);
            let removed = settings.repair && !is_kept;
            Some(Finding { kind, text, level: None, hertz: None, channels, sure: true, removed })
        };
        let clipping = |samples: f64| match 100.0 * samples / damage.frames as f64 {
            ..0.1 => "Clipping in a few peaks".into(),
            percent => format!("Clipping in {percent:.1}% of the samples"),
        };
        let events = |name: &str, many: &str, count: f64| match count / damage.seconds {
            _ if count == 1.0 => format!("A {name}"),
            rate @ 1.0.. => format!("{many}, {rate:.0} a second"),
            rate if rate >= 1.0 / 60.0 => format!("{many}, {:.0} a minute", 60.0 * rate),
            _ => format!("A few {name}s"),
        };
        let tally = |channel: usize| &damage.channels[channel];
        let is_dense = damage.channels.iter().any(|tally| tally.ticks > 0);
        let found = [
            finding(
                FindingKind::Clipping,
                settings.keep_clipping,
                &|c| tally(c).clipped as f64,
                &clipping,
            ),
            finding(
                FindingKind::Clicks,
                settings.keep_clicks,
                &|c| (damage.clicks(c) as u64).max(tally(c).ticks) as f64,
                &|count| events("click", if is_dense { "Crackle" } else { "Clicks" }, count),
            ),
            finding(
                FindingKind::Dropouts,
                settings.keep_dropouts,
                &|c| tally(c).dropouts as f64,
                &|count| events("dropout", "Dropouts", count),
            ),
            finding(
                FindingKind::Plosives,
                settings.keep_plosives,
                &|c| tally(c).plosives as f64,
                &|count| events("plosive", "Plosives", count),
            ),
            finding(
                FindingKind::Interference,
                settings.keep_interference,
                &|c| tally(c).buzzing as f64,
                &|samples| {
                    let percent = (100.0 * samples / damage.frames as f64).ceil();
                    format!("A phone's buzz, {percent}% of the time")
                },
            ),
            finding(FindingKind::Dips, settings.keep_dips, &|c| tally(c).dips as f64, &|count| {
                events("level dip", "Level dips", count)
            }),
        ];
        found.into_iter().flatten().collect()
    }
}
