//! Action schemas.

use super::{Checker, OWN_AGENT};
use crate::syntax::{Kind, Node};
use crate::{Effect, Formula, HashSet, Performer, Schema, Term, TypeId, Variable};

impl<'a> Checker<'a> {
    pub(super) fn read_actions(&mut self) {
        let mut names = HashSet::default();
        for section in self.domain.sections(":action") {
            let Some((name, items)) = section.tail().split_first().filter(|(name, _)| name.is_name()) else {
                self.report.error(section, "this action has no name");
                continue;
            };
            if !names.insert(name.text) {
                self.report
                    .warn(name, format!("action `{name}` is declared twice"))
                    .help("a plan's step may mean either");
            }
            let schema = self.schema(name, items);
            self.model.schemas.push(schema);
            self.scope.clear();
        }
    }

    fn schema(&mut self, name: &Node, items: &'a [Node<'a>]) -> Schema {
        let [agent, declared, local, precondition, effect] =
            self.parts(items, [":agent", ":parameters", ":vars", ":precondition", ":effect"]);
        let mut parameters = Vec::new();
        let mut restrictions = Vec::new();
        if let Some(agent) = agent {
            restrictions.extend(self.bind_agent(agent, &mut parameters));
        }
        for part in [declared, local] {
            parameters.extend(self.bind_part(part));
        }
        let performer = match (self.factor_of, agent) {
            (Some(_), _) => Performer::Agent(OWN_AGENT),
            (None, Some(_)) => Performer::FirstArgument,
            (None, None) => Performer::Undeclared,
        };
        let precondition =
            self.value(precondition).map_or(Formula::TRUE, |form| self.formula(form)).after(restrictions);
        let effect = self.value(effect).map_or(Effect::NONE, |form| self.effect(form));
        Schema { name: name.text.to_owned(), parameters, performer, precondition, effect }
    }

    /// Binds the first parameter from `?a - type`, a type or a constant. Returns the condition that ties it to one
    /// object, where there is one.
    fn bind_agent(&mut self, part: &'a [Node<'a>], parameters: &mut Vec<Variable>) -> Option<Formula> {
        let items = match &part[1..] {
            [list] if list.is_list() => &list.items,
            items => items,
        };
        let mut constant = None;
        if let [word] = items
            && word.is_name()
        {
            let kind = self.types.get(word.text).copied().unwrap_or_else(|| {
                constant = self.object(word);
                constant.and_then(|object| self.model[object].declared_types.first().copied()).unwrap_or(TypeId::ROOT)
            });
            self.scope.push(("", kind));
            parameters.push(Variable { name: "?agent".to_owned(), kind });
        } else {
            *parameters = self.bind(items, 0);
        }
        match (parameters.as_slice(), constant) {
            ([_], Some(object)) => self.agent_objects.push(object),
            ([agent], None) => self.agent_types.push(agent.kind),
            _ => self.report.error(&part[0], "`:agent` takes one variable").help("write `:agent ?a - type`"),
        }
        let only = constant.or_else(|| self.objects.get(self.factor_of?).copied())?;
        Some(Formula::Equal(Term::Variable(0), Term::Object(only)))
    }

    pub(super) fn bind_part(&mut self, part: Option<&'a [Node<'a>]>) -> Vec<Variable> {
        let items = self.value(part).and_then(|list| self.list(list, "a list of variables"));
        self.bind(items.unwrap_or_default(), 0)
    }

    /// For each of `keywords`, that keyword and the items up to the next one.
    pub(super) fn parts<const N: usize>(
        &mut self,
        items: &'a [Node<'a>],
        keywords: [&'static str; N],
    ) -> [Option<&'a [Node<'a>]>; N] {
        let mut parts = [None; N];
        for part in items.chunk_by(|_, next| next.kind != Kind::Keyword) {
            let keyword = &part[0];
            match keywords.iter().position(|&known| known == keyword.text) {
                Some(at) if parts[at].is_some() => {
                    self.report.error(keyword, format!("`{keyword}` is given twice"));
                }
                Some(at) => parts[at] = Some(part),
                None => {
                    let entry = match keyword.text {
                        ":duration" => self.report.refuse(keyword, "durative actions"),
                        ":expansion" | ":maintain" | ":only-in-expansions" => {
                            self.report.refuse(keyword, "hierarchical tasks")
                        }
                        ":observe" => self.report.refuse(keyword, "sensing actions"),
                        _ => self.report.expected(&format!("one of {}", keywords.join(", ")), keyword),
                    };
                    entry.suggest(keyword.text, keywords);
                }
            }
        }
        parts
    }

    /// The one item after a part's keyword.
    pub(super) fn value(&mut self, part: Option<&'a [Node<'a>]>) -> Option<&'a Node<'a>> {
        let part = part?;
        match part.get(2) {
            Some(extra) if extra.is_section() => {
                self.report.error(&part[0], format!("a closing parenthesis is missing between here and `{extra}`"));
            }
            Some(extra) => {
                let help = "check the parentheses, or join several parts with `(and ...)`";
                self.report.error(extra, format!("`{}` takes one form, but `{extra}` follows it", part[0])).help(help);
            }
            None => {}
        }
        part.get(1)
    }
}
