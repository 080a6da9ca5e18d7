//! A thread that holds the process to its limits, whatever phase it is in, and shows progress.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};
use std::{fs, process, thread};

use indicatif::{HumanCount, ProgressBar};
use ma_repair::Progress;

use crate::exit::Exit;
use crate::{Console, Message};

const PERIOD: Duration = Duration::from_millis(4);
/// Shorter runs show no progress.
const QUIET_START: Duration = Duration::from_millis(700);
/// The part of its time that work which heeds the deadline gets to wind up.
const GRACE: f64 = 0.05;
/// The part of the free memory that is the default limit.
const DEFAULT_MEMORY_SHARE: f64 = 0.9;
/// Past this part of its limit, memory is short.
const SHORT_MEMORY_SHARE: f64 = 0.75;

/// What to watch.
pub struct Orders {
    pub started: Instant,
    pub time: Option<Duration>,
    pub memory_bytes: Option<u64>,
    pub progress: Option<Arc<Progress>>,
    pub console: Console,
}

/// Dropping it ends the watch, so that a result is never cut off while it is written.
pub struct Watch {
    /// Set while there is still room to wind up.
    pub is_memory_short: Arc<AtomicBool>,
    is_over: Arc<AtomicBool>,
    spinner: Option<ProgressBar>,
}

impl Watch {
    pub fn start(orders: Orders) -> Self {
        let (is_over, is_short) = <(Arc<AtomicBool>, Arc<AtomicBool>)>::default();
        let spinner = (orders.progress.is_some() && orders.console.shows_progress()).then(ProgressBar::new_spinner);
        let watch =
            Self { is_memory_short: Arc::clone(&is_short), is_over: Arc::clone(&is_over), spinner: spinner.clone() };
        // Without the thread the deadline still holds in grounding and search, which look at the clock themselves.
        drop(thread::Builder::new().spawn(move || orders.keep(&is_over, &is_short, spinner.as_ref())));
        watch
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.is_over.store(true, Relaxed);
        self.spinner.iter().for_each(ProgressBar::finish_and_clear);
    }
}

impl Orders {
    fn keep(&self, is_over: &AtomicBool, is_memory_short: &AtomicBool, spinner: Option<&ProgressBar>) {
        let mut memory_limit = self.memory_bytes;
        for round in 0u64.. {
            thread::sleep(PERIOD);
            let used = memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64);
            if round == 0 && memory_limit.is_none() {
                memory_limit = free_memory().map(|free| used + (free as f64 * DEFAULT_MEMORY_SHARE) as u64);
            }
            if memory_limit.is_some_and(|limit| used as f64 > limit as f64 * SHORT_MEMORY_SHARE) {
                is_memory_short.store(true, Relaxed);
            }
            let elapsed = self.started.elapsed();
            let breach = match (self.time, memory_limit) {
                _ if is_over.load(Relaxed) => return,
                (Some(time), _) if elapsed.as_secs_f64() > time.as_secs_f64() * (1.0 + GRACE) => {
                    "no answer within the time limit".to_owned()
                }
                (_, Some(limit)) if used > limit => format!("no answer within the memory limit of {} MB", limit >> 20),
                _ => {
                    if let Some((spinner, progress)) =
                        spinner.zip(self.progress.as_ref()).filter(|_| round % 32 == 0 && elapsed > QUIET_START)
                    {
                        spinner.set_message(status(progress, elapsed, used));
                    }
                    continue;
                }
            };
            spinner.into_iter().for_each(ProgressBar::finish_and_clear);
            self.console.error(&Message::error(breach));
            process::exit(Exit::GaveUp as i32);
        }
    }
}

fn status(progress: &Progress, elapsed: Duration, memory: u64) -> String {
    let stage = match (progress.expanded.load(Relaxed), progress.estimate.load(Relaxed), progress.actions.load(Relaxed))
    {
        (0, ..) => "grounding".to_owned(),
        (states, 0, 0) => format!("{} states expanded", HumanCount(states)),
        (states, estimate, 0) => format!("{} states expanded, best estimate {estimate}", HumanCount(states)),
        (states, _, actions) => {
            format!("{} states expanded, improving a plan of {actions} actions", HumanCount(states))
        }
    };
    format!("{} s, {} MB: {stage}", elapsed.as_secs(), memory >> 20)
}

/// The bytes that can still be had, from the machine and within the control group. It is known on Linux only.
fn free_memory() -> Option<u64> {
    let number = |path: &str| fs::read_to_string(path).ok()?.trim().parse::<u64>().ok();
    let field = |path: &str, name: &str| {
        let text = fs::read_to_string(path).ok()?;
        text.lines().find_map(|line| line.strip_prefix(name)?.split_whitespace().next()?.parse::<u64>().ok())
    };
    let own_group = fs::read_to_string("/proc/self/cgroup")
        .ok()
        .and_then(|text| Some(text.lines().find_map(|line| line.strip_prefix("0::"))?.to_owned()));
    let own_group = format!("/sys/fs/cgroup{}", own_group.unwrap_or_default());
    let in_groups = std::path::Path::new(&own_group).ancestors().filter_map(|group| {
        let group = group.to_str()?;
        Some(
            number(&format!("{group}/memory.max"))?
                .saturating_sub(field(&format!("{group}/memory.stat"), "anon ").unwrap_or(0)),
        )
    });
    let in_old_group = number("/sys/fs/cgroup/memory/memory.limit_in_bytes");
    in_groups.chain(in_old_group).chain(field("/proc/meminfo", "MemAvailable:").map(|kilobytes| kilobytes << 10)).min()
}
