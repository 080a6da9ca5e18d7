//! Reading a document of any kind, and finding its task if it has one.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::{Args, Command, FromArgMatches};
use ma_plan::Input;
use ma_shell::{Console, InputText, Message, Result};
use ma_view::Report;

use super::totals::{self, blame};
use crate::io::{Document, Operands, Task};

pub enum Subject {
    Lanes(Input, Context),
    Totals(Box<Report>),
}

/// The task of a plan or run.
pub enum Context {
    /// The user named it, so it is an error if it does not fit.
    Given(Box<(Task, Document)>),
    /// The picture can do without it.
    Recorded(Result<Box<Task>>),
    Unknown,
}

pub fn read(operands: &[PathBuf], console: Console) -> Result<Subject> {
    let path = operands.first().map(PathBuf::as_path);
    if operands.len() > 1 || path.is_some_and(Path::is_dir) {
        let (task, document) = as_operands(operands).load(console)?;
        return Ok(Subject::Lanes(document.input.clone(), Context::Given(Box::new((task, document)))));
    }
    let source = InputText::read(path, "document")?;
    if let Some(report) = totals::report(&source) {
        return Ok(Subject::Totals(Box::new(report?)));
    }
    let input = Input::read(&source.text).map_err(|error| blame(&source, error, 0))?;
    let context = match input.task() {
        Some(_) => Context::Recorded(recorded_task(&source, console).map(Box::new)),
        None => Context::Unknown,
    };
    Ok(Subject::Lanes(input, context))
}

/// [`Operands`] reads the document for itself, so what came through a pipe has to be put into a file.
fn recorded_task(source: &InputText, console: Console) -> Result<Task> {
    let load = |path: &Path| as_operands(&[path.to_owned()]).resolve(console)?.0.load(console);
    if let Some(path) = source.path.as_ref().filter(|path| path.is_file()) {
        return load(path);
    }
    let copy = tempfile::Builder::new().prefix("piped-").suffix(".json").tempfile();
    let copy = copy.and_then(|mut file| file.write_all(source.text.as_bytes()).map(|()| file));
    load(copy.map_err(|cause| Message::error(format!("cannot write a temporary file: {cause}")))?.path())
}

fn as_operands(paths: &[PathBuf]) -> Operands {
    let words = [Path::new("--")].into_iter().chain(paths.iter().map(PathBuf::as_path));
    let matches = Operands::augment_args(Command::new("ma-view").no_binary_name(true)).get_matches_from(words);
    Operands::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
}
