//! The local names that are in scope: terms, type variables and opened values.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::check::Checker;
use crate::check::index::{ScopeKind, Target};
use crate::check::report::problem::Problem;
use crate::check::unevaluated::BoundCall;
use crate::core::Local;
use crate::syntax::ast::Ident;
use crate::types::Type;
use crate::{Name, Span};

/// A stack of binders. Terms are lower-case and type variables capitalised, so they share a table.
#[derive(Default)]
pub struct Scope {
    entries: Vec<Entry>,
    innermost: FxHashMap<Name, usize>,
    /// Each opened value, with the number of entries that it can shadow.
    opened: Vec<Opened>,
    /// Each `let` whose value is being checked, and where its keyword is. It is not yet in scope.
    pub pending: Vec<(Name, Span)>,
    /// Each `let` that binds a call, with the entries that are its names.
    pub calls: Vec<(Range<usize>, BoundCall)>,
    pub words: Words,
}

/// The names that the checker itself gives or looks for, interned once.
pub struct Words {
    pub this: Name,
    pub parent: Name,
    pub value: Name,
    pub wildcard: Name,
    pub lazy: Name,
    /// The constructors of text, of a join and of a line break.
    pub document: [Name; 3],
}

impl Default for Words {
    fn default() -> Words {
        let [this, parent, value, wildcard, lazy] =
            ["self", "super", "value", "_", "lazy"].map(Name::new);
        Words {
            this,
            parent,
            value,
            wildcard,
            lazy,
            document: ["Str", "Comp", "Endl"].map(Name::new),
        }
    }
}

struct Entry {
    name: Ident,
    meaning: Meaning,
    /// Where its scope starts.
    from: u32,
    shadows: Option<usize>,
    /// A warning is due if it goes out of scope like this.
    unused: bool,
    is_used: bool,
}

#[derive(Clone, Copy)]
struct Opened {
    local: Local,
    above: usize,
    from: u32,
}

#[derive(Clone, Copy)]
pub enum Meaning {
    Value(Local),
    /// A named parameter: a label that is bound to a variable of its own.
    Named(Local),
    /// The field of that name in the local.
    FieldOf(Local),
    TypeVariable(Type),
}

/// A state of the scope to return to.
#[derive(Clone, Copy)]
pub struct Mark {
    entries: usize,
    opened: usize,
}

impl Scope {
    pub fn mark(&self) -> Mark {
        Mark { entries: self.entries.len(), opened: self.opened.len() }
    }

    pub fn is_bound_since(&self, name: Name, mark: Mark) -> bool {
        self.innermost.get(&name).is_some_and(|&at| at >= mark.entries)
    }

    pub fn entries_since(&self, mark: Mark) -> Range<usize> {
        mark.entries..self.entries.len()
    }

    pub fn is_any_used(&self, entries: Range<usize>) -> bool {
        self.entries[entries].iter().any(|entry| entry.is_used)
    }

    /// Puts the labels of a local in scope.
    pub fn open(&mut self, local: Local, from: u32) {
        self.opened.push(Opened { local, above: self.entries.len(), from });
    }

    pub fn opened(&self) -> impl Iterator<Item = Local> {
        self.opened.iter().map(|opened| opened.local)
    }

    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.entries.iter().map(|entry| entry.name.name)
    }

    /// The variable of that name, and the span of its binder.
    pub fn type_variable(&self, name: Name) -> Option<(Type, Span)> {
        let entry = &self.entries[*self.innermost.get(&name)?];
        match entry.meaning {
            Meaning::TypeVariable(ty) => Some((ty, entry.name.span)),
            _ => None,
        }
    }

    /// Asks for a warning if the last name bound is never used.
    pub fn expect_use(&mut self) {
        if let Some(entry) = self.entries.last_mut() {
            entry.unused = !entry.name.name.as_str().starts_with('_');
        }
    }
}

impl Checker<'_> {
    /// Binds a name that is written in the source.
    pub fn declare(&mut self, name: Ident, meaning: Meaning, from: u32) {
        self.declare_implied(name, meaning, from);
        if self.index.is_some() && !name.is_wildcard() && !name.is_missing() {
            let target = target(name, meaning);
            let ty = self.meaning_type(name.name, meaning);
            self.note_binder(name, target, Some(ty));
        }
    }

    pub fn declare_implied(&mut self, name: Ident, meaning: Meaning, from: u32) {
        let shadows = self.scope.innermost.insert(name.name, self.scope.entries.len());
        self.scope.entries.push(Entry {
            name,
            meaning,
            from,
            shadows,
            unused: false,
            is_used: false,
        });
    }

    /// Ends, at the offset `end`, the scope of everything that was bound since the mark.
    pub fn leave(&mut self, mark: Mark, end: u32) {
        self.settle_bindings(self.scope.entries_since(mark));
        while self.scope.opened.len() > mark.opened {
            let Some(Opened { local, from, .. }) = self.scope.opened.pop() else { break };
            self.note_scope(Span::new(from, end), ScopeKind::Fields(self.local_type(local)));
        }
        while self.scope.entries.len() > mark.entries {
            let Some(Entry { name, meaning, from, shadows, unused, .. }) = self.scope.entries.pop()
            else {
                break;
            };
            match shadows {
                Some(outer) => self.scope.innermost.insert(name.name, outer),
                None => self.scope.innermost.remove(&name.name),
            };
            if unused {
                self.report(Problem::UnusedLocal(name));
            }
            if self.index.is_some() && !name.is_wildcard() {
                let kind = match meaning {
                    Meaning::TypeVariable(_) => ScopeKind::TypeVariable(name.name),
                    _ => ScopeKind::Term(name.name, self.meaning_type(name.name, meaning)),
                };
                self.note_scope(Span::new(from, end), kind);
            }
        }
    }

    /// What a term's name means locally, and what an editor should call it.
    pub fn find_local(&mut self, name: Name) -> Option<(Meaning, Target)> {
        let named = (self.scope.innermost.get(&name).copied())
            .filter(|&at| !matches!(self.scope.entries[at].meaning, Meaning::TypeVariable(_)));
        for at in (0..self.scope.opened.len()).rev() {
            let Opened { local, above, .. } = self.scope.opened[at];
            if named.is_some_and(|entry| entry >= above) {
                break;
            }
            if self.has_label(self.local_type(local), name) {
                return Some((Meaning::FieldOf(local), Target::Field(name)));
            }
        }
        let entry = &mut self.scope.entries[named?];
        (entry.unused, entry.is_used) = (false, true);
        Some((entry.meaning, target(entry.name, entry.meaning)))
    }

    fn meaning_type(&mut self, name: Name, meaning: Meaning) -> Type {
        match meaning {
            Meaning::Value(local) | Meaning::Named(local) => self.local_type(local),
            Meaning::FieldOf(local) => {
                self.types.field(self.local_type(local), name).unwrap_or(Type::ERROR)
            }
            Meaning::TypeVariable(ty) => ty,
        }
    }
}

fn target(binder: Ident, meaning: Meaning) -> Target {
    match meaning {
        Meaning::FieldOf(_) | Meaning::Named(_) => Target::Field(binder.name),
        Meaning::Value(_) | Meaning::TypeVariable(_) => Target::Local(binder.span),
    }
}
