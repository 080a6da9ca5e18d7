//! A channel to each peer, a thread that feeds it to the transport, and the sorting of what comes in.

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use ma_link::{Channel, Frame, Hello, Item, Overhead, PROTOCOL, Segment, Token};
use ma_shell::{Console, Exit, Message, Result};
use ma_team::Envelope;

use crate::args::NetworkArgs;
use crate::team_file::Peer;
use crate::transport::{Outlet, Transport};

/// How many signs of life an idle link carries in one time-out.
const SIGNS_OF_LIFE: u32 = 10;

/// What the agent's thread hears.
pub enum Mail {
    Letter(Envelope),
    /// A peer has said that it is done.
    Farewell,
}

/// Why the team cannot go on.
#[derive(Clone)]
pub struct Alarm {
    pub exit: Exit,
    pub text: String,
    /// Whether it is a peer's word, rather than this agent's own finding.
    pub is_hearsay: bool,
}

pub struct Post {
    pub team: Vec<Peer>,
    pub me: usize,
    pub timeout: Duration,
    /// One for each of the others.
    pub lines: Vec<Line>,
    /// The first one raised.
    pub alarm: OnceLock<Alarm>,
    transport: OnceLock<Transport>,
    mail: Sender<Mail>,
    has_warned: OnceLock<()>,
    console: Console,
}

pub struct Line {
    pub peer: usize,
    token: Token,
    state: Mutex<LineState>,
    wake: Condvar,
}

pub struct LineState {
    pub channel: Channel,
    /// Whether the peer is within reach of what is sent.
    pub is_up: bool,
    /// Whether a frame has been taken from the channel, and not yet handed over.
    pub is_sending: bool,
    pub last_heard: Option<Instant>,
    /// The number of requests after which the peer has said that it is done.
    pub done_after: Option<u32>,
    pub has_stopped: bool,
}

impl Line {
    pub fn state(&self) -> MutexGuard<'_, LineState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Changes the state, and wakes the line's thread if that leaves something to send.
    fn update<T>(&self, change: impl FnOnce(&mut LineState) -> T) -> T {
        let mut state = self.state();
        let result = change(&mut state);
        if state.channel.has_frame() {
            drop(state);
            self.wake.notify_one();
        }
        result
    }

    pub fn push(&self, items: impl IntoIterator<Item = Item>) -> Result<(), ma_link::Error> {
        self.update(|state| items.into_iter().try_for_each(|item| state.channel.push(&item)))
    }

    /// Sends for ever. Each line has its own thread, so that a congested link delays no other.
    fn feed(&self, outlet: &Outlet, pause: Duration) {
        loop {
            let mut state = self.state();
            state.is_sending = false;
            let is_idle = |state: &mut LineState| !(state.is_up && state.channel.has_frame());
            let (mut state, wait) =
                self.wake.wait_timeout_while(state, pause, is_idle).unwrap_or_else(PoisonError::into_inner);
            if wait.timed_out() {
                state.channel.show_life();
            } else if let Some(frame) = state.channel.next_frame() {
                state.is_sending = true;
                drop(state);
                outlet.send(frame);
            }
        }
    }
}

impl Post {
    /// Goes on the network as `team[me]`.
    pub fn open(
        args: &NetworkArgs,
        team: Vec<Peer>,
        me: usize,
        console: Console,
    ) -> Result<(Arc<Self>, Receiver<Mail>)> {
        let (mail, inbox) = mpsc::channel();
        let line = |peer| {
            let token = getrandom::u64().map_err(|cause| Message::error(format!("cannot draw a token: {cause}")))?;
            let channel = Channel::new(hello(&team, me, Some(token.to_le_bytes())));
            let state = LineState {
                channel,
                is_up: false,
                is_sending: false,
                last_heard: None,
                done_after: None,
                has_stopped: false,
            };
            Ok(Line { peer, token: token.to_le_bytes(), state: Mutex::new(state), wake: Condvar::new() })
        };
        let lines = (0..team.len()).filter(|&peer| peer != me).map(line).collect::<Result<_>>()?;
        let (alarm, transport, has_warned) = Default::default();
        let post =
            Arc::new(Self { team, me, timeout: args.peer_timeout, lines, alarm, transport, mail, has_warned, console });
        let receiver = Arc::clone(&post);
        let transport = Transport::open(args, &post.team, me, move |frame| receiver.receive(frame))?;
        for (at, line) in post.lines.iter().enumerate() {
            let (watcher, feeder) = (Arc::clone(&post), Arc::clone(&post));
            let outlet = transport.outlet(post.name(line.peer), move |is_up| {
                watcher.lines[at].update(|state| {
                    state.is_up = is_up;
                    state.channel.relink();
                });
            })?;
            thread::Builder::new()
                .spawn(move || feeder.lines[at].feed(&outlet, feeder.timeout / SIGNS_OF_LIFE))
                .map_err(|cause| Message::error(format!("cannot start a thread: {cause}")))?;
        }
        post.transport.get_or_init(|| transport);
        Ok((post, inbox))
    }

    pub fn name(&self, agent: usize) -> &str {
        &self.team[agent].name
    }

    /// The overhead of all lines since this was last called.
    pub fn take_overhead(&self) -> impl Iterator<Item = Overhead> {
        self.lines.iter().map(|line| line.state().channel.take_overhead())
    }

    /// Lets whoever has dialled this agent see its protocol and team, whatever name they go by.
    pub fn show_hello(&self) {
        let frame = Frame::Hello(hello(&self.team, self.me, None)).encode();
        self.transport.get().into_iter().for_each(|transport| transport.tell_everybody(frame.clone()));
    }

    pub fn close(&self) {
        self.transport.get().into_iter().for_each(Transport::close);
    }

    fn raise(&self, exit: Exit, text: String, is_hearsay: bool) {
        self.alarm.get_or_init(|| Alarm { exit, text, is_hearsay });
    }

    fn receive(&self, frame: &[u8]) {
        match Frame::decode(frame) {
            Ok(Frame::Segment(segment)) => self.receive_segment(&segment),
            Ok(Frame::Hello(hello)) => self.receive_hello(&hello),
            Ok(Frame::Foreign { protocol, name }) => {
                let me = self.name(self.me);
                let text =
                    format!("the agents differ in protocol version: {me} has {PROTOCOL}, and {name} has {protocol}");
                self.raise_mismatch(text);
            }
            Err(error) => {
                self.has_warned.get_or_init(|| self.console.warn(&Message::warning(format!("ignoring {error}"))));
            }
        }
    }

    /// Once the whole team has been heard from, whoever differs is a stranger.
    fn raise_mismatch(&self, text: String) {
        if self.lines.iter().any(|line| line.state().last_heard.is_none()) {
            self.raise(Exit::BadInput, text, false);
        }
    }

    fn receive_hello(&self, theirs: &Hello) {
        let ours = hello(&self.team, self.me, None);
        if theirs.team != ours.team {
            let only = [(&ours, theirs), (theirs, &ours)].map(|(one, other)| {
                let names = Vec::from_iter(one.team.iter().filter(|it| !other.team.contains(it)).map(String::as_str));
                (!names.is_empty()).then(|| format!("only that of {} has {}", one.name, names.join(", ")))
            });
            let only = Vec::from_iter(only.into_iter().flatten()).join(", and ");
            return self.raise_mismatch(format!("the team lists of {} and {} differ: {only}", ours.name, theirs.name));
        }
        if theirs.name == ours.name {
            return self.raise_mismatch(format!("two processes go by the name {}", ours.name));
        }
        if let Some((line, token)) =
            self.lines.iter().find(|line| self.name(line.peer) == theirs.name).zip(theirs.token)
        {
            line.update(|state| state.channel.greet(token).then(|| state.last_heard = Some(Instant::now())));
        }
    }

    fn receive_segment(&self, segment: &Segment) {
        let Some(line) = self.lines.iter().find(|line| line.token == segment.token) else { return };
        line.update(|state| {
            state.last_heard = Some(Instant::now());
            match state.channel.accept(segment) {
                Ok(items) => items.into_iter().for_each(|item| self.sort(line.peer, state, item)),
                Err(error) => self.raise(Exit::GaveUp, format!("{} has sent {error}", self.name(line.peer)), false),
            }
        });
    }

    fn sort(&self, from: usize, state: &mut LineState, item: Item) {
        match item {
            Item::Letter { kind, chain, bytes } => {
                self.mail.send(Mail::Letter(Envelope { from, to: self.me, kind, chain, bytes })).ok();
            }
            Item::Done(requests) => {
                state.done_after = Some(requests);
                self.mail.send(Mail::Farewell).ok();
            }
            Item::Stop { exit, reason } => {
                state.has_stopped = true;
                let exit = [Exit::BadInput, Exit::Unsupported].into_iter().find(|&known| known as u8 == exit);
                self.raise(exit.unwrap_or(Exit::GaveUp), reason, true);
            }
        }
    }
}

fn hello(team: &[Peer], me: usize, token: Option<Token>) -> Hello {
    Hello { name: team[me].name.clone(), team: team.iter().map(|peer| peer.name.clone()).collect(), token }
}
