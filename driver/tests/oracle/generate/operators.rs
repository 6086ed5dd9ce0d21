//! The operators that are defined by type difference.

use cpc_front::Name;
use cpc_front::types::{Type, TypeKind};

use super::Generator;
use super::related::Relation::{Equivalent, Supertype};

impl Generator<'_> {
    pub fn difference(&mut self, ty: Type, size: usize) -> Option<String> {
        let text = match self.below(5) {
            0 => self.restriction(ty, size)?,
            1 => self.biased_merge(ty, size)?,
            2 => self.without_label(ty, size),
            3 => self.renaming(ty, size)?,
            _ => self.update(ty, size)?,
        };
        Some(self.annotated(&text, ty))
    }

    fn restriction(&mut self, ty: Type, size: usize) -> Option<String> {
        let extra = self.apart_from(ty, 2);
        let both = self.types.and([extra, ty]);
        let both = self.related(both, Equivalent);
        let rest = self.types.difference(both, extra).ok()?;
        if !self.types.is_subtype(rest, ty) {
            return None;
        }
        let minuend = self.expr(both, size);
        Some(match self.chance(50) {
            true => format!("{minuend} \\\\ {}", self.show_atom(extra)),
            false => format!("{minuend} \\- {}", self.delayed(|g| g.expr(extra, 0))),
        })
    }

    fn biased_merge(&mut self, ty: Type, size: usize) -> Option<String> {
        let winner = match self.types.split(ty) {
            Some((left, right)) => self.pick(&[left, right]),
            None => self.related(ty, Supertype),
        };
        let rest = self.types.difference(ty, winner).ok()?;
        let whole = self.types.and([winner, rest]);
        if !self.types.is_subtype(whole, ty) || !self.is_inhabited(whole) {
            return None;
        }
        let (winner, loser) = (self.expr(winner, size / 2), self.expr(ty, size / 2));
        Some(if self.chance(50) {
            format!("{winner} +, {loser}")
        } else {
            format!("{loser} ,+ {winner}")
        })
    }

    fn without_label(&mut self, ty: Type, size: usize) -> String {
        let (label, field) = (Name::new(&self.name("gone")), self.ty(1));
        let extra = self.types.record(label, field);
        if !self.is_mergeable_with_label(ty, label) {
            return self.expr(ty, size);
        }
        let both = self.types.and([ty, extra]);
        format!("{} \\ {label}", self.expr(both, size))
    }

    fn is_mergeable_with_label(&mut self, ty: Type, label: Name) -> bool {
        let any_field = self.types.record(label, Type::BOT);
        self.types.is_disjoint(ty, any_field)
    }

    pub fn some_field(&mut self, ty: Type) -> Option<(Name, Type)> {
        let mut parts = self.types.parts(ty).to_vec();
        self.shuffle(&mut parts);
        let (label, field) = parts.iter().find_map(|&part| match *self.types.kind(part) {
            TypeKind::Record(label, field) => Some((label, field)),
            _ => None,
        })?;
        (!self.types.is_top_like(field)).then_some((label, field))
    }

    fn renaming(&mut self, ty: Type, size: usize) -> Option<String> {
        let (label, field) = self.some_field(ty)?;
        let (old, renamed) = (Name::new(&self.name("old")), self.types.record(label, field));
        let rest = self.types.difference(ty, renamed).ok()?;
        if !self.is_mergeable_with_label(rest, old) {
            return None;
        }
        let field = self.types.record(old, field);
        let original = self.types.and([field, rest]);
        Some(format!("{} [{old} <- {label}]", self.expr(original, size)))
    }

    fn update(&mut self, ty: Type, size: usize) -> Option<String> {
        let (label, _) = self.some_field(ty)?;
        let field = self.types.field(ty, label)?;
        let updated = self.types.record(label, field);
        self.types.difference(ty, updated).ok()?;
        let (record, value) = (self.expr(ty, size / 2), self.argument(field, size / 2));
        Some(format!("{{ {record} with {label} = {value} }}"))
    }
}
