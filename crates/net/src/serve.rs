//! `--serve`: one line of JSON in, one line out, for as long as standard input lasts.

use std::io::{self, BufRead, IsTerminal, Read};
use std::time::Instant;

use ma_plan::{Change, Format, Observed, Plan, Refusal};
use ma_repair::{Error, Strategy, Trouble};
use ma_shell::{Console, Exit, Failure, Message, Output, Result};

use crate::args::{Args, STRATEGIES};
use crate::session::Session;

/// The size limit of an observation, in bytes.
const LONGEST_LINE: u64 = 16 << 20;

/// Gives `first`, if there is one, and then answers observations. The exit code is that of the last answer.
pub fn serve(mut session: Session, first: Option<Plan>, args: &Args, file: &Output, console: Console) -> Result<Exit> {
    let result = answer_all(&mut session, first, args, file, console);
    session.retire();
    result
}

fn answer_all(
    session: &mut Session,
    first: Option<Plan>,
    args: &Args,
    file: &Output,
    console: Console,
) -> Result<Exit> {
    let (mut answers, mut exit) = (Output::Stdout.stream()?, Exit::Success);
    let keep = |part: &Plan| if matches!(file, Output::Stdout) { Ok(()) } else { file.write(&part.to_json()) };
    if let Some(part) = first {
        keep(&part)?;
        answers.write(&part.to_json_line())?;
    }
    if io::stdin().is_terminal() {
        console.note(r#"type observations such as {"step": 1, "delete": ["(atom)"]}, one a line; Ctrl-D ends"#);
    }
    for number in 1.. {
        let Some(line) = next_line()? else { break };
        if line.trim().is_empty() {
            continue;
        }
        let (started, supervision) = (Instant::now(), args.limits.supervise(console));
        let result = read(&line, args.repair.strategy)
            .and_then(|(step, change, strategy)| session.repair(&supervision, step, &change, strategy).map_err(text));
        drop(supervision);
        let (message, code) = match result {
            Ok(Ok(())) => {
                let part = session.part(started);
                keep(&part)?;
                answers.write(&part.to_json_line())?;
                exit = Exit::Success;
                continue;
            }
            Ok(Err(Trouble::Shared(error))) => (text(error.clone()), Failure::from(error).exit),
            Ok(Err(trouble)) => return Err(session.leave(trouble)),
            Err(message) => (format!("line {number}: {message}"), Exit::BadInput),
        };
        console.warn(&Message::warning(&message));
        answers.write(&Refusal::new(code as u8, message).to_json_line())?;
        exit = code;
    }
    Ok(exit)
}

fn next_line() -> Result<Option<String>, Message> {
    let mut line = Vec::new();
    let read = io::stdin().lock().take(LONGEST_LINE + 1).read_until(b'\n', &mut line);
    match read.map_err(|cause| Message::error(format!("cannot read standard input: {cause}")))? as u64 {
        0 => Ok(None),
        1..=LONGEST_LINE => Ok(Some(ma_pddl::decode(&line))),
        _ => Err(Message::error(format!("an observation is over the limit of {} MiB", LONGEST_LINE >> 20))),
    }
}

fn read(line: &str, default: Strategy) -> Result<(usize, Change, Strategy), String> {
    if !line.trim_start().starts_with('{') {
        return Err(r#"expected an observation such as {"step": 2, "add": [], "delete": ["(atom)"]}"#.to_owned());
    }
    let Observed { step, add, delete, strategy, .. } = serde_json::from_str(line).map_err(|error| error.to_string())?;
    let named = |name: String| {
        let known = STRATEGIES.iter().copied().find(|strategy| strategy.name() == name);
        known.ok_or(format!("there is no decentralised strategy `{name}`"))
    };
    Ok((step, Change { add, delete }, strategy.map_or(Ok(default), named)?))
}

fn text(error: Error) -> String {
    match error {
        Error::BadInput { message, help: Some(help), .. } => format!("{message}; {help}"),
        other => other.to_string(),
    }
}
