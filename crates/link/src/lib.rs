//! What passes between two networked agents, with no I/O.
//!
//! The middleware carries [`Frame`]s, and loses those that are under way when a link drops. A [`Channel`] makes of
//! them an ordered stream of [`Item`]s in which nothing is lost or repeated: it numbers the bytes, and keeps them until
//! they are acknowledged. Frames are short, so that a long message on a slow link still shows that its sender lives.

mod channel;
mod frame;
mod item;

pub use channel::{Channel, Overhead};
pub use frame::{Frame, Hello, LONGEST_FRAME, PROTOCOL, Segment, Token};
pub use item::{Item, LONGEST_MESSAGE};

/// Why bytes were rejected.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// They make no sense.
    #[error("a malformed message")]
    Malformed,
    /// They are over a limit, or announce something that is.
    #[error("a message over the limit of {} KiB", .0 >> 10)]
    TooLong(usize),
}
