//! Everything that touches files, pipes and the terminal.
//!
//! [`Operands`] splits the command line into a [`Task`] and a [`Document`], turning to `recorded` if it names no
//! task. Results go to an [`Output`], and all else to the [`Console`], often as a [`Message`].

mod console;
mod document;
mod message;
mod operands;
mod output;
mod recorded;
mod task;

pub use console::Console;
pub use document::Document;
pub use message::Message;
pub use operands::{Operands, TaskOperand};
pub use output::{Output, OutputArgs};
pub use task::{Task, TaskPaths};
