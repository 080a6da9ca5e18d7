//! The ways of leaving the team: when all is done, when this agent fails, and when another is lost.
//!
//! The last can come while the agent's thread is deep in a search or waiting for input, so a thread of its own ends
//! the process.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{process, thread};

use ma_link::Item;
use ma_shell::{Console, Exit, Message, Result};

use crate::complaints;
use crate::line::{Line, LineState};
use crate::post::{Alarm, Post};
use crate::team_file::Peer;

const PERIOD: Duration = Duration::from_millis(10);
/// The most of the time-out that is kept for telling the others, so that the process has ended within it.
const LONGEST_MARGIN: Duration = Duration::from_millis(600);
/// A peer's reason for stopping is vaguer than this agent's own, which may be about to find the same.
const OWN_FINDING: Duration = Duration::from_millis(100);
/// How long agents that differ stay, for those that start a little later to see it too.
const SHOWING: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub struct Watch {
    post: Arc<Post>,
    started: Instant,
    /// Whoever ends the agent's membership holds this while doing so.
    has_left: Arc<Mutex<bool>>,
}

impl Watch {
    pub fn start(post: Arc<Post>, started: Instant, console: Console) -> Result<Self> {
        let watch = Self { post, started, has_left: Arc::default() };
        let own = watch.clone();
        thread::Builder::new()
            .spawn(move || own.keep(console))
            .map_err(|cause| Message::error(format!("cannot start a thread: {cause}")))?;
        Ok(watch)
    }

    fn keep(&self, console: Console) {
        let (alarm, help) = loop {
            thread::sleep(PERIOD);
            if let Some(found) = self.post.alarm.get().map(|alarm| (alarm.clone(), None)).or_else(|| self.loss()) {
                break found;
            }
        };
        if alarm.is_hearsay {
            thread::sleep(OWN_FINDING.min(self.margin() / 4));
        }
        let has_left = self.has_left();
        if !*has_left {
            console.error(&help.into_iter().fold(Message::error(&alarm.text), Message::help));
            let is_everybodys = alarm.is_hearsay || alarm.exit == Exit::BadInput;
            let me = self.post.name(self.post.me);
            self.tell(alarm.exit, if is_everybodys { alarm.text } else { format!("{me} has stopped: {}", alarm.text) });
            process::exit(alarm.exit as i32);
        }
    }

    fn has_left(&self) -> MutexGuard<'_, bool> {
        self.has_left.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn margin(&self) -> Duration {
        LONGEST_MARGIN.min(self.post.timeout / 12)
    }

    fn is_overdue(&self, state: &LineState) -> bool {
        state.last_heard.unwrap_or(self.started).elapsed() > self.post.timeout - self.margin()
    }

    /// The peers that are needed and overdue, and why they cannot be dialled.
    fn loss(&self) -> Option<(Alarm, Option<String>)> {
        let (mut findings, mut causes, seconds) = (Vec::new(), Vec::new(), self.post.timeout.as_secs_f64());
        for line in &self.post.lines {
            let (state, peer) = (line.state(), &self.post.team[line.peer]);
            if state.done_after.is_none() && self.is_overdue(&state) {
                let what = match (state.last_heard, state.channel.is_established()) {
                    (None, _) => "has not appeared within",
                    (_, true) => "has been silent for",
                    (_, false) => {
                        let Peer { name, address } = &self.post.team[self.post.me];
                        causes.push(format!(
                            "{} must be able to dial {name} at {address}, and accept its certificate",
                            peer.name
                        ));
                        "has said hello, but has not heard this agent within"
                    }
                };
                findings.push(format!("{} at {} {what} {seconds} s", peer.name, peer.address));
                causes
                    .extend(complaints::about(&peer.address).map(|why| format!("dialling {} gave: {why}", peer.name)));
            }
        }
        let help = (!causes.is_empty()).then(|| causes.join("\n"));
        (!findings.is_empty())
            .then(|| (Alarm { exit: Exit::GaveUp, text: findings.join("; "), is_hearsay: false }, help))
    }

    /// Leaves because this agent has failed. `why` must hold nothing private.
    pub fn abandon(&self, exit: Exit, why: &str) {
        let mut has_left = self.has_left();
        if !std::mem::replace(&mut has_left, true) {
            self.tell(exit, format!("{} has stopped: {why}", self.post.name(self.post.me)));
        }
    }

    /// Tells those within reach to stop too.
    fn tell(&self, exit: Exit, reason: String) {
        let stop = Item::Stop { exit: exit as u8, reason };
        self.post.lines.iter().for_each(|line| _ = line.push([stop.clone()]));
        let end = Instant::now() + self.margin() / 2;
        let is_told = |line: &Line| {
            let state = line.state();
            is_flushed(&state) && (state.channel.is_delivered() || state.has_stopped || !state.is_up)
        };
        let is_mismatch = self.post.alarm.get().is_some_and(|alarm| alarm.exit == Exit::BadInput && !alarm.is_hearsay);
        let shown = Instant::now() + if is_mismatch { SHOWING } else { Duration::ZERO };
        while Instant::now() < shown {
            self.post.show_hello();
            thread::sleep(SHOWING / 10);
        }
        while Instant::now() < end && !self.post.lines.iter().all(is_told) {
            thread::sleep(Duration::from_millis(1));
        }
    }

    /// Leaves after this many requests, once the others have all that was sent. If `waits_for_all`, they must be done
    /// too, so that the plan is known to be whole.
    pub fn finish(&self, requests: u32, waits_for_all: bool) {
        if *self.has_left() {
            return;
        }
        self.post.lines.iter().for_each(|line| _ = line.push([Item::Done(requests)]));
        let is_settled = |line: &Line| {
            let state = line.state();
            let (is_done, is_delivered) = (state.done_after.is_some(), state.channel.is_delivered());
            // A peer that is done may be gone, its last acknowledgement lost with it.
            let has_all = if waits_for_all { is_done && is_delivered } else { is_done || is_delivered };
            (has_all && is_flushed(&state)) || (is_done && self.is_overdue(&state))
        };
        while !self.post.lines.iter().all(is_settled) {
            thread::sleep(Duration::from_millis(1));
        }
        *self.has_left() = true;
        self.post.close();
    }
}

fn is_flushed(state: &LineState) -> bool {
    !state.is_up || !(state.is_sending || state.channel.has_frame())
}
