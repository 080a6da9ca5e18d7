//! `ma-agent`: one agent of a team as a process of its own.
//!
//! From the wire up: `transport` carries frames; `post` keeps a `line` to each peer and `watch` ends the process if one is
//! lost; `carrier` polls the agent's protocols, and counts. `session` runs one request or, with `serve`, many.

mod args;
mod carrier;
mod complaints;
mod inputs;
mod line;
mod post;
mod serve;
mod session;
mod team_file;
mod transport;
mod watch;

fn main() -> std::process::ExitCode {
    ma_shell::main(session::run)
}
