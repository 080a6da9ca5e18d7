//! A timeline as an HTML page, which scrolls.

use askama::Template;

use super::legend::Entry;
use super::overview::Overview;
use super::scene::{Band, RULER_HEIGHT, Scene};
use super::{STYLE, Timeline};
use crate::page::page;
use crate::{Options, TooLarge};

const CONTROLS: &str = include_str!("../../assets/timeline.css");
const SCRIPT: &str = include_str!("../../assets/timeline.js");

/// The cells go into tiles of so many columns, and the browser lays out only the tiles in sight.
const TILE_COLUMNS: usize = 16;
/// A scene wider than this gets an overview.
const SCREENFUL: i32 = 2400;

#[derive(Template)]
#[template(path = "timeline.html")]
struct Body<'a> {
    timeline: &'a Timeline,
    scene: &'a Scene<'a>,
    whole: Band<'a>,
    tiles: Vec<Band<'a>>,
    legend: Vec<Entry>,
    overview: Option<Overview>,
    chosen: Option<usize>,
    ruler_height: i32,
}

impl Timeline {
    /// A page on which the reader can pick a step, to see its actions, links and state.
    pub fn to_html(&self, options: &Options) -> Result<String, TooLarge> {
        self.check_size()?;
        let scene = &Scene::new(self, options.compact.unwrap_or(false));
        let count = scene.columns.len();
        let tile = |first: usize| scene.band(first..count.min(first + TILE_COLUMNS));
        let fault = self.states.as_ref().map(|states| states.known_until).filter(|&step| step < self.length);
        let body = Body {
            timeline: self,
            scene,
            whole: scene.band(0..count),
            tiles: (0..count).step_by(TILE_COLUMNS).map(tile).collect(),
            legend: self.legend(scene.is_compact),
            overview: (scene.width > SCREENFUL).then(|| Overview::new(self)),
            chosen: Some(options.step.or(fault).unwrap_or(0).clamp(self.window.start, self.window.end - 1)),
            ruler_height: RULER_HEIGHT,
        };
        Ok(page(&self.heading, options, &body, &[STYLE, CONTROLS], Some(SCRIPT)))
    }
}
