//! The one thread that holds the process to its limits, whatever phase it is in.
//!
//! [`start`] runs it for the life of the process, under the default memory limit. [`amend`] changes its orders.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{process, thread};

use crate::spinner::Spinner;
use crate::{Exit, Message, console, memory};

/// The pause between two looks shrinks as the memory limit comes near.
const LONGEST_PAUSE: Duration = Duration::from_millis(4);
const SHORTEST_PAUSE: Duration = Duration::from_micros(100);
/// More than a process can take from the kernel, in bytes a second.
const FASTEST_GROWTH: f64 = 16e9;
/// Other processes take memory too, so the default limit is worked out again this often.
const DEFAULT_LIFETIME: Duration = Duration::from_millis(100);
/// The default limit, as a part of what the process has and can still get.
const DEFAULT_MEMORY_SHARE: f64 = 0.9;
/// Past this part of its limit, memory is short.
const SHORT_MEMORY_SHARE: f64 = 0.75;
/// The part of its time that work which heeds the deadline gets to wind up.
const GRACE: f64 = 0.05;

static ORDERS: Mutex<Orders> =
    Mutex::new(Orders { clock: None, memory_bytes: None, is_memory_short: None, spinner: None, awaits_input: false });

/// What to watch.
pub struct Orders {
    /// When the clock was started, and the time limit.
    pub clock: Option<(Instant, Duration)>,
    /// In place of the default limit.
    pub memory_bytes: Option<u64>,
    /// To be set while there is still room to wind up.
    pub is_memory_short: Option<Arc<AtomicBool>>,
    pub spinner: Option<Spinner>,
    /// The process is waiting for an earlier stage of a pipe, which has the terminal for its own progress.
    pub awaits_input: bool,
}

pub fn start() {
    // Without the thread the deadline still holds in grounding and search, which look at the clock themselves.
    drop(thread::Builder::new().spawn(keep));
}

/// The process is not ended while these are held; and once its end is decided, this does not return.
pub fn amend() -> MutexGuard<'static, Orders> {
    ORDERS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn keep() {
    let (mut pause, mut default, mut expiry) = (SHORTEST_PAUSE, u64::MAX, Instant::now() + LONGEST_PAUSE);
    loop {
        thread::sleep(pause);
        let used = memory::used();
        if Instant::now() > expiry {
            default = memory::free().map_or(u64::MAX, |free| ((used + free) as f64 * DEFAULT_MEMORY_SHARE) as u64);
            expiry = Instant::now() + DEFAULT_LIFETIME;
        }
        let mut orders = amend();
        let limit = orders.memory_bytes.unwrap_or(default);
        if let Some(breach) = orders.breach(used, limit) {
            orders.spinner = None;
            console::print_at_once(&console::rendered(&breach));
            process::exit(Exit::GaveUp as i32);
        }
        if used as f64 > limit as f64 * SHORT_MEMORY_SHARE {
            orders.is_memory_short.iter().for_each(|flag| flag.store(true, Relaxed));
        }
        if !orders.awaits_input {
            orders.spinner.iter_mut().for_each(|spinner| spinner.show(used));
        }
        pause = Duration::from_secs_f64((limit - used) as f64 / FASTEST_GROWTH).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
    }
}

impl Orders {
    fn breach(&self, used: u64, limit: u64) -> Option<Message> {
        if used > limit {
            let message = Message::error(format!("no answer within the memory limit of {} MB", limit >> 20));
            let origin = "that is nine tenths of what this process can get; --memory-limit sets another";
            return Some(message.help_if(self.memory_bytes.is_none().then_some(origin)));
        }
        let (started, time) = self.clock?;
        let waiting = "standard input had not ended yet, and the time that earlier stages of a pipe take counts too";
        (started.elapsed().as_secs_f64() > time.as_secs_f64() * (1.0 + GRACE))
            .then(|| Message::error("no answer within the time limit").help_if(self.awaits_input.then_some(waiting)))
    }
}
