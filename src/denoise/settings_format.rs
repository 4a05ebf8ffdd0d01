//! [`Settings`] as a flat map. Only what was set is written, and an unknown key is an error.

use serde::de::{Error as _, MapAccess, Visitor};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Parameter, Settings};

impl Serialize for Settings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("model", self.model.name())?;
        map.serialize_entry("method", self.method.name())?;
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
            match key.as_str() {
                "model" => settings.model = next_choice(&mut map)?,
                "method" => settings.method = next_choice(&mut map)?,
                "profile" => settings.profile = map.next_value()?,
                name => {
                    let parameter = name.parse().map_err(M::Error::custom)?;
                    let value = map.next_value::<Option<f64>>();
                    let not_a_number = |_| M::Error::custom(format!("{name} must be a number"));
                    if let Some(value) = value.map_err(not_a_number)? {
                        settings.set(parameter, value).map_err(M::Error::custom)?;
                    }
                }
            }
        }
        Ok(settings)
    }
}

/// Reads a name. A null, or JavaScript's `undefined`, stands for the default.
fn next_choice<'de, M, T>(map: &mut M) -> Result<T, M::Error>
where
    M: MapAccess<'de>,
    T: Default + std::str::FromStr<Err = super::Error>,
{
    let name = map.next_value::<Option<String>>()?;
    name.map_or(Ok(T::default()), |name| name.parse().map_err(M::Error::custom))
}
