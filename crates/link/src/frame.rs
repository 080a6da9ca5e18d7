//! The unit that the middleware carries.

use serde::{Deserialize, Serialize};

use crate::Error;

/// The version of everything that agents send. It goes up with any change to a frame, a message or their order.
pub const PROTOCOL: u32 = 1;

/// The most bytes in a frame.
pub const LONGEST_FRAME: usize = 64 << 10;

/// A random number that an agent gives to one peer, who puts it on every segment in return.
///
/// It tells the recipient who sent a segment, and that the sender has heard this very process.
pub type Token = [u8; 8];

/// An agent's first word.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Hello {
    /// The sender.
    pub name: String,
    /// The names in its team file, sorted.
    pub team: Vec<String>,
    /// The milliseconds after which it gives up a silent peer.
    pub timeout: u32,
    /// Absent if the hello is only to show what differs.
    pub token: Option<Token>,
}

/// A piece of the stream from one agent to another. An empty one is an acknowledgement or a sign of life.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Segment {
    /// The one that the recipient gave to the sender.
    pub token: Token,
    /// The position of `bytes` in the stream.
    pub offset: u64,
    /// How much of the opposite stream the sender has.
    pub received: u64,
    /// Whether the sender has missed what comes next in the opposite stream.
    pub has_missed: bool,
    /// The piece.
    pub bytes: Vec<u8>,
}

/// One publication.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Frame {
    /// A hello of our protocol.
    Hello(Hello),
    /// A hello of another. In every version a hello starts with a zero, the version and the name.
    Foreign {
        /// Its version.
        protocol: u32,
        /// Its sender.
        name: String,
    },
    /// A piece of a stream.
    Segment(Segment),
}

const HELLO: u8 = 0;
const SEGMENT: u8 = 1;

impl Frame {
    /// Its bytes.
    pub fn encode(&self) -> Vec<u8> {
        let encoded = match self {
            Self::Hello(hello) => postcard::to_stdvec(&(HELLO, PROTOCOL, hello)),
            Self::Foreign { protocol, name } => postcard::to_stdvec(&(HELLO, protocol, name)),
            Self::Segment(segment) => postcard::to_stdvec(&(SEGMENT, segment)),
        };
        encoded.expect("frames hold only lists, text and numbers")
    }

    /// The frame that is just these bytes.
    pub fn decode(bytes: &[u8]) -> Result<Self, Error> {
        if bytes.len() > LONGEST_FRAME {
            return Err(Error::TooLong(LONGEST_FRAME));
        }
        match take(bytes)? {
            (SEGMENT, rest) => whole(rest).map(Self::Segment),
            (HELLO, rest) => match take(rest)? {
                (PROTOCOL, rest) => whole(rest).map(Self::Hello),
                (protocol, rest) => Ok(Self::Foreign { protocol, name: take(rest)?.0 }),
            },
            _ => Err(Error::Malformed),
        }
    }
}

/// A value, and the bytes after it.
pub(crate) fn take<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<(T, &'a [u8]), Error> {
    postcard::take_from_bytes(bytes).map_err(|_| Error::Malformed)
}

/// The value that is just these bytes.
pub(crate) fn whole<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<T, Error> {
    take(bytes).and_then(|(value, rest)| rest.is_empty().then_some(value).ok_or(Error::Malformed))
}
