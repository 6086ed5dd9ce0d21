//! Plain data, which can be compared and hashed, and the casts that lose nothing of it.

use rustc_hash::FxHashSet;

use super::{Shape, Type, TypeKind, Types};

impl Types {
    /// The first part that keeps a type from being plain data, such as a function.
    pub fn part_not_plain(&self, ty: Type, allows_refs: bool) -> Option<Type> {
        use TypeKind::*;
        let (mut seen, mut pending) = (FxHashSet::default(), vec![ty]);
        while let Some(next) = pending.pop() {
            match self.kind(next) {
                _ if !seen.insert(next) => {}
                Ref(_) if allows_refs => {}
                Var(_) | Arrow(..) | Trait(..) | Forall { .. } | Ref(_) | Foreign { .. } => {
                    return Some(next);
                }
                Int | Double | String | Bool | Unit | Top | Bot | Error | Bound(_) => {}
                kind @ (Record(..)
                | And(_)
                | Or(..)
                | Rec(_)
                | Array(_)
                | Tag(..)
                | Group { .. }) => {
                    let first = pending.len();
                    kind.for_each_child(|child, _| pending.push(child));
                    pending[first..].reverse();
                }
            }
        }
        None
    }

    /// For plain data that converts from one type to the other, the first field or part that the
    /// conversion drops.
    pub fn dropped_part(&mut self, from: Type, to: Type) -> Option<Type> {
        self.find_dropped(from, to, &mut FxHashSet::default())
    }

    fn find_dropped(
        &mut self,
        from: Type,
        to: Type,
        seen: &mut FxHashSet<(Type, Type)>,
    ) -> Option<Type> {
        if from == to || from == Type::BOT || !seen.insert((from, to)) {
            return None;
        }
        match (self.shape(from), self.shape(to)) {
            (Shape::Union, _) => {
                let mut alternatives = self.distinct_alternatives(from).into_iter();
                alternatives.find_map(|own| self.find_dropped(own, to, seen))
            }
            (Shape::Rec, Shape::Rec) => {
                let (from, to) = (self.unfold(from)?, self.unfold(to)?);
                self.find_dropped(from, to, seen)
            }
            (_, Shape::Rec) => {
                let unfolding = self.unfold(to)?;
                self.find_dropped(from, unfolding, seen)
            }
            (_, Shape::Union) => match self.taker(from, &self.distinct_alternatives(to)) {
                Some(alternative) => self.find_dropped(from, alternative, seen),
                None => self.dropped_among_parts(from, to, seen),
            },
            (Shape::Array | Shape::Tag(..), wanted) if self.shape(from) == wanted => {
                let [mut own, mut wanted] = [Vec::new(), Vec::new()];
                self.kind(from).for_each_child(|child, _| own.push(child));
                self.kind(to).for_each_child(|child, _| wanted.push(child));
                own.into_iter().zip(wanted).find_map(|(a, b)| self.find_dropped(a, b, seen))
            }
            (Shape::Ref, Shape::Ref) => None,
            _ => self.dropped_among_parts(from, to, seen),
        }
    }

    fn dropped_among_parts(
        &mut self,
        from: Type,
        to: Type,
        seen: &mut FxHashSet<(Type, Type)>,
    ) -> Option<Type> {
        let wanted = self.parts(to);
        self.parts(from).iter().find_map(|&part| {
            if let TypeKind::Record(label, _) = *self.kind(part)
                && let (Some(own), Some(field)) = (self.field(from, label), self.field(to, label))
            {
                return self.find_dropped(own, field, seen);
            }
            let is_alone = part == from && wanted[..] == [to];
            match (self.taker(part, &wanted).filter(|_| !is_alone), self.unfold(part)) {
                (Some(taker), _) => self.find_dropped(part, taker, seen),
                (None, Some(unfolding)) => self.find_dropped(unfolding, to, seen),
                (None, None) => Some(part),
            }
        })
    }

    /// The candidate that a value goes to, as it stands or with folding.
    fn taker(&mut self, ty: Type, candidates: &[Type]) -> Option<Type> {
        let supplied = candidates.iter().copied().find(|&own| self.supplies(ty, own));
        supplied.or_else(|| candidates.iter().copied().find(|&own| self.converts(ty, own)))
    }
}
