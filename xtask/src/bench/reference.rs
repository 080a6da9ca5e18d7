//! Results measured earlier: a tab-separated table with a `task` column, and any of `status`, `cost`, `messages`.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use indexmap::IndexMap;

use crate::planner::{Record, Status};
use crate::suite::Task;

pub struct Reference {
    name: String,
    rows: Vec<IndexMap<String, String>>,
}

impl Reference {
    pub fn read(path: &Path) -> Result<Self> {
        let text = fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
        let mut lines = text.lines().filter(|line| !line.is_empty()).map(|line| line.split('\t').map(str::to_owned));
        let header: Vec<_> = lines.next().into_iter().flatten().collect();
        ensure!(header.iter().any(|column| column == "task"), "{} has no `task` column", path.display());
        let rows = lines.map(|cells| header.iter().cloned().zip(cells).collect()).collect();
        Ok(Self { name: format!("{} (from table)", path.file_stem().unwrap_or_default().display()), rows })
    }

    /// Times from another day or machine say nothing, so the record has none.
    pub fn record(&self, task: &Task) -> Option<Record> {
        // A table may name tasks from higher or lower in the tree than the suite's root.
        let path = task.paths.last()?.to_string_lossy();
        let path = Path::new(path.strip_suffix(".pddl").unwrap_or(&path));
        let row = self.rows.iter().find(|row| row.get("task").is_some_and(|name| path.ends_with(name)))?;
        let mut record = Record::new(task, self.name.clone());
        record.status = match row.get("status").map(String::as_str) {
            None | Some("solved") => Status::Solved,
            Some("timeout") => Status::Limit,
            Some(_) => Status::Failed,
        };
        record.cost = row.get("cost").and_then(|cell| cell.parse().ok());
        record.traffic.messages = row.get("messages").and_then(|cell| cell.parse().ok());
        Some(record)
    }
}
