//! The lines to all peers, and the sorting of what comes in.

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use ma_link::{Frame, Hello, Item, Overhead, PROTOCOL, Segment};
use ma_shell::{Console, Exit, Message, Result};
use ma_team::Envelope;

use crate::args::NetworkArgs;
use crate::line::{Line, LineState};
use crate::team_file::Peer;
use crate::transport::Transport;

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
            Ok(Line::new(peer, hello(&team, me, args.peer_timeout), token.to_le_bytes()))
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
                .spawn(move || feeder.lines[at].feed(&outlet))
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
        let frame = Frame::Hello(hello(&self.team, self.me, self.timeout)).encode();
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
        let ours = hello(&self.team, self.me, self.timeout);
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
            line.greet(token, Duration::from_millis(theirs.timeout.into()));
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

fn hello(team: &[Peer], me: usize, timeout: Duration) -> Hello {
    let timeout = timeout.as_millis() as u32;
    Hello {
        name: team[me].name.clone(),
        team: team.iter().map(|peer| peer.name.clone()).collect(),
        timeout,
        token: None,
    }
}
