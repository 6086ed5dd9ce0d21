//! Types as text, in the user's terms: by their aliases, and cut short if they are huge.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::{Component, Type, TypeKind, TypeVar, Types};
use crate::Name;

/// A use of a type alias: `name<sort>… argument…`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Alias {
    pub name: Name,
    /// `<T>` is `(T, None)`, and `<I => O>` is `(I, Some(O))`.
    pub sorts: Vec<(Type, Option<Type>)>,
    pub arguments: Vec<Type>,
}

impl Alias {
    /// An alias without parameters.
    pub fn plain(name: Name) -> Alias {
        Alias { name, sorts: Vec::new(), arguments: Vec::new() }
    }

    pub(super) fn types(&self) -> impl Iterator<Item = Type> {
        let sorts = self.sorts.iter().flat_map(|&(input, output)| [Some(input), output]);
        sorts.flatten().chain(self.arguments.iter().copied())
    }

    pub(super) fn map(&self, mut map: impl FnMut(Type) -> Type) -> Alias {
        let sorts = self.sorts.iter().map(|&(i, o)| (map(i), o.map(&mut map))).collect();
        Alias {
            name: self.name,
            sorts,
            arguments: self.arguments.iter().map(|&a| map(a)).collect(),
        }
    }
}

/// The length in bytes after which [`Types::display`] writes `…` for the rest.
const USUAL_LIMIT: usize = 400;

impl Types {
    /// The type in CP's notation, on one line of a few hundred characters at most.
    pub fn display(&self, ty: Type) -> String {
        self.display_within(ty, USUAL_LIMIT)
    }

    /// Past about `limit` bytes the rest is `…`. A text without one reads back as the same type.
    pub fn display_within(&self, ty: Type, limit: usize) -> String {
        Printer::new(self, limit, None).finish(ty)
    }

    /// Shows the definition of the type's own alias, and the types inside it by their aliases.
    pub fn display_expanded(&self, ty: Type, limit: usize) -> String {
        Printer::new(self, limit, Some(ty)).finish(ty)
    }

    /// The type as it must be written after `@` or `\\`: in parentheses unless it is one word.
    pub fn display_atom(&self, ty: Type, limit: usize) -> String {
        let mut printer = Printer::new(self, limit, None);
        printer.write(ty, Level::Atom);
        printer.text
    }
}

/// How tightly a form binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Arrow,
    Union,
    Intersection,
    Application,
    Atom,
}

struct Printer<'a> {
    types: &'a Types,
    text: String,
    limit: usize,
    expanded: Option<Type>,
    /// The names of the enclosing binders, innermost last.
    binders: Vec<String>,
    /// While a variant type is written out, how many of the binders are its own, and its arguments.
    members: (usize, &'a [Type]),
}

impl<'a> Printer<'a> {
    fn new(types: &'a Types, limit: usize, expanded: Option<Type>) -> Printer<'a> {
        Printer {
            types,
            text: String::new(),
            limit,
            expanded,
            binders: Vec::new(),
            members: (0, &[]),
        }
    }

    fn finish(mut self, ty: Type) -> String {
        self.write(ty, Level::Arrow);
        self.text
    }

    fn push(&mut self, text: &str) {
        self.text.push_str(text);
    }

    fn is_full(&self) -> bool {
        self.text.len() >= self.limit
    }

    fn alias(&self, ty: Type) -> Option<&'a Alias> {
        self.types.alias(ty).filter(|_| self.expanded != Some(ty))
    }

    fn level(&self, ty: Type) -> Level {
        if let Some(alias) = self.alias(ty) {
            return if alias.arguments.is_empty() { Level::Atom } else { Level::Application };
        }
        match self.types.kind(ty) {
            TypeKind::Bound(index) if !self.arguments_of(*index).is_empty() => Level::Application,
            TypeKind::Rec(_) if self.types.is_variant(ty) => Level::Atom,
            TypeKind::Arrow(..) | TypeKind::Forall { .. } | TypeKind::Rec(_) => Level::Arrow,
            TypeKind::Or(..) => Level::Union,
            TypeKind::And(all) if self.tuple_length(&all[..]) == all.len() => Level::Atom,
            TypeKind::And(all) if !all.iter().all(|&a| self.is_field(a)) => Level::Intersection,
            TypeKind::Tag(_, fields) if !fields.is_empty() => Level::Application,
            TypeKind::Ref(_) => Level::Application,
            TypeKind::Foreign { args, .. } if !args.is_empty() => Level::Application,
            _ => Level::Atom,
        }
    }

    fn is_field(&self, ty: Type) -> bool {
        matches!(self.types.kind(ty), TypeKind::Record(..))
            && self.alias(ty).is_none()
            && self.types.as_component(ty).is_none()
    }

    /// How many of the first operands are components of one tuple, in their order.
    fn tuple_length<'t>(&self, operands: impl IntoIterator<Item = &'t Type>) -> usize {
        let mut last: Option<Component> = None;
        let follows = |&&operand: &&Type| {
            let own = self.types.as_component(operand).map(|component| component.0);
            match (std::mem::replace(&mut last, own), own) {
                (Some(last), Some(own)) => own.length == last.length && own.index > last.index,
                (_, own) => own.is_some(),
            }
        };
        operands.into_iter().take_while(follows).count()
    }

    /// A difference can leave a tuple without some of its components, which are written `_`.
    fn tuple(&mut self, parts: &[Type]) {
        let types = self.types;
        let mut components = parts.iter().filter_map(|&part| types.as_component(part)).peekable();
        let length = components.peek().map_or(0, |(first, _)| first.length);
        for place in Component::all(length) {
            self.push(if place.index == 0 { "(" } else { "; " });
            let was_full = self.is_full();
            match components.next_if(|(own, _)| *own == place) {
                Some((_, content)) => self.write(content, Level::Arrow),
                None => self.push("_"),
            }
            if was_full {
                break;
            }
        }
        self.push(")");
    }

    fn write(&mut self, ty: Type, context: Level) {
        if self.is_full() {
            self.push("…");
        } else if self.level(ty) < context {
            self.push("(");
            self.write(ty, Level::Arrow);
            self.push(")");
        } else if let Some(alias) = self.alias(ty) {
            self.push(alias.name.as_str());
            alias.sorts.iter().for_each(|&(input, output)| self.angles(input, output));
            self.arguments(&alias.arguments);
        } else {
            self.structure(ty);
        }
    }

    fn structure(&mut self, ty: Type) {
        match *self.types.kind(ty) {
            TypeKind::Int => self.push("Int"),
            TypeKind::Double => self.push("Double"),
            TypeKind::String => self.push("String"),
            TypeKind::Bool => self.push("Bool"),
            TypeKind::Unit => self.push("()"),
            TypeKind::Top => self.push("Top"),
            TypeKind::Bot => self.push("Bot"),
            TypeKind::Error => self.push("?"),
            TypeKind::Var(var) => self.push(self.types.var_name(var).as_str()),
            TypeKind::Bound(index) => {
                let name = self.binders.iter().rev().nth(index as usize);
                self.text.push_str(name.map_or("?", String::as_str));
                self.arguments(self.arguments_of(index));
            }
            TypeKind::Arrow(param, result) => {
                self.write(param, Level::Union);
                self.push(" -> ");
                self.write(result, Level::Arrow);
            }
            TypeKind::Trait(input, output) => {
                self.push("Trait");
                self.angles(input, (input != output).then_some(output));
            }
            TypeKind::Record(..) | TypeKind::And(_) => self.intersection(ty),
            TypeKind::Or(..) => self.union(ty),
            TypeKind::Rec(body) if self.types.is_variant(ty) => {
                self.recursive_variant(ty, &[body], 0)
            }
            TypeKind::Group { member, ref bodies } => self.recursive_variant(ty, bodies, member),
            TypeKind::Forall { .. } | TypeKind::Rec(_) => self.binder(ty),
            TypeKind::Array(element) => {
                self.push("[");
                self.write(element, Level::Arrow);
                self.push("]");
            }
            TypeKind::Ref(content) => {
                self.push("Ref");
                self.arguments(&[content]);
            }
            TypeKind::Foreign { name, ref args, .. } | TypeKind::Tag(name, ref args) => {
                self.push(name.as_str());
                self.arguments(args);
            }
        }
    }

    /// The arguments that follow a bound variable, if it stands for a variant type.
    fn arguments_of(&self, index: u32) -> &'a [Type] {
        let (members, arguments) = self.members;
        if index as usize + members >= self.binders.len() { arguments } else { &[] }
    }

    /// Its tags as they are declared, if it is the type to expand. Otherwise only its name is known.
    fn recursive_variant(&mut self, ty: Type, bodies: &[Type], member: u32) {
        let name = |ty| self.types.binder_name(ty).map_or("?", Name::as_str).to_owned();
        if self.expanded != Some(ty) {
            return self.push(&name(ty));
        }
        self.binders = match bodies {
            [_] => vec![name(ty)],
            _ => bodies.iter().rev().map(|&body| name(body)).collect(),
        };
        self.members = (bodies.len(), self.types.alias(ty).map_or(&[], |alias| &alias.arguments));
        self.push("| ");
        self.structure(bodies[member as usize]);
    }

    fn angles(&mut self, first: Type, second: Option<Type>) {
        self.push("<");
        self.write(first, Level::Arrow);
        if let Some(second) = second {
            self.push(" => ");
            self.write(second, Level::Arrow);
        }
        self.push(">");
    }

    fn arguments(&mut self, arguments: &[Type]) {
        for &argument in arguments {
            self.push(" ");
            self.write(argument, Level::Atom);
        }
    }

    /// Walks the left spine in a loop: nothing is written on the way down it, so the limit on the
    /// text would not bound a recursion.
    fn union(&mut self, ty: Type) {
        let mut rights = Vec::new();
        let mut first = ty;
        while let TypeKind::Or(left, right) = *self.types.kind(first)
            && self.alias(first).is_none()
        {
            rights.push(right);
            first = left;
        }
        self.write(first, Level::Intersection);
        for &right in rights.iter().rev() {
            let was_full = self.is_full();
            self.push(" | ");
            self.write(right, Level::Intersection);
            if was_full {
                break;
            }
        }
    }

    /// Writes the operands flat, with neighbouring fields in one pair of braces, and each once.
    fn intersection(&mut self, ty: Type) {
        let mut pending = vec![ty];
        let (mut is_first, mut in_braces) = (true, false);
        let mut seen = FxHashSet::default();
        while let Some(next) = pending.pop() {
            if !seen.insert(next) {
                continue;
            }
            if let (TypeKind::And(operands), None) = (self.types.kind(next), self.alias(next)) {
                pending.extend(operands.iter().rev());
                continue;
            }
            let is_field = self.is_field(next);
            self.push(match (is_first, in_braces, is_field) {
                (true, _, true) => "{ ",
                (true, _, false) => "",
                (_, true, true) => "; ",
                (_, true, false) => " } & ",
                (_, false, true) => " & { ",
                (_, false, false) => " & ",
            });
            (is_first, in_braces) = (false, is_field);
            match *self.types.kind(next) {
                _ if self.is_full() => {
                    self.push("…");
                    break;
                }
                TypeKind::Record(label, field) if is_field => {
                    self.push(label.as_str());
                    self.push(": ");
                    self.write(field, Level::Arrow);
                }
                TypeKind::Record(..) if self.alias(next).is_none() => {
                    let length = self.tuple_length([&next].into_iter().chain(pending.iter().rev()));
                    let rest = pending.drain(pending.len() + 1 - length..).rev();
                    self.tuple(&[next].into_iter().chain(rest).collect::<Vec<_>>());
                }
                _ => self.write(next, Level::Application),
            }
        }
        if in_braces {
            self.push(" }");
        }
    }

    fn binder(&mut self, ty: Type) {
        let outer = self.binders.len();
        let mut body = ty;
        if let TypeKind::Rec(inner) = *self.types.kind(ty) {
            let name = self.unused_name(ty);
            self.push("fix ");
            self.push(&name);
            self.binders.push(name);
            body = inner;
        } else {
            self.push("forall");
            while let TypeKind::Forall { constraint, body: inner } = *self.types.kind(body)
                && (body == ty || (self.alias(body).is_none() && !self.is_full()))
            {
                let name = self.unused_name(body);
                if constraint == Type::TOP {
                    self.push(&format!(" {name}"));
                } else {
                    self.push(&format!(" ({name} * "));
                    self.write(constraint, Level::Arrow);
                    self.push(")");
                }
                self.binders.push(name);
                body = inner;
            }
        }
        self.push(". ");
        self.write(body, Level::Arrow);
        self.binders.truncate(outer);
    }

    /// The user's name for a binder, primed until it captures nothing.
    fn unused_name(&self, binder: Type) -> String {
        let free = self.types.free_vars(binder);
        let is_free = |name: &str, var: &TypeVar| self.types.var_name(*var).as_str() == name;
        let mut name = self.types.binder_name(binder).map_or("X", Name::as_str).to_owned();
        while self.binders.contains(&name) || free.iter().any(|var| is_free(&name, var)) {
            name.push('\'');
        }
        name
    }
}
