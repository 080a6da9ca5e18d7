//! Mistakes, and what is said about them.

use expect_test::expect;
use miette::{GraphicalReportHandler, GraphicalTheme};

use crate::support::{check, load_sections, load_text};

const DOMAIN: &str = "\
(define (domain ferry)
  (:types car port)
  (:predicates (at ?c - car ?p - port)
               (aboard ?c - car))
  (:action board
    :parameters (?c - car ?p - port)
    :precondition (and (at ?c ?p)
                       (not (aboard ?c)))
    :effect (and (aboard ?c)
                 (not (at ?c ?p))))
  (:action land
    :parameters (?c - car ?p - port)
    :effect (at ?c ?p)))
";

const PROBLEM: &str = "\
(define (problem crossing) (:domain ferry)
  (:objects mini - car dover calais - port)
  (:init (at mini dover)
         (aboard mini))
  (:goal (at mini calais)))
";

/// Loads the task with some text replaced, in whichever file has it.
fn edited(edits: &[(&str, &str)]) -> Result<ma_tools_pddl::Loaded, ma_tools_pddl::Error> {
    let edit = |text: &str| edits.iter().fold(text.to_owned(), |text, (old, new)| text.replacen(old, new, 1));
    load_text(&edit(DOMAIN), &edit(PROBLEM))
}

#[test]
fn several_slips_are_reported_with_suggestions() {
    let edits = [
        ("(?c - car ?p - port)", "(?c - car ?p - prot)"),
        ("(not (aboard ?c))", "(not (abroad ?c))"),
        ("(and (aboard ?c)", "(and (aboard ?car)"),
        ("(not (at ?c ?p))", "(not (at c ?p))"),
        (":effect (at", ":efect (at"),
        ("(at mini dover)", "(at mini)"),
        ("mini calais", "mini calias"),
    ];
    check(
        edited(&edits),
        expect![[r#"
        domain:6:32: error: undeclared type `prot`
          help: did you mean `port`?
        domain:8:30: error: undeclared predicate `abroad`
          help: did you mean `aboard`?
        domain:9:26: error: undeclared variable `?car`
        domain:10:27: error: undeclared object `c`
          help: did you mean `?c`?
        domain:13:5: error: expected one of :agent, :parameters, :vars, :precondition, :effect, found `:efect`
          help: did you mean `:effect`?
        problem:3:10: error: predicate `at` takes 2 arguments, but has 1 here
        problem:5:19: error: undeclared object `calias`
          help: did you mean `calais`?
    "#]],
    );
}

#[test]
fn an_unclosed_form_is_found_where_it_is() {
    check(
        edited(&[("(not (at ?c ?p))))", "(not (at ?c ?p)))")]),
        expect![[r#"
        domain:5:3: error: `(:action ...)` lacks its closing parenthesis
          help: `(:action ...)` on line 11 cannot be part of it, so add `)` before that
    "#]],
    );
    check(
        edited(&[("(and (at ?c ?p)", "(and (at ?c ?p")]),
        expect![[r#"
        domain:7:24: error: `(at ...)` lacks its closing parenthesis
          help: `(not ...)` on line 8 cannot be part of it, so add `)` before that
    "#]],
    );
    check(
        edited(&[("(not (aboard ?c)))", "(not (aboard ?c))")]),
        expect![[r#"
        domain:7:19: error: `(and ...)` lacks its closing parenthesis
          help: `:effect` on line 9 cannot be part of it, so add `)` before that
    "#]],
    );
    check(
        edited(&[("(?c - car ?p - port)", "(?c - car ?p - port"), ("(aboard mini))", "(aboard mini)")]),
        expect![[r#"
            domain:6:17: error: `(?c ...)` lacks its closing parenthesis
              help: `:precondition` on line 7 cannot be part of it, so add `)` before that
            problem:3:3: error: `(:init ...)` lacks its closing parenthesis
              help: `(:goal ...)` on line 5 cannot be part of it, so add `)` before that
        "#]],
    );
    check(
        edited(&[("calais)))\n", "cal")]),
        expect![[r#"
        problem:5:10: error: `(at ...)` lacks its closing parenthesis
          help: the file ends while it is still open
    "#]],
    );
}

#[test]
fn indentation_tells_which_conjunction_is_unclosed() {
    let domain = "(:predicates (p) (q)) (:action a :precondition (and\n  (or\n    (p)\n    (q)\n  (p))\n :effect (q))";
    check(
        load_sections(domain, "(:goal (q))"),
        expect![[r#"
        domain:2:3: error: `(or ...)` lacks its closing parenthesis
          help: `(p)` on line 5 cannot be part of it, so add `)` before that
    "#]],
    );
}

#[test]
fn an_extra_parenthesis_is_not_taken_for_the_end() {
    check(
        edited(&[("(not (aboard ?c)))", "(not (aboard ?c))))")]),
        expect![[r#"
        domain:8:42: error: this parenthesis closes `(:action ...)` too early
          help: there is one `)` too many here or earlier: `:effect` on line 9 is left outside
    "#]],
    );
    check(
        edited(&[("(at mini calais)))", "(at mini calais))) (aboard mini))")]),
        expect![[r#"
        problem:5:27: error: this parenthesis closes `(define ...)` too early
          help: there is one `)` too many here or earlier: `(aboard ...)` on line 5 is left outside
    "#]],
    );
}

#[test]
fn files_of_the_wrong_kind_are_called_that() {
    check(
        load_text(PROBLEM, DOMAIN),
        expect![[r#"
            domain: error: the domain and the problem are swapped
              help: put `problem` first and `domain` second
        "#]],
    );
    check(
        load_text(DOMAIN, DOMAIN),
        expect![[r#"
        problem:1:9: error: problem is a domain, but a problem is needed here
    "#]],
    );
    check(
        load_text("; nothing", "{\"format\": \"ma-plan/1\"}"),
        expect![[r#"
            domain: error: domain is empty, but a domain is needed here
            problem:1:1: error: problem is a JSON document, but a PDDL problem is needed here
        "#]],
    );
}

#[test]
fn misshapen_forms_are_described_in_pddl_terms() {
    let domain = "(:predicate (p))\n(:predicates (p) (q x) (p ?x))\n(:constants a -)\n(:init)
        (:action a :precondition (p) (p) :effect (or (p)))
        (:action b :precondition (not (p) (p)) :effect (forall ?x (p)))
        (:action :effect (p))";
    check(
        load_sections(domain, "(:metric minimise (total-cost))"),
        expect![[r#"
            domain:1:21: error: unknown section `:predicate`
              help: did you mean `:predicates`?
            domain:2:21: error: expected a variable, found `x`
              help: variables start with `?`, and a type follows ` - `
            domain:2:25: error: predicate `p` is already declared, with 0 arguments
            domain:3:15: error: a type must follow `-`
            domain:4:2: error: `:init` does not belong in a domain
            domain:5:38: error: `:precondition` takes one form, but `(p)` follows it
              help: check the parentheses, or join several parts with `(and ...)`
            domain:5:51: error: `or` cannot be used here
            domain:6:34: error: `not` takes one condition
              help: check the parentheses, or join several parts with `(and ...)`
            domain:6:64: error: expected a list of variables in parentheses, found `?x`
            domain:7:9: error: this action has no name
            problem:1:9: error: the problem has no `:goal`
              help: an empty one is `(:goal (and))`
            problem:1:42: error: expected `minimize`, found `minimise`
              help: did you mean `minimize`?
        "#]],
    );
}

#[test]
fn derived_predicates_must_be_stratified_and_left_alone() {
    let domain =
        "(:predicates (odd) (even))\n(:derived (odd) (not (even)))\n(:derived (even) (odd))\n(:action a :effect (odd))";
    check(
        load_sections(domain, "(:init (even)) (:goal (odd))"),
        expect![[r#"
        domain:2:11: error: derived predicate `odd` depends on its own negation
          help: the rules must be stratified
        domain:4:20: error: `odd` is a derived predicate, so only its rules can set it
        problem:1:40: error: `even` is a derived predicate, so only its rules can set it
    "#]],
    );
}

#[test]
fn values_and_owners_must_be_unambiguous() {
    let problem = "(:objects ann bob (:private ann key) (:private bob key) (:private cy map))
        (:init (= (fee) 1) (= (fee) 2) (= (fees) 1) (= (fee) 1e999)) (:goal (and))";
    check(
        load_sections("(:functions (fee))", problem),
        expect![[r#"
            problem:1:80: error: object `key` is private to two agents
            problem:1:99: error: undeclared object `cy`
            problem:2:28: error: `(fee)` already has a different value
            problem:2:44: error: undeclared function `fees`
              help: did you mean `fee`?
            problem:2:62: error: expected a finite number, found `1e999`
        "#]],
    );
}

#[test]
fn miette_shows_file_line_and_excerpt_even_on_a_huge_line() {
    let render = |edits: &[(&str, &str)]| {
        let mut text = String::new();
        let handler = GraphicalReportHandler::new_themed(GraphicalTheme::none());
        handler.render_report(&mut text, &edited(edits).unwrap_err()).unwrap();
        text
    };
    expect![[r#"
          x undeclared predicate `abord`
           ,-[problem:4:11]
         4 |          (abord mini))
           :           ^^^^^
           `----
          help: did you mean `aboard`?

        Error: 
          x undeclared object `paris`
           ,-[problem:5:19]
         5 |   (:goal (at mini paris)))
           :                   ^^^^^
           `----
    "#]]
    .assert_eq(&render(&[("(aboard mini)", "(abord mini)"), ("mini calais", "mini paris")]));
    let long = format!("{} (é mini)", "(aboard mini) ".repeat(10_000));
    let edits = [("(aboard mini)", long.as_str())];
    let text = render(&edits);
    assert!(text.contains("problem:4:140012") && text.len() < 1000, "{text}");
}
