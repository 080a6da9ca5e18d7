//! Facts, actions and agents from text, and back.

use ma_tools_pddl::{Basis, Fact, Model, ObjectId, PredicateId, Roster, load_factored};

use crate::factored::locksmiths;
use crate::support::{clean, factor, model};

fn depot() -> Model {
    let domain = "(:types van crate) (:predicates (crane ?x) (ready ?x) (in ?c - crate ?v - van))
        (:action load :parameters (?c - crate ?v - van)
          :precondition (forall (?o - crate) (imply (in ?o ?v) (= ?o ?c))) :effect (and (in ?c ?v) (ready ?v)))";
    model(domain, "(:objects van2 van1 - van box - crate jib) (:init (crane jib) (ready jib)) (:goal (and))")
}

#[test]
fn every_fact_reads_back_even_one_that_mixes_two_agents() {
    let model = locksmiths();
    for predicate in (0..model.predicates.len() as u32).map(PredicateId) {
        for object in (0..model.objects.len() as u32).map(ObjectId) {
            let fact = Fact { predicate, objects: vec![object] };
            assert_eq!(model.parse_fact(&model.fact_text(&fact)), Ok(fact));
        }
    }
}

#[test]
fn bad_text_is_explained() {
    let model = depot();
    let action = |text| model.parse_action(text, None).unwrap_err().to_string();
    assert_eq!(action("(laod box van1)"), "unknown action `laod`; did you mean `load`?");
    assert_eq!(action("(load bax van1)"), "unknown object `bax`; did you mean `box`?");
    assert_eq!(action("(load box)"), "action `load` takes 2 arguments, but has 1");
    assert_eq!(action("(load (box"), "`(load (box` is not an action; write `(name object ...)`");
    assert_eq!(model.parse_fact("(redy jib)").unwrap_err().help(), Some("did you mean `ready`?"));
    assert_eq!(
        locksmiths().parse_fact("(holds key)").unwrap_err().message(),
        "cannot tell whose private atom `(holds key)` is"
    );
}

#[test]
fn an_action_reads_in_any_case_and_with_wrong_types() {
    let model = depot();
    let (schema, arguments) = model.parse_action(" ( LOAD  van1\tBox ) ", None).unwrap().remove(0);
    assert_eq!(model.action_text(schema, &arguments), "(load van1 box)");
    let precondition = model.formula_text(&model[schema].precondition, &arguments);
    assert_eq!(precondition, "(forall (?o - crate) (imply (in ?o box) (= ?o van1)))");
}

#[test]
fn candidates_are_ranked_by_performer_then_types_then_arguments() {
    let model = locksmiths();
    let roster = Roster::declared(&model).unwrap();
    let best = |text, performer| {
        let (schema, arguments) = model.parse_action(text, performer).unwrap().remove(0);
        let agent = roster.owner(&model, schema, &arguments);
        assert!(model[arguments[0]].private_to.is_none_or(|owner| owner.index() == agent));
        roster.name(agent)
    };
    assert_eq!(best("(unlock key gate)", Some("BO")), "bo");
    assert_eq!(best("(unlock bo shed)", Some("al")), "al");
    assert_eq!(best("(unlock al shed)", None), "bo");
    assert_eq!(best("(unlock bo gate)", None), "bo");
}

#[test]
fn the_agent_may_move_between_the_name_and_the_arguments() {
    let respell = |model: &Model, text| {
        let (schema, arguments) = model.parse_action(text, None).unwrap().remove(0);
        model.action_text(schema, &arguments)
    };
    let problem = "(:objects cab ann_b - t) (:goal (and))";
    let factored =
        clean(load_factored(&[factor("ann_b", "(:types t) (:action hail_ann_b :parameters (?c))", problem)]));
    assert_eq!(respell(&factored, "(hail ann_b cab)"), "(hail_ann_b cab)");
    let unfactored = model("(:types t) (:action hail :agent ?a - t :parameters (?c))", problem);
    assert_eq!(respell(&unfactored, "(hail_ann_b cab)"), "(hail ann_b cab)");
}

#[test]
fn agents_are_selected_by_type_static_predicate_or_name() {
    let model = depot();
    let select = |words: &str| {
        let roster = Roster::select(&model, &words.split(',').map(str::to_owned).collect::<Vec<_>>());
        roster.map_or_else(|error| error.to_string(), |roster| roster.names().join(","))
    };
    assert_eq!(select("VAN,crane,box,van1"), "box,jib,van1,van2");
    assert_eq!(select("cranes"), "unknown type, predicate or object `cranes`; did you mean `crane`?");
    assert!(select("ready").starts_with("predicate `ready` cannot select agents"));
}

#[test]
fn a_document_lists_objects_or_the_declared_agents() {
    assert_eq!(Roster::from_names(&depot(), ["van2", "_team", "jib"]).unwrap().names(), ["jib", "van2"]);
    assert_eq!(Roster::from_names(&depot(), ["van"]).unwrap_err().message(), "unknown agent `van`");
    assert_eq!(*Roster::from_names(&locksmiths(), ["bo", "al"]).unwrap().basis(), Basis::Declared);
    assert_eq!(*Roster::from_names(&locksmiths(), ["bo"]).unwrap().basis(), Basis::Named);
}
