//! MA-BFWS, as the `up-ma-bfws` package ships it: one process per agent, talking over loopback.

use std::fs;
use std::net::{Ipv4Addr, TcpListener};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::Result;
use serde_json::json;

use super::{Answer, Claim, Planner, Status, Traffic, convert, installed};
use crate::process;
use crate::suite::{Task, factors};
use crate::tools::Tools;

pub struct MaBfws {
    program: PathBuf,
}

impl MaBfws {
    pub fn find(site: &Path) -> Result<Self> {
        Ok(Self { program: installed(site, "up_ma_bfws/maBFWS")? })
    }
}

impl Planner for MaBfws {
    fn name(&self) -> String {
        "ma-bfws".to_owned()
    }

    fn run(&self, task: &Task, tools: &Tools, folder: &Path, limit: Duration) -> Result<Answer> {
        let factored = if task.is_factored() { task.paths[0].clone() } else { convert("factor", task, tools, folder)? };
        let factors = factors(&factored)?;
        let team: Vec<_> =
            factors.iter().map(|(agent, _)| agent.as_str()).zip(free_addresses(factors.len())?).collect();

        let mut commands = Vec::new();
        for (index, (agent, [domain, problem])) in factors.iter().enumerate() {
            fs::write(folder.join(format!("{agent}.json")), address_book(&team, index))?;
            let mut command = Command::new(&self.program);
            command.arg("-o").arg(domain).arg("-f").arg(problem).current_dir(folder);
            command.args(["-multiagent_list", &format!("{agent}.json"), "-out", &format!("{agent}.plan")]);
            command.args(["-multiagent_number_agents", &team.len().to_string()]);
            command.args(["-n", "1", "-noout", "-cputime", "12000", "-info_search", "2"]);
            commands.push(command);
        }
        let finished = process::run_team(&mut commands, limit, tools.scratch())?;

        let parts = team.iter().filter_map(|(agent, _)| fs::read_to_string(folder.join(format!("{agent}.plan"))).ok());
        let text = parts.collect::<Vec<_>>().join("\n");
        let claim = match text.trim() {
            "" => Claim::Nothing(Status::Failed),
            _ => Claim::Plan { text, task: vec![factored] },
        };
        let traffic = Traffic { messages: messages_sent(&finished.stdout), ..Traffic::default() };
        Ok(Answer { finished, claim, traffic })
    }
}

/// All listeners are held until the last is bound, so the ports differ.
fn free_addresses(count: usize) -> Result<Vec<String>> {
    let listeners = (0..count).map(|_| TcpListener::bind((Ipv4Addr::LOCALHOST, 0))).collect::<Result<Vec<_>, _>>()?;
    listeners.iter().map(|listener| Ok(format!("tcp://{}", listener.local_addr()?))).collect()
}

fn address_book(team: &[(&str, String)], own: usize) -> String {
    let entry = |address| json!({"communicate_to": [], "communicate_from": [], "address": address});
    let others = team.iter().enumerate().filter(|&(index, _)| index != own);
    let others: serde_json::Map<_, _> =
        others.map(|(_, (agent, address))| (agent.to_string(), entry(address))).collect();
    json!({"self": {"name": team[own].0, "address": team[own].1}, "others": others}).to_string()
}

fn messages_sent(output: &str) -> Option<u64> {
    let count = |report: &str| report.split(|c: char| !c.is_ascii_digit()).next()?.parse::<u64>().ok();
    output.split("Multiagent statistics: sent ").skip(1).filter_map(count).reduce(|sum, count| sum + count)
}
