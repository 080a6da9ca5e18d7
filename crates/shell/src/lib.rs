//! What all the binaries share, so that they behave alike in a shell.
//!
//! [`main`] parses the arguments, runs a command, and turns its [`Failure`] into an [`Exit`] code. Results go to an
//! [`Output`], and all else to the [`Console`], often as a [`Message`]. [`LimitArgs`] holds the process to its time and
//! memory.

mod console;
mod entry;
mod exit;
mod limits;
mod message;
mod output;
mod values;
mod watch;

pub use console::Console;
pub use entry::main;
pub use exit::{Exit, Failure, Result};
pub use limits::{LimitArgs, Supervision};
pub use message::Message;
pub use output::{Output, OutputArgs, Stream};
pub use values::{one_of, seconds};
