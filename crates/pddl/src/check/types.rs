//! The type hierarchy. It may be any graph: types have several parents, and a cycle makes its types equal.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::Checker;
use super::typed_list::Group;
use crate::suggest::did_you_mean;
use crate::syntax::Node;
use crate::{Diagnostic, ObjectId, TypeId, limits};

impl<'a> Checker<'a> {
    pub(super) fn read_types(&mut self) {
        let root = self.model.add_type("object".to_owned(), Vec::new(), Vec::new());
        self.types.insert("object", root);
        let mut edges = Vec::new();
        for section in self.domain.sections(":types") {
            for Group { words, kind } in self.groups(section.tail()) {
                let parents: Vec<_> = kind.map_or_else(Vec::new, |kind| self.alternatives(kind, Self::declare_type));
                for word in words {
                    let child = self.declare_type(word);
                    if !self.spend_memberships(parents.len()) {
                        return;
                    }
                    edges
                        .extend(parents.iter().filter(|&&parent| parent != child).map(|&parent| (child, parent, word)));
                }
            }
        }
        self.warn_of_cycles(&edges);
        edges.sort_by_key(|&(child, parent, _)| (child, parent));
        edges.dedup_by_key(|&mut (child, parent, _)| (child, parent));
        for declared in edges.chunk_by(|one, other| one.0 == other.0) {
            self.model.types[declared[0].0.index()].parents = declared.iter().map(|&(_, parent, _)| parent).collect();
        }
    }

    fn warn_of_cycles(&mut self, edges: &[(TypeId, TypeId, &Node)]) {
        let graph = DiGraph::<(), ()>::from_edges(edges.iter().map(|(child, parent, _)| (child.0, parent.0)));
        let Some(cycle) = kosaraju_scc(&graph).into_iter().find(|component| component.len() > 1) else { return };
        if let Some((.., word)) = edges.iter().find(|(child, ..)| child.index() == cycle[0].index()) {
            self.report
                .warn(word, format!("type `{word}` is its own supertype"))
                .help("the types in the cycle have the same objects");
        }
    }

    fn declare_type(&mut self, word: &'a Node<'a>) -> TypeId {
        if !word.is_name() {
            self.report.expected("a type", word);
            return TypeId::ROOT;
        }
        let add = || self.model.add_type(word.text.to_owned(), vec![TypeId::ROOT], Vec::new());
        *self.types.entry(word.text).or_insert_with(add)
    }

    /// The types of `t` or `(either t ...)`.
    pub(super) fn alternatives(
        &mut self,
        kind: &'a Node<'a>,
        resolve: fn(&mut Self, &'a Node<'a>) -> TypeId,
    ) -> Vec<TypeId> {
        let words = match &*kind.items {
            [first, rest @ ..] if first.text == "either" && !rest.is_empty() => rest,
            [only] if only.is_name() => &kind.items,
            _ => std::slice::from_ref(kind),
        };
        let mut types: Vec<_> = words.iter().map(|word| resolve(self, word)).collect();
        types.sort();
        types.dedup();
        types
    }

    pub(super) fn named_type(&mut self, word: &'a Node<'a>) -> TypeId {
        if let Some(&kind) = self.types.get(word.text) {
            return kind;
        }
        if !word.is_name() {
            self.report.expected("a type", word);
        } else if word.text == "number" && self.has_types_section {
            self.report.refuse(word, "numeric parameters");
        } else if self.has_types_section {
            self.report.error(word, format!("undeclared type `{word}`")).suggest(word.text, self.types.keys().copied());
        } else {
            self.report.warn(word, "types are used, but the domain has no `:types`");
            return self.declare_type(word);
        }
        TypeId::ROOT
    }

    pub(super) fn variable_type(&mut self, kind: &'a Node<'a>) -> TypeId {
        let alternatives = self.alternatives(kind, Self::named_type);
        self.union(alternatives)
    }

    /// A type in a signature restricts nothing, so an undeclared one is harmless unless it looks like a slip.
    pub(super) fn signature_type(&mut self, kind: &'a Node<'a>) -> TypeId {
        let is_harmless = self.has_types_section
            && kind.is_name()
            && !self.types.contains_key(kind.text)
            && (self.harmless_types.contains(&kind.text)
                || self.harmless_types.len() < limits::DIAGNOSTICS
                    && !self.report.has_errors()
                    && did_you_mean(kind.text, self.types.keys().copied()).is_none());
        if is_harmless {
            self.harmless_types.insert(kind.text);
            self.report.warn(kind, format!("undeclared type `{kind}` is read as `object`"));
            return TypeId::ROOT;
        }
        self.variable_type(kind)
    }

    fn union(&mut self, alternatives: Vec<TypeId>) -> TypeId {
        if let [only] = *alternatives {
            return only;
        }
        if let Some(&known) = self.unions.get(&alternatives) {
            return known;
        }
        if !self.spend_memberships(alternatives.iter().map(|&kind| self.model[kind].members.len()).sum()) {
            return TypeId::ROOT;
        }
        let names: Vec<_> = alternatives.iter().map(|&kind| self.model[kind].name.as_str()).collect();
        let members = alternatives.iter().flat_map(|&kind| &self.model[kind].members).copied().collect();
        let union = self.model.add_type(format!("(either {})", names.join(" ")), Vec::new(), members);
        self.unions.insert(alternatives, union);
        union
    }

    /// Makes each object a member of its declared types and of all above them.
    pub(super) fn fill_types(&mut self) {
        let mut by_name: Vec<_> = (0..self.model.objects.len() as u32).map(ObjectId).collect();
        by_name.sort_by_key(|&object| &self.model[object].name);
        for object in by_name {
            let mut pending = self.model[object].declared_types.clone();
            pending.push(TypeId::ROOT);
            let mut types = Vec::new();
            while let Some(id) = pending.pop() {
                if !self.spend_memberships(1) {
                    return;
                }
                let kind = &mut self.model.types[id.index()];
                if kind.members.last() != Some(&object) {
                    kind.members.push(object);
                    types.push(id);
                    pending.extend(&kind.parents);
                }
            }
            types.sort();
            self.model.objects[object.index()].types = types;
        }
    }

    /// Whether a variable of type `one` could ever be an `other`. A type with no objects gets the benefit of the doubt.
    pub(super) fn may_overlap(&mut self, one: TypeId, other: TypeId) -> bool {
        let model = &self.model;
        let shares_object = || {
            let (few, many) =
                if model[one].members.len() < model[other].members.len() { (one, other) } else { (other, one) };
            model[few].members.is_empty() || model[few].members.iter().any(|&object| model.is_a(object, many))
        };
        // Without a problem, most objects are still unknown.
        one == other || self.problem.is_none() || *self.overlaps.entry((one, other)).or_insert_with(shares_object)
    }

    pub(super) fn spend_memberships(&mut self, count: usize) -> bool {
        self.memberships += count;
        let is_within = self.memberships <= limits::TYPE_MEMBERSHIPS;
        if !is_within {
            let message = format!("the types go past the limit of {} memberships", limits::TYPE_MEMBERSHIPS);
            self.report.add(Diagnostic::error(message).in_file(self.domain.header.source.name()));
        }
        is_within
    }
}
