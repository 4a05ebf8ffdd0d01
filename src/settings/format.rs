//! [`Settings`] as a flat map. Only what was set is written, and an unknown key is an error.

use serde::de::{Error as _, MapAccess, Visitor};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{CHOICES, Error, LISTS, Parameter, SWITCHES, Settings};

/// These are written even where they are the default.
const ALWAYS_WRITTEN: [&str; 2] = ["model", "method"];

impl Serialize for Settings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for choice in CHOICES {
            let chosen = (choice.get)(self);
            if chosen != choice.options[0].name || ALWAYS_WRITTEN.contains(&choice.name) {
                map.serialize_entry(choice.name, chosen)?;
            }
        }
        for switch in SWITCHES.iter().filter(|switch| (switch.get)(self)) {
            map.serialize_entry(switch.name, &true)?;
        }
        for list in LISTS.iter().filter(|list| !(list.get)(self).is_empty()) {
            map.serialize_entry(list.name, (list.get)(self))?;
        }
        for &parameter in Parameter::ALL {
            if let Some(value) = self.given(parameter) {
                map.serialize_entry(parameter.spec().name, &value)?;
            }
        }
        if let Some(profile) = &self.profile {
            map.serialize_entry("profile", profile)?;
        }
        map.end()
    }
}

impl<'de> Deserialize<'de> for Settings {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(FlatMap)
    }
}

struct FlatMap;

impl<'de> Visitor<'de> for FlatMap {
    type Value = Settings;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("an object of settings")
    }

    fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<Settings, M::Error> {
        let mut settings = Settings::default();
        while let Some(key) = map.next_key::<String>()? {
            read_value(&key, &mut map, &mut settings)?;
        }
        settings.check_places().map_err(M::Error::custom)?;
        Ok(settings)
    }
}

/// A null, or JavaScript's `undefined`, stands for the default.
fn read_value<'de, M: MapAccess<'de>>(
    key: &str,
    map: &mut M,
    settings: &mut Settings,
) -> Result<(), M::Error> {
    let must_be = |kind| move |_| M::Error::custom(format!("{key} must be {kind}"));
    let refused = |error: Error| M::Error::custom(error);
    if key == "profile" {
        settings.profile = map.next_value()?;
    } else if let Some(choice) = CHOICES.iter().find(|choice| choice.name == key) {
        let name = map.next_value::<Option<String>>()?;
        (choice.set)(settings, name.as_deref().unwrap_or(choice.options[0].name))
            .map_err(refused)?;
    } else if let Some(switch) = SWITCHES.iter().find(|switch| switch.name == key) {
        let on = map.next_value::<Option<bool>>().map_err(must_be("true or false"))?;
        (switch.set)(settings, on.unwrap_or(false));
    } else if let Some(list) = LISTS.iter().find(|list| list.name == key) {
        let values = map.next_value::<Option<Vec<f64>>>().map(Option::unwrap_or_default).ok();
        let values = values.filter(|values| values.iter().all(|&value| list.admits(value)));
        let refusal = || M::Error::custom(format!("{key} must be a list of positive numbers"));
        (list.set)(settings, values.ok_or_else(refusal)?);
    } else {
        let parameter = key.parse().map_err(refused)?;
        if let Some(value) = map.next_value::<Option<f64>>().map_err(must_be("a number"))? {
            settings.set(parameter, value).map_err(refused)?;
        }
    }
    Ok(())
}
