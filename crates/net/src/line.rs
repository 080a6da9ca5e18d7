//! The channel to one peer, shared between the agent, the transport, and a thread that feeds the one to the other.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use ma_link::{Channel, Hello, Item, Token};

use crate::args::SHORTEST_TIMEOUT;
use crate::transport::Outlet;

/// How many signs of life an idle link carries in one time-out.
const SIGNS_OF_LIFE: u32 = 10;

pub struct Line {
    pub peer: usize,
    pub token: Token,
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
    /// The shorter of the two agents' time-outs.
    timeout: Duration,
}

impl Line {
    pub fn new(peer: usize, hello: Hello, token: Token) -> Self {
        let timeout = Duration::from_millis(hello.timeout.into());
        let channel = Channel::new(Hello { token: Some(token), ..hello });
        let state = LineState {
            channel,
            is_up: false,
            is_sending: false,
            last_heard: None,
            done_after: None,
            has_stopped: false,
            timeout,
        };
        Self { peer, token, state: Mutex::new(state), wake: Condvar::new() }
    }

    /// Takes the peer's hello, unless it is a repeat, or that of another process of the same name.
    pub fn greet(&self, token: Token, timeout: Duration) {
        let mut state = self.state();
        if state.channel.greet(token) {
            state.last_heard = Some(Instant::now());
            state.timeout = state.timeout.min(timeout.max(SHORTEST_TIMEOUT));
            self.wake.notify_one();
        }
    }

    pub fn state(&self) -> MutexGuard<'_, LineState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Changes the state, and wakes the line's thread if that leaves something to send.
    pub fn update<T>(&self, change: impl FnOnce(&mut LineState) -> T) -> T {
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
    pub fn feed(&self, outlet: &Outlet) {
        loop {
            let mut state = self.state();
            state.is_sending = false;
            let timeout = state.timeout;
            let is_idle =
                |state: &mut LineState| !(state.is_up && state.channel.has_frame()) && state.timeout == timeout;
            let (mut state, wait) = self
                .wake
                .wait_timeout_while(state, timeout / SIGNS_OF_LIFE, is_idle)
                .unwrap_or_else(PoisonError::into_inner);
            if wait.timed_out() {
                state.channel.show_life();
            } else if state.is_up
                && let Some(frame) = state.channel.next_frame()
            {
                state.is_sending = true;
                drop(state);
                outlet.send(frame);
            }
        }
    }
}
