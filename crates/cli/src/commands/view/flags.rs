//! The flags that shape a picture.

use std::ops::Range;
use std::path::PathBuf;

use clap::ValueEnum;
use ma_shell::{Message, Output, Result};
use ma_view::{Options, Theme};

use crate::team::AgentsArgs;

#[derive(Clone, Copy, ValueEnum)]
pub enum PictureFormat {
    Html,
    Svg,
}

impl PictureFormat {
    pub fn default_for(output: &Output) -> Result<Self> {
        if output.is_terminal() {
            let help = "give -o FILE.html or -o FILE.svg, or --format to print the markup anyway";
            return Err(Message::error("a terminal cannot show a picture").help(help).into());
        }
        let Output::File(path) = output else { return Ok(Self::Html) };
        match path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
            None | Some("html" | "htm") => Ok(Self::Html),
            Some("svg") => Ok(Self::Svg),
            Some(other) => {
                let help = "name a .html or .svg file, or give --format; rsvg-convert turns an SVG into PDF or PNG";
                Err(Message::error(format!("cannot draw a .{other} file")).help(help).into())
            }
        }
    }
}

#[derive(clap::Args)]
pub struct StyleArgs {
    /// Replace the title; with '' a figure has no heading
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// The colours; auto follows the reader's setting
    #[arg(long, default_value = "auto")]
    theme: Scheme,
}

#[derive(Clone, Copy, ValueEnum)]
enum Scheme {
    Auto,
    Light,
    Dark,
}

#[derive(clap::Args)]
pub struct LaneArgs {
    /// Mark this tick or step, and show the state before it; one past the last is the end
    #[arg(long, value_name = "N")]
    pub tick: Option<usize>,
    /// Draw only these steps or ticks, both included, as in 40..60, 40.. or ..60
    #[arg(long, value_name = "FROM..TO", value_parser = steps)]
    pub steps: Option<Range<usize>>,
    /// Show what was kept, added and removed from this plan, or from what a run had left to do
    #[arg(long, value_name = "OLD_PLAN")]
    pub against: Option<PathBuf>,
    /// Compare from this step of the old plan on, as a repair is measured
    #[arg(long, value_name = "K", requires = "against")]
    pub step: Option<usize>,
    /// Write actions out, or draw each as a small square; by default only a large SVG is compact
    #[arg(long)]
    cells: Option<Cells>,
    /// Wrap the lanes of an SVG into bands of at most this width [default: 1280]
    #[arg(long, value_name = "PIXELS", value_parser = clap::value_parser!(u16).range(320..))]
    width: Option<u16>,
    #[command(flatten)]
    pub agents: AgentsArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Cells {
    Full,
    Compact,
}

impl LaneArgs {
    /// A flag that asks for something which only lanes can show.
    pub fn first_given(&self) -> Option<&'static str> {
        let flags = [self.tick.and(Some("--tick")), self.steps.as_ref().and(Some("--steps"))];
        flags.into_iter().flatten().next().or(self.against.as_ref().and(Some("--against")))
    }
}

pub fn options(style: &StyleArgs, lanes: &LaneArgs) -> Options {
    let mut options = Options::default();
    options.title.clone_from(&style.title);
    options.theme = match style.theme {
        Scheme::Auto => Theme::Auto,
        Scheme::Light => Theme::Light,
        Scheme::Dark => Theme::Dark,
    };
    (options.step, options.width) = (lanes.tick, lanes.width);
    options.compact = lanes.cells.map(|cells| cells == Cells::Compact);
    options
}

fn steps(text: &str) -> Result<Range<usize>, &'static str> {
    let bound = |text: &str, open: usize| if text.is_empty() { Some(open) } else { text.parse().ok() };
    match text.split_once("..").and_then(|(first, last)| bound(first, 0).zip(bound(last, usize::MAX))) {
        Some((first, last)) if first <= last => Ok(first..last.saturating_add(1)),
        Some(_) => Err("it ends before it starts"),
        None => Err("expected two numbers as in 40..60, of which either may be left out"),
    }
}
