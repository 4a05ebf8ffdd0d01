//! The macro that makes types and rows of the [table](super::table).

macro_rules! table {
    (
        choices {$(
            $choice:ident: $type:ident $c_name:literal, $c_label:literal, $c_group:expr, $c_help:literal {
                $($option:ident $o_name:literal, $o_label:literal, $o_help:literal;)*
            }
        )*}
        switches {$(
            $switch:ident $s_name:literal, $s_label:literal, $s_group:expr, $s_help:literal;
        )*}
        lists {$(
            $list:ident $l_name:literal, $l_unit:literal, $l_group:expr, $l_help:literal;
        )*}
        numbers {$(
            $number:ident $name:literal, $label:literal, $symbol:literal,
            $group:expr, $scale:ident $min:literal..=$max:literal,
            studio: $studio:expr, paper: $paper:expr,
            $help:literal;
        )*}
    ) => {
        /// How to denoise. A parameter that has not been set follows the model's default.
        ///
        /// With serde it is a flat map, such as `{"model": "paper", "r1": 8}`.
        #[derive(Debug, Clone, Default, PartialEq)]
        #[non_exhaustive]
        pub struct Settings {
            $(#[doc = $c_help] pub $choice: $type,)*
            $(#[doc = $s_help] pub $switch: bool,)*
            $(#[doc = $l_help] pub $list: Vec<f64>,)*
            /// The noise, in place of the estimate. [`Parameter::NoiseLevel`] overrides it, and the
            /// paper's model takes only its RMS.
            pub profile: Option<$crate::settings::NoiseProfile>,
            /// A stronger model of speech, which is used beside the built-in one. Serde leaves it out.
            pub voice_model: Option<$crate::settings::VoiceModel>,
            pub(super) given: $crate::settings::values::Given,
        }

        $(
            #[doc = $c_help]
            #[derive(Debug, Clone, Copy, PartialEq, Eq)]
            #[non_exhaustive]
            pub enum $type {
                $(#[doc = $o_help] $option,)*
            }

            impl $type {
                /// Every variant. The first is the default.
                pub const ALL: &[Self] = &[$(Self::$option),*];

                /// The name that [`str::parse`] reads.
                pub fn name(self) -> &'static str {
                    [$($o_name),*][self as usize]
                }
            }

            impl Default for $type {
                fn default() -> Self {
                    Self::ALL[0]
                }
            }

            impl std::str::FromStr for $type {
                type Err = $crate::settings::Error;

                fn from_str(name: &str) -> Result<Self, Self::Err> {
                    Self::Err::find($c_name, name, Self::ALL, Self::name)
                }
            }
        )*

        /// Every choice.
        pub const CHOICES: &[Choice] = &[$(Choice {
            name: $c_name, label: $c_label, help: $c_help, group: $c_group,
            options: &[$(Alternative { name: $o_name, label: $o_label, help: $o_help }),*],
            get: |settings| settings.$choice.name(),
            set: |settings, name| name.parse().map(|option| settings.$choice = option),
        }),*];

        /// Every switch.
        pub const SWITCHES: &[Switch] = &[$(Switch {
            name: $s_name, label: $s_label, help: $s_help, group: $s_group,
            get: |settings| settings.$switch,
            set: |settings, on| settings.$switch = on,
        }),*];

        /// Every list of numbers.
        pub const LISTS: &[List] = &[$(List {
            name: $l_name, unit: $l_unit, help: $l_help, group: $l_group,
            get: |settings| &settings.$list,
            set: |settings, values| settings.$list = values,
        }),*];

        /// A numeric setting.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Parameter {
            $(#[doc = concat!($help, " From ", $min, " to ", $max, ".")] $number,)*
        }

        impl Parameter {
            /// Every parameter.
            pub const ALL: &[Self] = &[$(Self::$number),*];

            /// The parameter's row of the table.
            pub(crate) fn spec(self) -> &'static Spec {
                const TABLE: &[Spec] = &[$(Spec {
                    name: $name, label: $label, symbol: $symbol, help: $help, group: $group,
                    min: $min as f64, max: $max as f64, scale: $scale,
                    studio: $studio, paper: $paper,
                }),*];
                &TABLE[self as usize]
            }
        }

        /// The table as TypeScript types.
        #[allow(dead_code, reason = "only wasm-bindgen's generated code reads it")]
        pub(crate) const TYPESCRIPT: &str = concat!(
            $("export type ", stringify!($type), " =", $(" | \"", $o_name, "\"",)* ";\n",)*
            "export interface ChoiceSettings {\n",
            $("  /** ", $c_help, " */\n  ", $c_name, "?: ", stringify!($type), ";\n",)*
            "}\nexport interface SwitchSettings {\n",
            $("  /** ", $s_help, " */\n  ", $s_name, "?: boolean;\n",)*
            "}\nexport interface ListSettings {\n",
            $("  /** ", $l_help, " */\n  ", $l_name, "?: number[];\n",)*
            "}\nexport interface NumericSettings {\n",
            $("  /** ", $help, " From ", $min, " to ", $max, ". */\n  ", $name, "?: number;\n",)*
            "}\n",
        );
    };
}
pub(super) use table;
