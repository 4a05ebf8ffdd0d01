//! The flags that are generated from the denoiser's tables.

use clap::builder::PossibleValue;
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use dpfs::denoise::{Model, Parameter, Settings};
use dpfs::internal::{CHOICES, Choice, Group, LISTS, List, Preset, SWITCHES, Scale, Spec, Switch};

use super::places::{ERASE, SPARE, boxes, stretches};
use super::quantity::{in_unit, list_in_unit};

#[derive(Default)]
pub struct SettingFlags {
    pub settings: Settings,
    /// A line for each flag that the chosen model or method ignores.
    pub idle: Vec<String>,
}

impl Args for SettingFlags {
    fn augment_args(command: Command) -> Command {
        command
            .args(CHOICES.iter().map(choice_flag))
            .args(SWITCHES.iter().map(switch_flag))
            .args(LISTS.iter().map(list_flag))
            .args(Parameter::ALL.iter().map(|&parameter| number_flag(Spec::of(parameter))))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for SettingFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self::default();
        flags.update_from_arg_matches(matches).map(|()| flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for choice in CHOICES {
            let Some(name) = matches.get_one::<String>(choice.name) else { continue };
            (choice.set)(&mut self.settings, &name.to_lowercase())
                .map_err(|error| clap::Error::raw(ErrorKind::ValueValidation, error))?;
        }
        for switch in SWITCHES {
            (switch.set)(&mut self.settings, matches.get_flag(switch.name));
        }
        for list in LISTS {
            let values = matches.get_many::<Vec<f64>>(list.name).unwrap_or_default();
            (list.set)(&mut self.settings, values.flatten().copied().collect());
        }
        for &parameter in Parameter::ALL {
            let spec = Spec::of(parameter);
            let Some(&value) = matches.get_one(spec.name) else { continue };
            let flag = format!("--{}", kebab_case(spec.name));
            self.settings.set(parameter, value).map_err(|error| {
                let message = error.to_string().replacen(spec.name, &flag, 1);
                clap::Error::raw(ErrorKind::ValueValidation, message)
            })?;
            let Settings { model, method, .. } = self.settings;
            if spec.preset(model) == Preset::Unused {
                self.idle.push(format!("{flag} has no effect with --model {}", model.name()));
            } else if !spec.group.steers(method) {
                self.idle.push(format!("{flag} has no effect with --method {}", method.name()));
            }
        }
        Ok(())
    }
}

fn choice_flag(choice: &Choice) -> Arg {
    let options =
        choice.options.iter().map(|option| PossibleValue::new(option.name).help(option.help));
    Arg::new(choice.name)
        .long(kebab_case(choice.name))
        .value_name(choice.name.to_uppercase())
        .value_parser(options.collect::<Vec<_>>())
        .default_value(choice.options[0].name)
        .help(choice.help)
        .help_heading(heading(choice.group))
}

fn switch_flag(switch: &Switch) -> Arg {
    Arg::new(switch.name)
        .long(kebab_case(switch.name))
        .action(ArgAction::SetTrue)
        .help(switch.help)
        .help_heading(heading(switch.group))
}

fn list_flag(list: &'static List) -> Arg {
    let flag = Arg::new(list.name)
        .long(kebab_case(list.name))
        .action(ArgAction::Append)
        .help_heading(heading(list.group));
    match list.name {
        "spare" => return flag.value_name(SPARE.0).help(SPARE.1).value_parser(stretches),
        "erase" => return flag.value_name(ERASE.0).help(ERASE.1).value_parser(boxes),
        _ => {}
    }
    let numbers = |text: &str| {
        let values = list_in_unit(list.unit, text);
        let values = values.filter(|values| values.iter().all(|&value| list.admits(value)));
        values.ok_or(match list.unit {
            "s" => "give times in seconds, as in 0,0.05",
            _ => "give positive numbers, as in 50.2,440",
        })
    };
    flag.value_name(format!("{},…", list.unit.to_uppercase())).value_parser(numbers).help(list.help)
}

fn number_flag(spec: &Spec) -> Arg {
    let defaults = Model::ALL.iter().map(|&model| match spec.preset(model) {
        Preset::Unused => format!("{}: unused", model.name()),
        Preset::Auto(word) => format!("{}: {word}", model.name()),
        Preset::Is(value) => format!("{}: {value}", model.name()),
    });
    let defaults = defaults.collect::<Vec<_>>().join(", ");
    let value_name = match spec.symbol {
        _ if spec.scale == Scale::Integer => "N",
        "dB" => "DB",
        "" => "VALUE",
        symbol => symbol,
    };
    Arg::new(spec.name)
        .long(kebab_case(spec.name))
        .value_name(value_name)
        .value_parser(number(spec.symbol))
        .allow_hyphen_values(true)
        .help(format!("{} [{} to {}; {defaults}]", spec.help, spec.min, spec.max))
        .help_heading(heading(spec.group))
}

/// Reads a number, with or without the unit that is called `symbol`.
pub fn number(symbol: &'static str) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        in_unit(symbol, text).ok_or_else(|| match symbol {
            "dB" | "LUFS" | "ms" | "s" => format!("give a number, as in 12 or 12.5{symbol}"),
            _ => "give a number, as in 0.5 or 1000".into(),
        })
    }
}

fn heading(group: Group) -> Option<&'static str> {
    match group {
        Group::Main => None,
        Group::Publish => Some("Publishing"),
        Group::Findings => Some("Findings, as `dpfs inspect` lists them"),
        Group::Repair => Some("Repair"),
        Group::Model => Some("Model"),
        Group::Run => Some("Solver"),
        Group::Schedule => Some("Step sizes"),
        Group::LineSearch => Some("Line search"),
        Group::Fbdc => Some("FBDC"),
    }
}

fn kebab_case(name: &str) -> String {
    let word_break = |c: char| c.is_ascii_uppercase().then_some('-');
    name.chars().flat_map(|c| word_break(c).into_iter().chain(c.to_lowercase())).collect()
}
