//! A summary as Markdown, aligned so that it also reads well in a terminal.

use std::iter::once;
use std::time::Duration;

use super::summary::{MEASURES, Row, SLOW_SECONDS, Summary};
use crate::planner::Record;

pub fn render(summary: &Summary, limit: Duration) -> String {
    let mut text = String::new();
    let limit = limit.as_secs_f64();
    for (planner, rows) in &summary.planners {
        let setting = if rows.iter().any(|row| row.means.contains_key("seconds")) {
            format!(" at {limit} s")
        } else {
            String::new()
        };
        text += &format!("\n{planner}{setting}: geometric means over the tasks it solved\n\n{}", table(rows));
    }
    let ours = summary.planners.keys().next().map_or("", String::as_str);
    for (peer, rows) in &summary.ratios {
        text += &format!("\n{ours} / {peer}: geometric mean ratios over the tasks both solved\n\n{}", table(rows));
    }
    text + &list(&format!("Solved in over {SLOW_SECONDS} s"), &summary.slow) + &list("Not solved", &summary.unsolved)
}

fn table(rows: &[Row]) -> String {
    let names = MEASURES.iter().map(|&(name, _)| name);
    let measures: Vec<_> = names.filter(|name| rows.iter().any(|row| row.means.contains_key(name))).collect();
    let header = [&["domain", "solved"], &measures[..]].concat();
    let body = rows.iter().map(|row| {
        let means =
            measures.iter().map(|name| row.means.get(name).map_or_else(String::new, |&mean| three_digits(mean)));
        [row.domain.clone(), format!("{}/{}", row.solved, row.tasks)].into_iter().chain(means).collect()
    });
    markdown(&header, body)
}

/// The first column is aligned left, and the others right.
pub fn markdown(header: &[&str], body: impl Iterator<Item = Vec<String>>) -> String {
    let mut lines: Vec<Vec<String>> = once(header.iter().map(|&name| name.to_owned()).collect()).chain(body).collect();
    let width = |column: usize| lines.iter().map(|cells| cells[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..lines[0].len()).map(width).collect();
    lines.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());
    let line = |cells: &Vec<String>| {
        let figures = cells.iter().zip(&widths).skip(1).map(|(cell, width)| format!(" {cell:>width$} |"));
        format!("| {:<width$} |{}\n", cells[0], figures.collect::<String>(), width = widths[0])
    };
    lines.iter().map(line).collect()
}

pub fn geometric_mean(values: impl Iterator<Item = f64>) -> f64 {
    let logs: Vec<_> = values.map(f64::ln).collect();
    (logs.iter().sum::<f64>() / logs.len() as f64).exp()
}

/// Empty for what is not a number, such as a ratio of zeros.
pub fn three_digits(value: f64) -> String {
    if value.is_nan() {
        return String::new();
    }
    let decimals = if value == 0.0 { 0 } else { (2.0 - value.log10().floor()).max(0.0) as usize };
    format!("{value:.decimals$}")
}

fn list(title: &str, records: &[Record]) -> String {
    if records.is_empty() {
        return String::new();
    }
    records.iter().fold(format!("\n{title}:\n\n"), |text, record| text + &format!("    {record}\n"))
}
