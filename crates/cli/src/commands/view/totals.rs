//! The documents that are drawn as charts and tables.

use ma_plan::{Agents, Format, GroundTask, Trial, Verdict};
use ma_shell::{Failure, InputText, Message, Result};
use ma_view::Report;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Deserializer;

/// The report on a document, unless it is a plan, a run or nothing that we know.
pub fn report(source: &InputText) -> Option<Result<Report>> {
    #[derive(Deserialize)]
    struct Header {
        format: String,
    }

    let Header { format } = Deserializer::from_str(&source.text).into_iter().next()?.ok()?;
    let is_a = |known: &str| known.split('/').next() == format.split('/').next();
    if is_a(Trial::FORMAT) {
        Some(sweep(source))
    } else if is_a(Verdict::FORMAT) {
        Some(whole(source, Report::of_verdict))
    } else if is_a(Agents::FORMAT) {
        Some(whole(source, Report::of_agents))
    } else {
        is_a(GroundTask::FORMAT).then(|| whole(source, Report::of_ground_task))
    }
}

fn whole<D: Format>(source: &InputText, report: fn(&D) -> Report) -> Result<Report> {
    Ok(report(&D::from_json(&source.text).map_err(|error| blame(source, error, 0))?))
}

/// The trials need not have a line each, since `jq` indents what passes through it.
fn sweep(source: &InputText) -> Result<Report> {
    let mut values = Deserializer::from_str(&source.text).into_iter::<IgnoredAny>();
    let (mut trials, mut start) = (Vec::new(), 0);
    while let Some(value) = values.next() {
        // A broken value has no end, and reading it as a trial finds the same fault with a better message.
        let end = if value.is_ok() { values.byte_offset() } else { source.text.len() };
        trials.push(Trial::from_json(&source.text[start..end]).map_err(|error| blame(source, error, start))?);
        start = end;
    }
    let too_large = |error| Message::error(format!("{}: {error}", source.name)).help("select some trials, with jq");
    Ok(Report::of_trials(&trials).map_err(too_large)?)
}

/// Places an error that was found in the text from `offset` on.
fn blame(source: &InputText, error: ma_plan::Error, offset: usize) -> Failure {
    let span = error.span.unwrap_or_default();
    let message = Message::error(error.message).at(&source.name, &source.text, offset + span.start..offset + span.end);
    message.help_if(error.help).into()
}
