//! Refusing what no browser could show.

/// The document is past one of the limits of a picture.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the picture would have {found} {what}, which is over the limit of {most}")]
pub struct TooLarge {
    what: &'static str,
    found: usize,
    most: usize,
}

pub(crate) fn at_most(most: usize, what: &'static str, found: usize) -> Result<(), TooLarge> {
    if found > most { Err(TooLarge { what, found, most }) } else { Ok(()) }
}
