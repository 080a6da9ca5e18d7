//! A blow-up is refused by name, and a large task is not mistaken for one.

use ma_pddl::{Roster, Source, load};
use ma_task::Limits;
use ma_tools_ground::{Error, Grounded, Options, ground};

const SIX: &str = "?a ?b ?c ?d ?e ?f";

/// Grounds some actions and a goal over objects that are all `(item ...)`. `SIX` stands for six variables.
fn ground_with(objects: usize, actions: &str, goal: &str, adjust: fn(&mut Options)) -> Result<Grounded, Error> {
    let each = |pattern: &str| (0..objects).map(|at| pattern.replace('N', &at.to_string())).collect::<String>();
    let domain = format!(
        "(define (domain d) (:predicates (item ?x) (done) (tied SIX) (cursed SIX) (seen ?x ?y ?z) (loose))
           (:action harmless :parameters (?x) :effect (and (done) (tied ?x ?x ?x ?x ?x ?x))) {actions})"
    );
    let problem = format!(
        "(define (problem p) (:domain d) (:objects {}) (:init {}) (:goal {goal}))",
        each("oN "),
        each("(item oN)")
    );
    let [domain, problem] = [domain, problem].map(|text| Source::new("task", text.replace("SIX", SIX)));
    let model = load(&domain, &problem).unwrap().model;
    let mut options = Options::within(&Limits::default());
    adjust(&mut options);
    ground(&model, &Roster::select(&model, &["item".to_owned()]).unwrap(), &options)
}

const JOINED: &str = "(:action big :parameters (?x ?y ?z) :precondition (and (item ?x) (item ?y) (item ?z))
    :effect (seen ?x ?y ?z))";
const FREE: &str = "(:action big :parameters (?x ?y ?z) :effect (seen ?x ?y ?z))";

#[test]
fn too_many_instances_are_blamed_on_the_action_with_the_most() {
    let effects = "(:action big :effect (forall (?x ?y ?z) (seen ?x ?y ?z)))";
    for action in [JOINED, FREE, effects] {
        let error = ground_with(100, action, "(done)", |options| options.most_actions = 5000).unwrap_err();
        assert_eq!(error, Error::TooLarge { limit: 5000, culprit: "big".to_owned() });
    }
}

#[test]
fn a_task_that_is_counted_before_it_is_stored_is_whole_up_to_the_limit() {
    const ACTIONS: usize = 104 * 104 * 104 + 104;
    for action in [JOINED, FREE].map(|action| action.replace("(seen ?x ?y ?z)", "(done)")) {
        let grounded = ground_with(104, &action, "(done)", |options| options.most_actions = ACTIONS).unwrap();
        assert_eq!(grounded.task.actions().len(), ACTIONS);
        assert!(ground_with(104, &action, "(done)", |options| options.most_actions = ACTIONS - 1).is_err());
    }
}

#[test]
fn too_many_bindings_are_blamed_on_their_action_rule_or_goal() {
    let cases = [
        (
            "(:action big :parameters (SIX) :precondition (and (= ?e ?f) (not (= ?e ?f))) :effect (done))",
            "(done)",
            "`big`",
        ),
        ("(:action big :precondition (forall (SIX) (not (cursed SIX))) :effect (done))", "(done)", "`big`"),
        ("(:action big :precondition (forall (SIX) (not (tied SIX))) :effect (done))", "(done)", "`big`"),
        ("(:action big :effect (forall (SIX) (when (tied SIX) (done))))", "(done)", "`big`"),
        ("(:derived (loose) (exists (SIX) (tied SIX)))", "(loose)", "`loose`"),
        ("", "(exists (SIX) (tied SIX))", "the goal"),
    ];
    for (action, goal, culprit) in cases {
        let error = ground_with(100, action, goal, |options| options.most_work = 50_000).unwrap_err();
        assert_eq!(error, Error::TooManyBindings { limit: 50_000, culprit: culprit.to_owned() }, "{action}");
    }
}
