//! `ma-pddl agents`.

use std::collections::BTreeMap;

use ma_pddl::Basis;
use ma_task::Holder;
use serde::Serialize;

use crate::engine::LimitArgs;
use crate::exit::{Exit, Result};
use crate::io::{Console, OutputArgs, TaskOperand};
use crate::render::{ReportFormat, columns, count, hanging};
use crate::team::AgentsArgs;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    task: TaskOperand,
    #[command(flatten)]
    agents: AgentsArgs,
    #[command(flatten)]
    limits: LimitArgs,
    /// By default text on a terminal, and JSON otherwise
    #[arg(long)]
    format: Option<ReportFormat>,
    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Serialize)]
struct Report {
    format: &'static str,
    basis: &'static str,
    reason: String,
    agents: Vec<Agent>,
    public_atoms: Vec<String>,
}

#[derive(Default, Serialize)]
struct Agent {
    name: String,
    actions: usize,
    public_actions: usize,
    private_atoms: usize,
}

pub fn run(args: &Args, console: Console) -> Result<Exit> {
    let output = args.output.open()?;
    let supervision = args.limits.supervise(console);
    let model = args.task.load(console)?.model;
    let roster = args.agents.roster(&model, None)?;
    let grounded = ma_ground::ground(&model, &roster, &ma_ground::Options::within(&supervision.limits))?;
    let (task, sharing) = (&grounded.task, grounded.sharing(&model));
    let agent = |(at, name): (usize, &String)| Agent {
        name: name.clone(),
        private_atoms: sharing.atoms_of(Holder::Agent(at)).count(),
        ..Agent::default()
    };
    let mut agents: Vec<Agent> = grounded.agents.iter().enumerate().map(agent).collect();
    for action in task.actions().iter() {
        agents[action.owner()].actions += 1;
        agents[action.owner()].public_actions += usize::from(sharing.is_public(task, action.id()));
    }
    let mut public_atoms: Vec<String> =
        sharing.atoms_of(Holder::Public).map(|atom| grounded.atom_text(&model, atom)).collect();
    public_atoms.sort();
    let (basis, reason) = match roster.basis() {
        Basis::Declared => ("declared", "the MA-PDDL files name them".to_owned()),
        Basis::Inferred(reason) => ("inferred", reason.clone()),
        _ => ("named", "--agents names them".to_owned()),
    };
    drop(supervision);
    let report = Report { format: "ma-agents/1", basis, reason, agents, public_atoms };
    output.write(&match args.format.unwrap_or(ReportFormat::default_for(&output)) {
        ReportFormat::Json => {
            serde_json::to_string_pretty(&report).expect("the report holds only strings and numbers") + "\n"
        }
        ReportFormat::Text => report.text(output.width()),
    })?;
    Ok(Exit::Success)
}

impl Report {
    fn text(&self, width: usize) -> String {
        let mut rows = vec![["agent", "actions", "public actions", "private atoms"].map(String::from).to_vec()];
        for agent in &self.agents {
            rows.push(
                [agent.name.clone()]
                    .into_iter()
                    .chain([agent.actions, agent.public_actions, agent.private_atoms].map(|it| it.to_string()))
                    .collect(),
            );
        }
        let mut by_predicate: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for atom in &self.public_atoms {
            by_predicate
                .entry(atom.trim_matches(['(', ')']).split(' ').next().unwrap_or_default())
                .or_default()
                .push(atom);
        }
        let headline =
            hanging("", &format!("{}, {}: {}", count(self.agents.len(), "agent"), self.basis, self.reason), width);
        let predicate = |(name, atoms): (&&str, &Vec<&str>)| {
            hanging("  ", &format!("{} of `{name}`, such as {}", atoms.len(), atoms[0]), width)
        };
        let public = by_predicate.iter().map(predicate).collect::<String>();
        format!("{headline}\n{}\n{}\n{public}", columns(&rows), count(self.public_atoms.len(), "public atom"))
    }
}
