//! Frames over Zenoh, in peer mode.
//!
//! An agent has two sessions. One listens on its address and only publishes; the other dials the peers and only
//! subscribes. The reason is TLS: Zenoh's listener accepts the team's authority alone, but its dialler accepts the
//! public ones of the web too. This way nothing is sent but to a process that has shown a certificate of the team, and
//! only such a process learns the token without which a segment is ignored.

use std::fs;
use std::path::Path;
use std::time::Duration;

use ma_link::LONGEST_FRAME;
use ma_shell::{Message, Result};
use serde_json::{Value, json};
use zenoh::pubsub::Publisher;
use zenoh::qos::CongestionControl;
use zenoh::{Config, Session, Wait};

use crate::args::NetworkArgs;
use crate::complaints::gist;
use crate::team_file::Peer;

/// For hellos to agents whose names we may have wrong.
const EVERYBODY: &str = "ma/all";
/// Zenoh reads a batch as a whole, and takes a link for dead if that is too slow.
const BATCH_BYTES: u16 = 4096;

pub struct Transport {
    listening: Session,
    dialling: Session,
}

/// The way to one peer.
pub struct Outlet(Publisher<'static>);

impl Transport {
    /// Listens as `team[me]`, and keeps dialling the others. Each frame for this agent goes to `receive`.
    pub fn open(
        args: &NetworkArgs,
        team: &[Peer],
        me: usize,
        receive: impl Fn(&[u8]) + Clone + Send + Sync + 'static,
    ) -> Result<Self> {
        let tls = tls(args, team)?;
        let scheme = if tls.is_some() { "tls" } else { "tcp" };
        let endpoint = |peer: &Peer| format!("{scheme}/{}", peer.address.bare());
        let others = team.iter().filter(|&peer| *peer != team[me]).map(endpoint).collect();
        let open = |listen, dial| {
            zenoh::open(Config::from_json5(&config(args.peer_timeout, tls.as_ref(), listen, dial).to_string())?).wait()
        };
        let listening = open(vec![endpoint(&team[me])], Vec::new()).map_err(|cause| {
            let cause = gist(&cause.to_string());
            match args.tls_key.as_ref().zip(args.tls_cert.as_ref()).filter(|_| cause.contains("KeyMismatch")) {
                Some((key, certificate)) => {
                    Message::error(format!("{} is not the key of {}", key.display(), certificate.display()))
                }
                None => Message::error(format!("cannot listen on {}: {cause}", team[me].address))
                    .help(format!("that is the address of {} in the team file", team[me].name)),
            }
        })?;
        let dialling = open(Vec::new(), others).map_err(failed)?;
        for key in [key_of(&team[me].name), EVERYBODY.to_owned()] {
            let receive = receive.clone();
            let subscriber = dialling.declare_subscriber(key).callback(move |it| receive(&it.payload().to_bytes()));
            subscriber.background().wait().map_err(failed)?;
        }
        Ok(Self { listening, dialling })
    }

    /// `on_link` hears whenever the peer comes within reach or goes out of it.
    pub fn outlet(&self, name: &str, on_link: impl Fn(bool) + Send + Sync + 'static) -> Result<Outlet> {
        let publisher = self.listening.declare_publisher(key_of(name));
        let publisher = publisher.congestion_control(CongestionControl::Block).express(true).wait().map_err(failed)?;
        let listener = publisher.matching_listener().callback(move |status| on_link(status.matching()));
        listener.background().wait().map_err(failed)?;
        Ok(Outlet(publisher))
    }

    pub fn tell_everybody(&self, frame: Vec<u8>) {
        self.listening.put(EVERYBODY, frame).wait().ok();
    }

    /// Sends what is still queued, and hangs up.
    pub fn close(&self) {
        [&self.listening, &self.dialling].iter().for_each(|session| _ = session.close().wait());
    }
}

impl Outlet {
    /// Waits while the link is congested. A frame that is lost is the channel's to send again.
    pub fn send(&self, frame: Vec<u8>) {
        self.0.put(frame).wait().ok();
    }
}

/// A name may hold characters that mean something in a key.
fn key_of(name: &str) -> String {
    format!("ma/{:x}", xxhash_rust::xxh64::xxh64(name.as_bytes(), 0))
}

fn failed(cause: zenoh::Error) -> Message {
    Message::error(format!("cannot set up the network: {}", gist(&cause.to_string())))
}

fn config(timeout: Duration, tls: Option<&Value>, listen: Vec<String>, dial: Vec<String>) -> Value {
    let milliseconds = timeout.as_millis() as u64;
    // A dead link must be given up, and a new one made, well within the time-out.
    let (patience, longest_pause) = (milliseconds / 3, (milliseconds / 100).clamp(20, 1000));
    json!({
        "mode": "peer",
        "listen": {"endpoints": listen},
        "connect": {
            "endpoints": dial,
            "retry": {"period_init_ms": 4, "period_max_ms": longest_pause, "period_increase_factor": 1.5},
        },
        "scouting": {"multicast": {"enabled": false}, "gossip": {"enabled": false}},
        "open": {"return_conditions": {"connect_scouted": false, "declares": false}},
        "adminspace": {"enabled": false},
        "transport": {
            "unicast": {"open_timeout": patience, "accept_timeout": patience, "accept_pending": 512, "qos": {"enabled": false}},
            "link": {
                "protocols": [if tls.is_some() { "tls" } else { "tcp" }],
                "tx": {
                    "lease": patience,
                    "keep_alive": 3,
                    "batch_size": BATCH_BYTES,
                    "queue": {"size": {"data": 16}, "congestion_control": {"block": {"wait_before_close": timeout.as_micros() as u64}}},
                },
                "rx": {"max_message_size": 2 * LONGEST_FRAME},
                "tls": tls.unwrap_or(&json!({})),
            },
        },
    })
}

/// Zenoh's settings for mutual TLS, unless the team may do without.
fn tls(args: &NetworkArgs, team: &[Peer]) -> Result<Option<Value>> {
    let (Some(authority), Some(certificate), Some(key)) = (&args.tls_ca, &args.tls_cert, &args.tls_key) else {
        return match team.iter().find(|peer| !peer.address.is_loopback()).filter(|_| !args.insecure) {
            Some(Peer { name, address }) => {
                Err(Message::error(format!("{name} is at {address}, which is not loopback"))
                    .help("give --tls-ca, --tls-cert and --tls-key, or else --insecure")
                    .into())
            }
            None => Ok(None),
        };
    };
    let (certificate, key) = (pem(certificate, "certificate")?, pem(key, "private key")?);
    Ok(Some(json!({
        "root_ca_certificate": pem(authority, "certificate")?,
        "enable_mtls": true,
        "verify_name_on_connect": true,
        "listen_certificate": certificate,
        "listen_private_key": key,
        "connect_certificate": certificate,
        "connect_private_key": key,
    })))
}

/// The path, once it is known to be of use. Zenoh reads it anew for each link, and only logs a failure.
fn pem<'a>(path: &'a Path, what: &str) -> Result<&'a str, Message> {
    let refuse = |why: String| Message::error(format!("cannot use {}: {why}", path.display()));
    if !fs::metadata(path).map_err(|cause| refuse(cause.to_string()))?.is_file() {
        return Err(refuse("it is not a regular file".to_owned()));
    }
    let text = String::from_utf8_lossy(&fs::read(path).map_err(|cause| refuse(cause.to_string()))?).into_owned();
    if !text.contains(&format!("{}-----", what.to_uppercase())) || text.contains("ENCRYPTED") {
        return Err(refuse(format!("it holds no unencrypted {what} in PEM form")));
    }
    path.to_str().filter(|path| !path.contains(';')).ok_or_else(|| refuse("Zenoh cannot take such a path".to_owned()))
}
