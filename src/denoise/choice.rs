//! The settings that are chosen by name.

/// Declares an enum whose variants have names for flags, links and JavaScript.
macro_rules! choice {
    ($(#[$meta:meta])* $kind:literal $type:ident { $($(#[$doc:meta])* $variant:ident = $name:literal,)* }) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $type {
            $($(#[$doc])* $variant,)*
        }

        impl $type {
            /// Every variant.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name that [`str::parse`] reads.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }

        impl std::str::FromStr for $type {
            type Err = super::Error;

            fn from_str(name: &str) -> Result<Self, Self::Err> {
                super::Error::find($kind, name, Self::ALL, Self::name)
            }
        }
    };
}
pub(super) use choice;

choice! {
    /// The DC program that stands for a noisy recording.
    "model" Model {
        /// For real recordings: it finds noise of any colour by itself.
        #[default]
        Studio = "studio",
        /// The paper's model, which assumes white noise.
        Paper = "paper",
    }
}

choice! {
    /// The algorithm that solves the model.
    "method" Method {
        /// Adaptive DPFS, the paper's Algorithm 1.
        #[default]
        Adaptive = "adaptive",
        /// DPFS with a schedule that never freezes.
        Plain = "plain",
        /// Adaptive DPFS with a non-monotone line search, the paper's Algorithm 2.
        LineSearch = "line-search",
        /// The paper's baseline, with an inner solver.
        Fbdc = "fbdc",
    }
}
