//! The `format` field: which kind of document this is, and of which version.

use std::marker::PhantomData;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::{Agents, Error, GroundTask, Observed, Plan, Refusal, Run, Trial, Verdict, locate};

/// How deep arrays and objects may nest.
const NESTING_DEPTH: usize = 64;

/// A kind of JSON document.
pub trait Format: Serialize + DeserializeOwned {
    /// The value of its `format` field: a name and a major version.
    const FORMAT: &'static str;

    /// Reads a document of this kind, ignoring unknown fields.
    fn from_json(text: &str) -> Result<Self, Error> {
        let found = declared(text)?;
        accept(&found, Self::FORMAT).map_err(|error| error.at(locate(text, &found)))?;
        serde_json::from_str(text).map_err(|error| Error::from_json(&error, text))
    }

    /// The document as indented JSON, with a final newline.
    fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("documents have only string keys") + "\n"
    }

    /// The document as one line of JSON Lines.
    fn to_json_line(&self) -> String {
        serde_json::to_string(self).expect("documents have only string keys") + "\n"
    }
}

/// The `format` of the first JSON value in `text`; a sweep has many.
pub(crate) fn declared(text: &str) -> Result<String, Error> {
    #[derive(Deserialize)]
    #[serde(expecting = "a JSON object")]
    struct Header {
        format: Option<String>,
    }

    let start = text.len() - text.trim_start().len();
    let hint = r#"a plan starts {"format": "ma-plan/1", "steps": [...]}"#;
    if text[start..].starts_with('[') {
        return Err(Error::new("expected a document, found a JSON array").at(start..start + 1).help(hint));
    }
    check_depth(text)?;
    let header = serde_json::Deserializer::from_str(text).into_iter::<Header>().next().ok_or_else(Error::empty)?;
    let format = header.map_err(|error| Error::from_json(&error, text))?.format;
    format.ok_or_else(|| Error::new("the document has no `format` field").at(start..start + 1).help(hint))
}

/// Serde has a bound too, but applies it to some fields only, and does not say what it is.
fn check_depth(text: &str) -> Result<(), Error> {
    let (mut depth, mut in_string, mut bytes) = (0, false, text.bytes().enumerate());
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' if in_string => drop(bytes.next()),
            _ if in_string => {}
            b'[' | b'{' if depth == NESTING_DEPTH => {
                return Err(Error::new(format!("the JSON goes past the nesting depth limit of {depth}")).at(at..at + 1));
            }
            b'[' | b'{' => depth += 1,
            b']' | b'}' if depth <= 1 => break,
            b']' | b'}' => depth -= 1,
            _ => {}
        }
    }
    Ok(())
}

/// A format without its version.
pub(crate) fn family(format: &str) -> &str {
    format.split_once('/').map_or(format, |(family, _)| family)
}

/// What people call a document of this format.
pub(crate) fn describe(format: &str) -> String {
    let kinds = [
        (Plan::FORMAT, "a plan"),
        (Run::FORMAT, "a run"),
        (Trial::FORMAT, "the trials of a sweep"),
        (Verdict::FORMAT, "a verdict"),
        (Agents::FORMAT, "a list of agents"),
        (GroundTask::FORMAT, "a ground task"),
        (Observed::FORMAT, "an observation"),
        (Refusal::FORMAT, "an agent's refusal"),
        ("ma-check", "a report on PDDL files"),
    ];
    match kinds.into_iter().find(|(known, _)| family(known) == family(format)) {
        Some((_, noun)) => format!("{noun} (`{format}`)"),
        None => format!("the unknown format `{format}`"),
    }
}

fn major(format: &str) -> Option<u64> {
    format.split_once('/')?.1.split('.').next()?.parse().ok()
}

fn accept(found: &str, wanted: &str) -> Result<(), Error> {
    if family(found) != family(wanted) {
        Err(Error::new(format!("expected {}, found {}", describe(wanted), describe(found))))
    } else if major(found) > major(wanted) {
        Err(Error::new(format!("`{found}` is newer than `{wanted}`, which this version reads"))
            .help("upgrade ma-tools"))
    } else if major(found) < major(wanted) {
        Err(Error::new(format!("`{found}` is not a format; did you mean `{wanted}`?")))
    } else {
        Ok(())
    }
}

/// The `format` field of a document of type `D`, which can hold nothing else.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tag<D>(PhantomData<D>);

impl<D> Default for Tag<D> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<D: Format> Serialize for Tag<D> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(D::FORMAT)
    }
}

impl<'de, D: Format> Deserialize<'de> for Tag<D> {
    fn deserialize<De: Deserializer<'de>>(deserializer: De) -> Result<Self, De::Error> {
        accept(&String::deserialize(deserializer)?, D::FORMAT).map_err(de::Error::custom)?;
        Ok(Self(PhantomData))
    }
}
