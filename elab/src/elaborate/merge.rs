//! Elaboration of merges: making them, projecting from them, and applying all their parts.

use cpc_front::Name;
use cpc_front::core::{self, ExprKind};
use cpc_front::types::{Shape, Type};
use rustc_hash::FxHashMap;

use super::Elaborator;
use crate::fco::{self, Atom, Build, CoercionKind, Expr, Sharing};

/// What the operands so far have for each canonical part of a merge.
type Contents = FxHashMap<Type, Vec<Atom>>;

impl Elaborator<'_> {
    pub(super) fn merge_or_record(&mut self, expr: &core::Expr) -> Expr {
        let mut contents = Contents::default();
        self.gather(expr, &mut contents);
        self.merge(expr.ty, &contents, Sharing::Never)
    }

    /// Evaluates an operand of a merge, without building a record only to take it apart. Nothing
    /// needs a top-like operand until one of its functions is called.
    fn gather(&mut self, expr: &core::Expr, contents: &mut Contents) {
        match &expr.kind {
            ExprKind::Merge(operands) => operands.iter().for_each(|e| self.gather(e, contents)),
            ExprKind::Record(label, field) => {
                let outer = self.origin.member.replace(*label);
                let field = self.lazy(field);
                self.origin.member = outer;
                contents.entry(self.canonical(expr.ty)).or_default().push(field);
            }
            _ => {
                let is_needed = !self.types.is_top_like(expr.ty);
                let value = if is_needed { self.value(expr) } else { self.lazy(expr) };
                self.spread(value, expr.ty, contents);
            }
        }
    }

    /// Adds the parts of a value, and leaves it unevaluated if it is.
    fn spread(&mut self, value: Atom, ty: Type, contents: &mut Contents) {
        for &part in &self.layout(ty).parts {
            let content = match self.slot_of(ty, part) {
                Some(slot) if self.program.is_lazy(value) => {
                    let (from, to) = (self.lower(ty), self.lower(self.content(part)));
                    let pick = CoercionKind::Pick(self.copying([slot], part));
                    let pick = self.program.add_coercion(from, to, pick);
                    let pick = self.program.reversible(pick);
                    self.delay(to, |this| this.coerced(pick, Expr::Force(value)))
                }
                _ => self.part(value, ty, part),
            };
            contents.entry(part).or_default().push(content);
        }
    }

    /// The content of one part of an evaluated value, which may be a thunk.
    pub(super) fn part(&mut self, value: Atom, ty: Type, part: Type) -> Atom {
        self.slot_of(ty, part).map_or(value, |slot| self.slot(value, slot))
    }

    fn merge(&mut self, ty: Type, contents: &Contents, sharing: Sharing) -> Expr {
        let layout = self.layout(ty);
        let content = |&part: &Type| self.one_of(part, &contents[&part], sharing);
        let slots: Vec<Atom> = layout.parts.iter().map(content).collect();
        match slots[..] {
            [] => Expr::Force(Atom::Blank(fco::Type::TOP)),
            [only] if !layout.is_tuple() => Expr::Force(only),
            _ => Expr::Tuple(self.lower(ty), slots),
        }
    }

    /// The content of a part that several operands may have.
    fn one_of(&mut self, part: Type, contents: &[Atom], sharing: Sharing) -> Atom {
        if contents.len() == 1 || !self.is_joined_when_repeated(part) {
            return contents[0];
        }
        let join = self.join(&vec![part; contents.len()], part, sharing);
        let (bundle, ty) = (self.program.coercion(join).from, self.program.coercion(join).to);
        self.delay(ty, |this| this.coerced(join, Expr::Tuple(bundle, contents.to_vec())))
    }

    pub(super) fn project(&mut self, record: &core::Expr, label: Name, ty: Type) -> Expr {
        let value = self.value(record);
        let index = self.types.index(record.ty);
        let fields = index.with_shape(Shape::Record(label));
        if let [only] = *fields {
            return Expr::Force(self.part(value, record.ty, only));
        }
        let (mut contents, mut seen) = (Contents::default(), Vec::new());
        for &field in fields {
            let (slot, inner) = (self.slot_of(record.ty, field), self.content(field));
            if !seen.contains(&slot) {
                seen.push(slot);
                let content = self.part(value, record.ty, field);
                let is_needed = !self.types.is_top_like(inner);
                let content = if is_needed { self.force(content) } else { content };
                self.spread(content, inner, &mut contents);
            }
        }
        self.merge(ty, &contents, Sharing::AfterSplit)
    }

    /// Outside imperative code, the parts with top-like results are called only if those are used.
    pub(super) fn apply_parts(&mut self, call: &core::ApplyParts, ty: Type) -> Expr {
        let (function, argument) = (self.value(&call.function), self.lazy(&call.argument));
        let (later, now): (Vec<Type>, Vec<Type>) =
            call.parts.iter().partition(|&&part| !call.in_order && self.types.is_top_like(part));
        let call_all = |this: &mut Self, parts: &[Type], result: Type| {
            let joined = this.types.arrow(call.argument.ty, result);
            let function = this.joined(function, call.function.ty, parts, joined);
            this.apply(function, &[argument])
        };
        if later.is_empty() || now.is_empty() {
            return call_all(self, &call.parts, ty);
        }
        let mut contents = Contents::default();
        for (parts, is_needed) in [(now, true), (later, false)] {
            let results: Vec<Type> = parts.iter().map(|&part| self.result(part, None)).collect();
            let result = self.types.and(results);
            let value = match is_needed {
                true => call_all(self, &parts, result),
                false => self.thunk(|this| call_all(this, &parts, result)),
            };
            let lowered = self.lower(result);
            let value = self.bind(lowered, value);
            self.spread(value, result, &mut contents);
        }
        self.merge(ty, &contents, Sharing::AfterSplit)
    }

    /// One function or polymorphic value that does the work of several parts of an evaluated merge.
    pub(super) fn joined(&mut self, merge: Atom, ty: Type, parts: &[Type], joined: Type) -> Atom {
        let (join, lowered) = (self.join_parts(ty, parts, joined), self.lower(joined));
        let function = self.coerced(join, Expr::Force(merge));
        self.bind(lowered, function)
    }
}
