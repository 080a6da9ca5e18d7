//! `ma-view`.

use ma_shell::{Console, Exit, Message, Result};

/// Draw a plan, a run or a sweep as HTML or SVG
#[derive(clap::Parser)]
#[command(name = "ma-view")]
pub struct Args {}

pub fn run(_: &Args, _: Console) -> Result<Exit> {
    Err(Message::error("ma-view draws nothing yet").into())
}
