//! Why dialling a peer fails, which Zenoh tells only in its log.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::sync::{Mutex, PoisonError};

use tracing::field::Field;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

use crate::team_file::Address;

/// The latest complaint about each address.
static LATEST: Mutex<BTreeMap<String, String>> = Mutex::new(BTreeMap::new());

struct Recorder;

impl<S: Subscriber> Layer<S> for Recorder {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        event.record(&mut |_: &Field, value: &dyn Debug| {
            let text = format!("{value:?}");
            let mut latest = LATEST.lock().unwrap_or_else(PoisonError::into_inner);
            let Some((what, rest)) = text.split_once(" to configured peer ") else { return };
            let (endpoint, why) = rest.split_once("! ").unwrap_or((rest, ""));
            let address = endpoint.split_once('/').map_or(endpoint, |(_, address)| address);
            if what == "Unable to connect" {
                latest.insert(address.to_owned(), gist(why))
            } else {
                latest.remove(address)
            };
        });
    }
}

pub fn start_recording() {
    let dialler = Targets::new().with_target("zenoh::net::runtime::orchestrator", Level::DEBUG);
    tracing::subscriber::set_global_default(tracing_subscriber::registry().with(Recorder).with(dialler)).ok();
}

pub fn latest(address: &Address) -> Option<String> {
    LATEST.lock().unwrap_or_else(PoisonError::into_inner).get(&address.bare()).cloned()
}

/// The innermost cause in one of Zenoh's errors, without the places in its source.
pub fn gist(error: &str) -> String {
    let first = error.split_once(".rs:").and_then(|(before, _)| before.rsplit_once(" at ")).map_or(error, |it| it.0);
    let causes = first.split(": ").skip_while(|cause| cause.starts_with("Can") || cause.starts_with('['));
    Vec::from_iter(causes).join(": ")
}

#[test]
fn the_gist_is_the_cause_alone() {
    let error =
        "Can not create a new TCP link bound to tcp/a:1: [a:1: Connection refused at src/tcp.rs:5.] at src/b.rs:7.";
    assert_eq!(gist(error), "Connection refused");
}
