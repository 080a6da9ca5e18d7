//! Reading tasks and documents.
//!
//! [`Operands`] splits the command line into a [`Task`] and a [`Document`], turning to `recorded` if it names no
//! task.

mod as_plan;
mod document;
mod operands;
mod recorded;
mod task;

pub use document::Document;
pub use operands::{Operands, TaskOperand};
pub use task::{Task, TaskPaths};
