//! Generates `docs/schemas/`. It is test code so that the product need not compile schemars.

use std::borrow::Cow;
use std::path::Path;
use std::{env, fs};

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema, schema_for};

use crate::format::Tag;
use crate::{Agents, Format, GroundTask, Plan, Run, Trial, Verdict};

impl<D: Format> JsonSchema for Tag<D> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        D::FORMAT.into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"type": "string", "pattern": format!(r"^{}(\.|$)", D::FORMAT)})
    }
}

fn check<D: Format + JsonSchema>() {
    let name = format!("../../docs/schemas/{}.json", D::FORMAT.replace('/', "-"));
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(name);
    let schema = serde_json::to_string_pretty(&schema_for!(D)).unwrap() + "\n";
    if env::var_os("UPDATE_SCHEMAS").is_some() {
        fs::write(&path, &schema).unwrap();
    }
    let committed = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    assert!(committed == schema, "{} is stale: run `UPDATE_SCHEMAS=1 cargo test -p ma-tools-plan`", path.display());
}

#[test]
fn committed_schemas_are_current() {
    check::<Plan>();
    check::<Run>();
    check::<Trial>();
    check::<Verdict>();
    check::<Agents>();
    check::<GroundTask>();
}
