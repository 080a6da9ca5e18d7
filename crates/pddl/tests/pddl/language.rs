//! What each construct means.

use ma_tools_pddl::{Performer, Privacy, Roster, Source, load_domain};

use crate::support::semantics::plans;
use crate::support::{clean, members, model};

#[test]
fn adds_and_deletes_are_both_kept_so_that_the_add_wins() {
    let domain = "(:predicates (wet) (done)) (:action mop :effect (and (done) (when (wet) (wet)) (not (wet))))";
    assert_eq!(plans(&model(domain, "(:init (wet)) (:goal (and (wet) (done)))"), 1), ["(mop) 1"]);
}

#[test]
fn empty_conditions_are_true_but_an_empty_or_is_false() {
    let domain = "(:predicates (up)) (:action a :precondition () :effect (up)) (:action b :effect (and (and (up))))
        (:action c :precondition (or) :effect (up)) (:action d :parameters () :precondition (and) :effect ())";
    assert_eq!(plans(&model(domain, "(:goal (up))"), 1), ["(a) 1", "(b) 1"]);
}

#[test]
fn a_goal_may_hold_already_or_never() {
    let domain = "(:predicates (built ?x))";
    assert_eq!(plans(&model(domain, "(:objects hut) (:init (built hut)) (:goal (built hut))"), 1), [" 0"]);
    assert!(plans(&model(domain, "(:objects hut) (:goal (built hut))"), 1).is_empty());
}

#[test]
fn parameters_may_be_equal_unless_that_is_forbidden() {
    let domain = "(:predicates (met)) (:action any :parameters (?a ?b) :effect (met))
        (:action two :parameters (?a ?b) :precondition (not (= ?a ?b)) :effect (met))";
    assert_eq!(plans(&model(domain, "(:objects ann) (:goal (met))"), 1), ["(any ann ann) 1"]);
}

#[test]
fn types_have_several_parents_and_either_joins_them() {
    let domain = "(:types car boat - vehicle duck - car duck - boat kite) (:constants van - car)
        (:predicates (flies ?x - (either kite boat)))";
    let model = model(domain, "(:objects van - car dukw - duck box - kite raft - boat) (:goal (and))");
    assert_eq!(members(&model, "car"), ["dukw", "van"]);
    assert_eq!(members(&model, "vehicle"), ["dukw", "raft", "van"]);
    assert_eq!(members(&model, "(either boat kite)"), ["box", "dukw", "raft"]);
    let flier = model.predicates[0].parameters[0].kind;
    assert!(model.is_a(model.objects_named("dukw")[0], flier) && !model.is_a(model.objects_named("van")[0], flier));
}

#[test]
fn effects_nest_and_inner_variables_hide_outer_ones() {
    let domain = "(:predicates (open ?x) (lit ?x))
        (:action flip :parameters (?x) :effect (when (not (open ?x)) (forall (?x) (when (open ?x) (lit ?x)))))";
    let problem = "(:objects hall shed) (:init (open hall)) (:goal (and (lit hall) (not (lit shed))))";
    assert_eq!(plans(&model(domain, problem), 1), ["(flip shed) 1"]);
}

#[test]
fn derived_predicates_get_their_least_strata() {
    let domain = "(:predicates (root ?x) (edge ?x ?y) (cut ?x) (fed ?x) (calm))
        (:derived (calm) (forall (?x) (imply (cut ?x) (root ?x))))
        (:derived (cut ?x) (not (fed ?x)))
        (:derived (fed ?x) (or (root ?x) (exists (?y) (and (fed ?y) (edge ?y ?x)))))
        (:action snip :parameters (?x ?y) :precondition (edge ?x ?y) :effect (not (edge ?x ?y)))";
    let model = model(domain, "(:objects a b c) (:init (root a) (edge a b) (edge b c) (edge c b)) (:goal (cut b))");
    assert_eq!(
        model.predicates.iter().map(|it| it.stratum).collect::<Vec<_>>(),
        [None, None, Some(1), Some(0), Some(2)]
    );
    assert_eq!(plans(&model, 1), ["(snip a b) 1"]);
}

#[test]
fn a_rule_head_may_hold_constants_and_repeats() {
    let domain = "(:constants k) (:predicates (pair ?x ?y) (mark ?x) (done)) (:derived (pair ?x ?x) (mark ?x))
        (:derived (pair k ?y) (mark ?y)) (:action use :parameters (?x ?y) :precondition (pair ?x ?y) :effect (done))";
    assert_eq!(
        plans(&model(domain, "(:objects a) (:init (mark a)) (:goal (done))"), 1),
        ["(use a a) 1", "(use k a) 1"]
    );
}

#[test]
fn costs_are_exact_add_up_and_need_a_value() {
    let domain = "(:predicates (sent)) (:functions (total-cost) (toll ?x) - number) (:action free :effect (sent))
        (:action pay :parameters (?x) :effect (and (sent) (increase (total-cost) 0.25)
          (increase (total-cost) (+ 1 (toll ?x)))))";
    let problem = "(:objects bridge ford) (:init (= (toll bridge) 1.5)) (:goal (sent))";
    let metric = format!("{problem} (:metric minimize (total-cost))");
    assert_eq!(plans(&model(domain, &metric), 1), ["(free) 0", "(pay bridge) 2.75"]);
    assert_eq!(plans(&model(domain, problem), 1), ["(free) 1", "(pay bridge) 1"]);
}

#[test]
fn unfactored_tasks_declare_agents_and_privacy() {
    let domain =
        "(:types cook pan) (:predicates (hot ?p - pan) (:private ?c - cook (holds ?p - pan ?c - cook) (rested)))
        (:action heat :agent ?c - cook :parameters (?p - pan) :precondition (holds ?p ?c) :effect (hot ?p))";
    let model = model(domain, "(:objects zoe - cook wok - pan (:private al al - cook pot - pan)) (:goal (and))");
    assert_eq!(Roster::declared(&model).unwrap().names(), ["al", "zoe"]);
    assert_eq!(
        model.predicates.iter().map(|it| it.privacy).collect::<Vec<_>>(),
        [Privacy::Open, Privacy::Argument(1), Privacy::User]
    );
    assert_eq!(
        (model.schemas[0].performer, model.schemas[0].parameters[0].name.as_str()),
        (Performer::FirstArgument, "?c")
    );
    let owner = |text| {
        let fact = model.parse_fact(text).unwrap();
        model.private_to(fact.predicate, &fact.objects).map(|agent| model[agent].name.as_str())
    };
    assert_eq!(["(hot wok)", "(hot pot)", "(holds wok zoe)"].map(owner), [None, Some("al"), Some("zoe")]);
}

#[test]
fn an_agent_may_be_given_as_a_type_or_a_constant() {
    let domain = "(:types cook) (:constants chef - cook) (:predicates (done))
        (:action taste :agent chef :effect (done)) (:action stir :agent cook :effect (done))";
    let plans = plans(&model(domain, "(:objects al - cook) (:goal (done))"), 1);
    assert_eq!(plans, ["(stir al) 1", "(stir chef) 1", "(taste chef) 1"]);
}

#[test]
fn a_domain_loads_alone() {
    let text = "(define (domain solo) (:requirements :factored-privacy) (:types bot) (:constants (:private me - bot))
        (:predicates (:private (busy ?b - bot))) (:action rest :effect (not (busy me))))";
    let model = clean(load_domain(&Source::new("tasks/domain-me.pddl", text)));
    assert_eq!((model.domain_name.as_str(), model.schemas.len()), ("solo", 1));
    assert_eq!(model.agents[0].object, model.objects_named("me").first().copied());
}
