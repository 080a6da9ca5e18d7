//! Documents that have no lanes, as charts and tables.

mod sweep;
mod table;
mod task;
mod verdict;

use askama::Template;

use self::table::Table;
use crate::Options;
use crate::heading::Heading;
use crate::page::page;
use crate::sheet::{self, MARGIN, Sheet};
use crate::sweep::{Chart, STYLE};

/// A sweep, a trial, a verdict or a task, ready to be written.
#[derive(Clone, Debug)]
pub struct Report {
    heading: Heading,
    /// The most important first.
    charts: Vec<(&'static str, Chart)>,
    /// Likewise.
    tables: Vec<Table>,
}

#[derive(Template)]
#[template(path = "report.html")]
struct Body<'a> {
    report: &'a Report,
}

impl Report {
    /// A page with all charts and tables. It has no script.
    pub fn to_html(&self, options: &Options) -> String {
        page(&self.heading, options, &Body { report: self }, &[sheet::STYLE, STYLE], None)
    }

    /// A figure with the main chart and the main table.
    pub fn to_svg(&self, options: &Options) -> String {
        let (chart, table) = (self.charts.first().map(|(_, chart)| chart), self.tables.first());
        let width = chart.map_or(0, |chart| chart.width - 2 * MARGIN).max(table.map_or(0, Table::width));
        let mut sheet = Sheet::headed(&self.heading, options, width, STYLE);
        chart.into_iter().for_each(|chart| sheet.place(0, chart.height, &chart.markup));
        table.into_iter().for_each(|table| table.draw(&mut sheet));
        sheet.finish_with_notes(&self.heading)
    }
}
