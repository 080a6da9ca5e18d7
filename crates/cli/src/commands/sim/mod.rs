//! `ma-sim`.

mod sweep;

use std::num::NonZeroU64;

use ma_plan::{Effort, Format, Input, Link, Outcome, Trial};
use ma_repair::{Engine, Measure, Planner, Strategy};
use ma_shell::{Console, Exit, Message, OutputArgs, Result, one_of};
use ma_sim::{Failure, Monitor, Scenario, Simulator};

use crate::engine::{CENTRALISED, EngineArgs};
use crate::io::{Operands, Task};
use crate::render;

const EXAMPLES: &str = "Examples:
  ma-sim plan.json --probability 0.3 --seed 7 --strategy back-on-track
  ma-plan domain.pddl problem.pddl | ma-sim --probability 0.3 --strategy none | ma-repair
  ma-sim plan.json --strategy replan,auto --probability 0.1,0.3 --runs 50 --link 9600,1.5
  ma-sim plan.json --failure drift --magnitude 1,2,4 --probability 0.2 --runs 100 --shard 0/4 --format csv";

/// Execute a plan in a world that fails, repairing it on the way
#[derive(clap::Parser)]
#[command(name = "ma-sim", override_usage = "ma-sim [OPTIONS] [TASK] [PLAN]", after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    operands: Operands,
    /// How to repair; `none` stops at the first failure that matters. A list makes a sweep
    #[arg(long, value_delimiter = ',', default_value = Strategy::default().name(), value_parser = strategies())]
    strategy: Vec<Reaction>,
    /// What the minimal strategy makes least: actions added and removed, or step-by-agent cells that differ
    #[arg(long, default_value = Measure::default().name(), value_parser = one_of(Measure::ALL, Measure::name))]
    measure: Measure,
    /// What goes wrong
    #[arg(long, default_value = "action", value_parser = one_of(Failure::ALL, Failure::name))]
    failure: Failure,
    /// When a failure is noticed: at the first step that it stops, or as soon as it dooms the plan
    #[arg(long, default_value = "step", value_parser = one_of(Monitor::ALL, Monitor::name))]
    monitor: Monitor,
    /// The chance of a failure at each tick. A list makes a sweep
    #[arg(long, value_name = "P", value_delimiter = ',', default_value = "0", value_parser = probability)]
    probability: Vec<f64>,
    /// Atoms that a perturbation flips each way, or actions that drift. A list makes a sweep
    #[arg(long, value_name = "C", value_delimiter = ',', default_value = "1", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    magnitude: Vec<u32>,
    /// Runs for each setting, with seeds counting up from --seed. More than one makes a sweep
    #[arg(long, value_name = "N", default_value = "1")]
    runs: NonZeroU64,
    /// End a run after this many ticks; by default 1000 and twenty times the plan's steps
    #[arg(long, value_name = "N")]
    max_ticks: Option<usize>,
    /// Do one Nth of a sweep's runs. I counts from 0 or from 1: shard N is shard 0
    #[arg(long, value_name = "I/N", value_parser = sweep::Shard::parse)]
    shard: Option<sweep::Shard>,
    /// Estimate the seconds that the messages would take on such a link
    #[arg(long, value_name = "BITS_PER_S,LATENCY_S", value_parser = link)]
    link: Option<Link>,
    #[command(flatten)]
    engine: EngineArgs,
    /// By default a table on a terminal, and JSON otherwise
    #[arg(long)]
    format: Option<SimFormat>,
    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum SimFormat {
    /// An ma-run document, or for a sweep an ma-trial on each line
    Json,
    /// The ticks, or for a sweep the means
    Table,
    /// A row for each run
    Csv,
}

/// A strategy, or none.
#[derive(Clone, Copy)]
struct Reaction(Option<Strategy>);

fn strategies() -> impl clap::builder::TypedValueParser<Value = Reaction> {
    use clap::builder::{PossibleValuesParser, TypedValueParser};
    PossibleValuesParser::new(Strategy::ALL.iter().map(|strategy| strategy.name()).chain(["none"]))
        .map(|name| Reaction(name.parse().ok()))
}

fn probability(text: &str) -> Result<f64, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|chance| (0.0..=1.0).contains(chance))
        .ok_or_else(|| "expected a number from 0 to 1".to_owned())
}

fn link(text: &str) -> Result<Link, String> {
    let parsed = text
        .split_once(',')
        .and_then(|(rate, latency)| Link::new(rate.trim().parse().ok()?, latency.trim().parse().ok()?));
    parsed.ok_or_else(|| "expected bits per second and seconds of latency, as in 9600,1.5".to_owned())
}

pub fn run(args: &Args, console: Console) -> Result<Exit> {
    let is_sweep = args.runs.get() > 1
        || args.shard.is_some()
        || [args.strategy.len(), args.probability.len(), args.magnitude.len()] != [1; 3];
    let output = args.output.open()?;
    let supervision = args.engine.limits.supervise(console);
    let (paths, mut document) = args.operands.resolve(console)?;
    if matches!(document.input, Input::Run(_)) {
        let help = "to go on from where it stopped, pipe it through ma-repair first";
        return Err(Message::error(format!("expected a plan, but {} is a run", document.name)).help(help).into());
    }
    let Task { model, sources } = paths.load(console)?;
    document.fit_to(&model);
    let roster = args.engine.agents.roster(&model, Some(&document.input))?;
    let mut plan = document.plan(&model, &roster)?;
    for action in plan.actions() {
        model
            .parse_action(action, None)
            .map_err(|error| document.error_at(action, error.message(), error.help().map(str::to_owned)))?;
    }
    plan.task = Some(sources.record());
    let mut options = args.engine.options(&roster, Some(&document.input), &supervision);
    // A sweep's threads go to its runs, and its seeds to their failures.
    (options.threads, options.seed) = (if is_sweep { 1 } else { options.threads }, 0);
    options.measure = args.measure;
    if options.engine != Engine::Central && args.strategy.iter().any(|it| it.0 == Some(Strategy::Minimal)) {
        console.note(CENTRALISED);
    }
    let simulator =
        Simulator::new(Planner::new(model, roster, options), plan).map_err(|error| document.blame(error))?;
    let format = args.format.unwrap_or(if output.is_terminal() { SimFormat::Table } else { SimFormat::Json });
    warn_of_split_steps(&simulator, &document.name, console);
    if is_sweep {
        drop(supervision);
        let _supervision = args.engine.limits.supervise_memory(console);
        return sweep::run(args, &simulator, format, &output, console);
    }
    let mut scenario = args.scenario(args.strategy[0], args.probability[0], args.magnitude[0], args.engine.seed);
    scenario.limits = supervision.limits.clone();
    let (mut run, why) = simulator.run(&scenario)?;
    run.task = Some(sources.record());
    args.estimate_link([&mut run.planning, &mut run.repairing]);
    let text = match format {
        SimFormat::Json => run.to_json(),
        SimFormat::Table => render::run::table(&run, output.width()),
        SimFormat::Csv => render::sweep::csv_header(args.link.is_some()) + &render::sweep::csv_row(&Trial::from(&run)),
    };
    drop(supervision);
    output.write(&text)?;
    Ok(match run.outcome {
        Outcome::Goal | Outcome::Failed => Exit::Success,
        Outcome::Irreparable => {
            console.note(format_args!(
                "irreparable: no plan reaches the goal from the state after {}",
                render::count(run.length, "tick")
            ));
            Exit::No
        }
        Outcome::Limit => {
            why.iter().for_each(|why| console.note(why));
            Exit::GaveUp
        }
    })
}

fn warn_of_split_steps(simulator: &Simulator, name: &str, console: Console) {
    let mut steps = simulator.split_steps();
    let Some(first) = steps.next() else { return };
    let others = match steps.count() {
        0 => String::new(),
        more => format!(", and likewise {}", render::count(more, "later step")),
    };
    let text = format!("the actions of step {first} in {name} may interfere, so they run one after another{others}");
    console.warn(&Message::warning(text).help("ma-validate tells whether they do when nothing fails"));
}

impl Args {
    fn estimate_link(&self, efforts: [&mut Effort; 2]) {
        if let Some(link) = self.link {
            efforts.into_iter().for_each(|effort| link.estimate(effort));
        }
    }

    fn scenario(&self, Reaction(strategy): Reaction, probability: f64, magnitude: u32, seed: u64) -> Scenario {
        let mut scenario = Scenario::default();
        (scenario.strategy, scenario.failure, scenario.max_ticks) = (strategy, self.failure, self.max_ticks);
        scenario.monitor = self.monitor;
        (scenario.probability, scenario.magnitude, scenario.seed) = (probability, magnitude as usize, seed);
        scenario
    }
}
