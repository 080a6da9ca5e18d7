//! Checks `ma-view`'s pages in headless Chromium.

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: &Args) -> anyhow::Result<()> {
    anyhow::bail!("there are no pages to check yet")
}
