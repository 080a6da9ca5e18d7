//! Action costs: increases of `total-cost`, the values of the functions that they read, and the metric.

use super::Checker;
use crate::syntax::{Kind, Node};
use crate::{Amount, Effect};

/// Needs no declaration and no initial value.
pub(super) const TOTAL_COST: &str = "total-cost";

const NEGATIVE_COSTS: &str = "negative action costs";

/// Whether a node is `(name)` or `name`.
fn is_nullary(node: &Node, name: &str) -> bool {
    node.text == name || node.head() == name && node.tail().is_empty()
}

impl<'a> Checker<'a> {
    pub(super) fn increase(&mut self, form: &'a Node<'a>) -> Option<Effect> {
        let [target, amount] = self.operands(form, "a function and an amount")?;
        if is_nullary(target, TOTAL_COST) {
            return self.amount(amount);
        }
        self.function_term(target)?;
        self.report.refuse(form, "numeric fluents").help("only `(total-cost)` may be increased");
        None
    }

    fn amount(&mut self, node: &'a Node<'a>) -> Option<Effect> {
        match node.head() {
            _ if node.kind == Kind::Number => {
                let cost = self.number(node)?;
                if cost < 0.0 {
                    self.report.refuse(node, NEGATIVE_COSTS);
                }
                Some(Effect::Increase(Amount::Constant(cost)))
            }
            "+" => Some(Effect::And(node.tail().iter().filter_map(|part| self.amount(part)).collect())),
            "-" | "*" | "/" | TOTAL_COST => {
                self.report
                    .refuse(node, "numeric expressions")
                    .help("a cost is a number, a static function, or a sum of those");
                None
            }
            _ => {
                let (function, terms) = self.function_term(node)?;
                self.cost_functions.insert(function);
                Some(Effect::Increase(Amount::Function(function, terms)))
            }
        }
    }

    fn number(&mut self, word: &Node) -> Option<f64> {
        let number = word.text.parse().ok().filter(|number: &f64| number.is_finite());
        if number.is_none() {
            self.report.expected("a finite number", word);
        }
        // Adding zero turns -0 into 0.
        number.map(|number| number + 0.0)
    }

    /// `(= (f a b) 3)` in `:init`.
    pub(super) fn initial_value(&mut self, form: &'a Node<'a>) -> Option<()> {
        let [target, word] = self.operands(form, "a function and a number")?;
        if target.text == word.text && self.objects.contains_key(word.text) {
            return Some(());
        }
        let value = self.number(word)?;
        if is_nullary(target, TOTAL_COST) {
            if value != 0.0 {
                self.report.warn(word, "the initial `total-cost` is ignored: plans are costed from 0");
            }
            return Some(());
        }
        let (function, terms) = self.function_term(target)?;
        if value < 0.0 && self.cost_functions.contains(&function) {
            self.report.refuse(word, NEGATIVE_COSTS);
        }
        let objects = terms.into_iter().filter_map(|term| term.object()).collect();
        if self.model.functions[function.index()].values.insert(objects, value).is_some_and(|earlier| earlier != value)
        {
            self.report.error(form, format!("`{target}` already has a different value"));
        }
        Some(())
    }

    pub(super) fn metric(&mut self, section: &'a Node<'a>) {
        const DIRECTIONS: [&str; 2] = ["minimize", "maximize"];
        let Some([direction, measure]) = self.operands(section, "`minimize` and `(total-cost)`") else { return };
        match direction.text {
            "minimize" if is_nullary(measure, TOTAL_COST) => self.model.has_metric = true,
            "minimize" if is_nullary(measure, "total-time") => {
                self.report.warn(measure, "`total-time` is read as the number of actions");
            }
            "minimize" | "maximize" => {
                self.report.refuse(section, "numeric metrics other than `minimize (total-cost)`");
            }
            other => self.report.expected("`minimize`", direction).suggest(other, DIRECTIONS),
        }
    }
}
