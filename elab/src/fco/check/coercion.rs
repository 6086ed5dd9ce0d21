//! The typing rules of coercions.

use super::{Checked, Checker, require};
use crate::fco::{
    Arg, Atom, Coercion, CoercionId, CoercionKind, Component, Join, Type, TypeKind, TypeVar,
};

impl Checker<'_> {
    /// Checks that a coercion converts between the types that it states, and gives them.
    pub(super) fn coercion(&mut self, id: CoercionId) -> Checked<(Type, Type)> {
        let Coercion { from, to, .. } = *self.program.coercion(id);
        if self.coercions.insert(id) {
            let kind = self.program.coercion(id).kind.clone();
            self.rule(&kind, from, to).map_err(|fault| format!("{fault}, in co{}", id.0))?;
        }
        Ok((from, to))
    }

    fn converts(&mut self, id: CoercionId, from: Type, to: Type) -> Checked<()> {
        let stated = self.coercion(id)?;
        self.agree(from, stated.0).and_then(|()| self.agree(to, stated.1))
    }

    fn component(&mut self, component: &Component, from: Type, to: Type) -> Checked<()> {
        let found = component.path.iter().try_fold(from, |ty, &slot| self.slot_type(ty, slot))?;
        self.converts(component.then, found, to)
    }

    /// The result of a function type, or of a polymorphic type at the variable.
    fn result(&mut self, ty: Type, var: Option<TypeVar>) -> Checked<Type> {
        let argument =
            var.map_or(Arg::Value(Atom::UNIT), |var| Arg::Type(self.program.types.var(var)));
        self.program
            .result_type(ty, &[argument])
            .ok_or_else(|| "the type takes no such argument".into())
    }

    fn storage(&mut self, args: &[[CoercionId; 2]], from: &[Type], to: &[Type]) -> Checked<()> {
        require(args.len() == from.len(), "an argument is not converted")?;
        args.iter().zip(from.iter().zip(to)).try_for_each(|(&[read, write], (&a, &b))| {
            self.converts(read, a, b).and_then(|()| self.converts(write, b, a))
        })
    }

    fn rule(&mut self, kind: &CoercionKind, from: Type, to: Type) -> Checked<()> {
        match (kind, self.kind(from), self.kind(to)) {
            (CoercionKind::Identity, ..) => self.agree(from, to),
            (CoercionKind::Compose(steps), ..) => {
                let reached = steps.iter().try_fold(from, |ty, &step| {
                    let (takes, gives) = self.coercion(step)?;
                    self.agree(takes, ty).map(|()| gives)
                })?;
                self.agree(to, reached)
            }
            (CoercionKind::Discard, _, TypeKind::Top | TypeKind::Var(_)) => Ok(()),
            (CoercionKind::Constant(var, result), TypeKind::Top, _) => {
                let gives = self.result(to, *var)?;
                self.converts(*result, from, gives)
            }
            (CoercionKind::Absurd, TypeKind::Bot, _) => Ok(()),
            (CoercionKind::Pick(component), ..) => self.component(component, from, to),
            (CoercionKind::Build(all), _, TypeKind::Tuple(slots)) if all.len() == slots.len() => {
                all.iter().zip(&*slots).try_for_each(|(c, slot)| self.component(c, from, slot.ty))
            }
            (CoercionKind::Function(a, r), TypeKind::Arrow(a1, r1), TypeKind::Arrow(a2, r2)) => {
                self.converts(*a, a2, a1).and_then(|()| self.converts(*r, r1, r2))
            }
            (CoercionKind::Forall(var, body), ..) => {
                let (a, b) = (self.result(from, Some(*var))?, self.result(to, Some(*var))?);
                self.converts(*body, a, b)
            }
            (CoercionKind::Join(Join { var, calls, finish, .. }), _, target) => {
                let mut results = Vec::new();
                for call in calls {
                    let function = self.slot_type(from, call.slot)?;
                    if let (TypeKind::Arrow(given, _), TypeKind::Arrow(taken, _)) =
                        (&target, self.kind(function))
                    {
                        self.converts(
                            call.argument.ok_or("a call has no argument")?,
                            *given,
                            taken,
                        )?;
                    }
                    results.push(self.result(function, *var)?);
                }
                let (results, gives) = (self.program.types.tuple(results), self.result(to, *var)?);
                self.converts(*finish, results, gives)
            }
            (CoercionKind::Storage(args), TypeKind::Foreign(m, a), TypeKind::Foreign(n, b)) => {
                require(m == n, "the foreign types differ")?;
                self.storage(args, &a, &b)
            }
            (CoercionKind::Storage(args), TypeKind::Ref(a), TypeKind::Ref(b)) => {
                self.storage(args, &[a], &[b])
            }
            (CoercionKind::Array(read, write), TypeKind::Array(a), TypeKind::Array(b)) => {
                self.converts(*read, a, b)?;
                write.map_or(Ok(()), |write| self.converts(write, b, a))
            }
            (CoercionKind::Inject(tag), ..) => {
                let alternative = self.program.types.alternative(to, *tag);
                self.agree(alternative.ok_or("there is no such alternative")?, from)
            }
            (CoercionKind::Cases(cases), ..) => {
                let all = self.program.types.alternatives(from);
                require(cases.len() == all.len(), "a case misses an alternative")?;
                cases.iter().zip(all).try_for_each(|(&case, ty)| self.converts(case, ty, to))
            }
            (CoercionKind::Tag(fields), TypeKind::Variant(a), TypeKind::Variant(b)) => {
                let ([a], [b]) = (&*a, &*b) else { return Err("there are several tags".into()) };
                let counts = [a, b].map(|tag| self.program.types.slots(tag.ty).len());
                require(a.label == b.label && counts == [fields.len(); 2], "the tags differ")?;
                fields.iter().zip(0..).try_for_each(|(&field, at)| {
                    self.converts(field, self.slot_type(a.ty, at)?, self.slot_type(b.ty, at)?)
                })
            }
            (CoercionKind::Fold, ..) => self.unfold(to).and_then(|ty| self.agree(ty, from)),
            (CoercionKind::Unfold, ..) => self.unfold(from).and_then(|ty| self.agree(ty, to)),
            (CoercionKind::Recursive(whole), ..) => self.converts(*whole, from, to),
            _ => Err("the coercion does not fit the shapes of its types".into()),
        }
    }
}
