//! Why dialling a peer fails, which Zenoh tells only in its log.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::sync::{Mutex, PoisonError};

use tracing::field::Field;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

use crate::team_file::Address;

static COMPLAINTS: Mutex<Complaints> = Mutex::new(Complaints(BTreeMap::new()));

/// The most telling complaint about each address since it was last reached.
#[derive(Default)]
struct Complaints(BTreeMap<String, String>);

impl Complaints {
    fn note(&mut self, logged: &str) {
        let Some((what, rest)) = logged.split_once(" to configured peer ") else { return };
        let (endpoint, why) = rest.split_once("! ").unwrap_or((rest, ""));
        let address = endpoint.split_once('/').map_or(endpoint, |(_, address)| address);
        if what != "Unable to connect" {
            self.0.remove(address);
            return;
        }
        // A peer with a wrong certificate gives up too, and the refusals that follow would hide the reason.
        let why = gist(why);
        if is_about_tls(&why) || !self.0.get(address).is_some_and(|earlier| is_about_tls(earlier)) {
            self.0.insert(address.to_owned(), why);
        }
    }
}

fn is_about_tls(complaint: &str) -> bool {
    ["certificate", "fatal alert", "corrupt message"].iter().any(|sign| complaint.contains(sign))
}

struct Recorder;

impl<S: Subscriber> Layer<S> for Recorder {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        event.record(&mut |_: &Field, value: &dyn Debug| {
            let logged = format!("{value:?}");
            COMPLAINTS.lock().unwrap_or_else(PoisonError::into_inner).note(&logged);
        });
    }
}

pub fn start_recording() {
    let dialler = Targets::new().with_target("zenoh::net::runtime::orchestrator", Level::DEBUG);
    tracing::subscriber::set_global_default(tracing_subscriber::registry().with(Recorder).with(dialler)).ok();
}

pub fn about(address: &Address) -> Option<String> {
    COMPLAINTS.lock().unwrap_or_else(PoisonError::into_inner).0.get(&address.bare()).cloned()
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

#[test]
fn a_wrong_certificate_is_remembered_until_the_peer_is_reached() {
    let mut complaints = Complaints::default();
    let mut after = |what: &str, why: &str| {
        complaints.note(&format!("{what} to configured peer tls/a:1{why}"));
        complaints.0.get("a:1").cloned()
    };
    let (failed, wrong) = ("Unable to connect", "invalid peer certificate");
    assert_eq!(after(failed, "! Connection refused").as_deref(), Some("Connection refused"));
    assert_eq!(after(failed, "! invalid peer certificate").as_deref(), Some(wrong));
    assert_eq!(after(failed, "! Connection reset by peer").as_deref(), Some(wrong));
    assert_eq!(after("Successfully connected", ""), None);
}
