//! Light and dark. `assets/palette.css` has every colour, once for pages and figures alike.

pub(crate) const PALETTE: &str = include_str!("../assets/palette.css");

/// The colour scheme.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Theme {
    /// The reader's. A program that knows none, such as a converter to PDF, shows the light one.
    #[default]
    Auto,
    /// Dark on white.
    Light,
    /// Light on black.
    Dark,
}

impl Theme {
    /// The value of CSS's `color-scheme`.
    pub(crate) fn scheme(self) -> &'static str {
        match self {
            Self::Auto => "light dark",
            Self::Light => "light",
            Self::Dark => "dark",
        }
    }

    /// `css` with its colours written out, because librsvg and most other converters know no variables.
    pub(crate) fn resolve(self, css: &str) -> String {
        let coloured = |side: usize| {
            let plain = css.split_whitespace().collect::<Vec<_>>().join(" ");
            colours().fold(plain, |css, (name, values)| css.replace(&format!("var({name})"), values[side]))
        };
        match self {
            Self::Auto => format!("{}\n@media (prefers-color-scheme: dark) {{ {} }}", coloured(0), coloured(1)),
            Self::Light => coloured(0),
            Self::Dark => coloured(1),
        }
    }
}

/// Each `--name: light-dark(LIGHT, DARK);` of the palette.
fn colours() -> impl Iterator<Item = (&'static str, [&'static str; 2])> {
    PALETTE.lines().filter_map(|line| {
        let (name, values) = line.trim().strip_suffix(");")?.split_once(": light-dark(")?;
        Some((name, values.split_once(", ")?.into()))
    })
}
