//! Code that writes a value in the language's notation, generated from its type.

use cpc_front::types::{Type, TypeKind};
use cpc_front::{Name, core};
use rustc_hash::FxHashSet;

use super::Elaborator;
use crate::fco::{self, Atom, Build, Comparison, Expr, Primitive};

fn text(text: &str) -> Atom {
    Atom::String(Name::new(text))
}

/// Where a value is written, which decides whether it needs parentheses.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Place {
    Alone,
    AfterTag,
}

/// Neighbouring parts of a merge that are written as one operand.
enum Operand {
    Record(Vec<Type>),
    /// The length of the tuple, and its components with their indices.
    Tuple(usize, Vec<(usize, Type)>),
    Other(Type),
}

impl Elaborator<'_> {
    /// The value of an expression that is only to be written. A top-like one is not needed for that,
    /// though the bindings before it may be strict.
    pub(super) fn shown(&mut self, expr: &core::Expr) -> Atom {
        match &expr.kind {
            _ if !self.types.is_top_like(expr.ty) => self.value(expr),
            core::ExprKind::Let(bindings, body) => {
                bindings.iter().for_each(|binding| self.binding(binding));
                self.shown(body)
            }
            _ => Atom::Blank(self.lower(expr.ty)),
        }
    }

    /// Prints the final value: a string as it is, and `()` not at all.
    pub(super) fn print(&mut self, value: Atom, ty: Type) -> Expr {
        self.outermost(value, ty, &mut |this, value, ty| {
            if ty == Type::UNIT {
                return Expr::Force(Atom::UNIT);
            }
            let line = if ty == Type::STRING { value } else { this.show(value, ty, Place::Alone) };
            Expr::Force(this.primitive(Primitive::PrintLine, &[line], fco::Type::UNIT))
        })
    }

    /// `toString`, which leaves a string as it is.
    pub(super) fn text_of(&mut self, value: Atom, ty: Type) -> Expr {
        self.outermost(value, ty, &mut |this, value, ty| {
            Expr::Force(if ty == Type::STRING { value } else { this.show(value, ty, Place::Alone) })
        })
    }

    /// Looks through unions, and merges with one part to show, for the value that is printed.
    fn outermost(
        &mut self,
        value: Atom,
        ty: Type,
        finish: &mut dyn FnMut(&mut Self, Atom, Type) -> Expr,
    ) -> Expr {
        match self.shown_parts(ty)[..] {
            [only] if only != ty && self.label(only).is_none() => {
                let content = self.part(value, ty, only);
                let content = self.force(content);
                self.outermost(content, only, finish)
            }
            _ if self.is_union(ty) => self
                .each_alternative(value, ty, |this, value, ty| this.outermost(value, ty, finish)),
            _ => finish(self, value, ty),
        }
    }

    /// The parts in the order of the type, without top-like or repeated ones.
    pub(super) fn shown_parts(&mut self, ty: Type) -> Vec<Type> {
        let mut seen = FxHashSet::default();
        let mut parts = self.types.parts(ty).to_vec();
        parts.retain(|&part| !self.types.is_top_like(part) && seen.insert(self.canonical(part)));
        parts
    }

    fn show(&mut self, value: Atom, ty: Type, place: Place) -> Atom {
        if self.types.is_top_like(ty) {
            return text("{}");
        }
        let value = self.force(value);
        let is_variant = self.types.is_recursive_variant(ty);
        let shown = match self.types.kind(ty) {
            TypeKind::Int | TypeKind::Double if place == Place::AfterTag => {
                let shown = self.primitive(Primitive::Show, &[value], fco::Type::STRING);
                self.enclose_if_negative(shown)
            }
            TypeKind::Int | TypeKind::Double | TypeKind::String => {
                return self.primitive(Primitive::Show, &[value], fco::Type::STRING);
            }
            TypeKind::Bool => {
                self.branch(value, |_| Expr::Force(text("true")), |_| Expr::Force(text("false")))
            }
            TypeKind::Bot | TypeKind::Error => Expr::Absurd(fco::Type::STRING, value),
            TypeKind::Top => return text("{}"),
            TypeKind::Unit => return text("()"),
            TypeKind::Arrow(..) | TypeKind::Forall { .. } => return text("<function>"),
            TypeKind::Trait(..) => return text("<trait>"),
            TypeKind::Ref(_) => return text("<ref>"),
            TypeKind::Rec(_) if !is_variant => return text("<fold>"),
            TypeKind::Foreign { name, .. } => return text(&format!("<{name}>")),
            TypeKind::Tag(..) => return self.show_tag(value, ty, place),
            TypeKind::Array(_) | TypeKind::Record(..) => {
                let printer = self.printer(ty, Place::Alone);
                self.apply(printer, &[value])
            }
            TypeKind::And(_) | TypeKind::Or(..) | TypeKind::Rec(_) | TypeKind::Group { .. } => {
                let printer = self.printer(ty, place);
                self.apply(printer, &[value])
            }
            TypeKind::Var(_) | TypeKind::Bound(_) => unreachable!("a printed type is closed"),
        };
        self.bind(fco::Type::STRING, shown)
    }

    /// The text of a number comes before "." exactly if it starts with a minus, as `-0.0` does.
    fn enclose_if_negative(&mut self, number: Atom) -> Expr {
        let less = Primitive::Compare(Comparison::Less);
        let is_negative = self.primitive(less, &[number, text(".")], fco::Type::BOOL);
        let enclosed = |this: &mut Self| Expr::Force(this.enclose("(", number, ")"));
        self.branch(is_negative, enclosed, |_| Expr::Force(number))
    }

    fn enclose(&mut self, open: &str, inner: Atom, close: &str) -> Atom {
        let front = self.append(text(open), inner);
        self.append(front, text(close))
    }

    /// The top-level function that shows a compound type.
    fn printer(&mut self, ty: Type, place: Place) -> Atom {
        if let Some(&var) = self.printers.get(&(ty, place)) {
            return Atom::Var(var);
        }
        let param = self.lower(ty);
        let function_type = self.program.types.arrow(param, fco::Type::STRING);
        let var = self.program.new_var(None, function_type, false);
        self.printers.insert((ty, place), var);
        let outer = self.origin.member.replace(Name::new("toString"));
        let function = self.function(param, fco::Type::STRING, |this, value| {
            let value = this.force(value);
            if let Some(unfolded) = this.types.unfold(ty) {
                let (unfolding, lowered) = (this.unfolding(ty), this.lower(unfolded));
                let value = this.bind(lowered, Expr::Coerce(unfolding, value, this.origin));
                return Expr::Force(this.show(value, unfolded, place));
            }
            match *this.types.kind(ty) {
                TypeKind::Array(element) => this.show_array(value, element),
                TypeKind::Or(..) => this.each_alternative(value, ty, |this, value, ty| {
                    Expr::Force(this.show(value, ty, place))
                }),
                _ => Expr::Force(this.show_merge(value, ty, place)),
            }
        });
        self.origin.member = outer;
        self.top_level.push((var, function));
        Atom::Var(var)
    }

    fn show_tag(&mut self, value: Atom, ty: Type, place: Place) -> Atom {
        let (name, fields) = self.types.as_tag(ty).expect("the type is a tag");
        let mut shown = Atom::String(name);
        for (&ty, position) in fields.iter().zip(0..) {
            let (front, field) = (self.append(shown, text(" ")), self.field(value, position));
            let field = self.show(field, ty, Place::AfterTag);
            shown = self.append(front, field);
        }
        let is_bare = place == Place::Alone || fields.is_empty();
        if is_bare { shown } else { self.enclose("(", shown, ")") }
    }

    fn append(&mut self, front: Atom, back: Atom) -> Atom {
        self.primitive(Primitive::AppendString, &[front, back], fco::Type::STRING)
    }

    fn show_array(&mut self, array: Atom, element: Type) -> Expr {
        let lowered = self.lower(element);
        let items = self.fold_array(array, lowered, text("["), |this, so_far, index, item| {
            let is_first = Primitive::Compare(Comparison::Equal);
            let is_first = this.primitive(is_first, &[index, Atom::Int(0)], fco::Type::BOOL);
            let separated = this.branch(
                is_first,
                |_| Expr::Force(so_far),
                |this| Expr::Force(this.append(so_far, text("; "))),
            );
            let (separated, shown) =
                (this.bind(fco::Type::STRING, separated), this.show(item, element, Place::Alone));
            this.append(separated, shown)
        });
        let items = self.bind(fco::Type::STRING, items);
        Expr::Force(self.append(items, text("]")))
    }

    fn operands(&mut self, ty: Type) -> Vec<Operand> {
        let mut operands = Vec::new();
        for part in self.shown_parts(ty) {
            match (self.types.as_component(part), self.label(part), operands.last_mut()) {
                (Some((own, _)), _, Some(Operand::Tuple(length, all)))
                    if *length == own.length && all.iter().all(|other| other.0 != own.index) =>
                {
                    all.insert(all.partition_point(|other| other.0 < own.index), (own.index, part));
                }
                (Some((own, _)), ..) => {
                    operands.push(Operand::Tuple(own.length, vec![(own.index, part)]));
                }
                (None, Some(_), Some(Operand::Record(fields))) => fields.push(part),
                (None, Some(_), _) => operands.push(Operand::Record(vec![part])),
                (None, None, _) => operands.push(Operand::Other(part)),
            }
        }
        operands
    }

    /// Neighbouring fields share a pair of braces, and several operands a pair of parentheses.
    fn show_merge(&mut self, value: Atom, ty: Type, place: Place) -> Atom {
        let operands = self.operands(ty);
        let several = operands.len() > 1;
        let (mut shown, mut lead) = (text(""), String::from(if several { "(" } else { "" }));
        for (position, operand) in operands.into_iter().enumerate() {
            let (open, parts, close, place) = match operand {
                Operand::Record(fields) => ("{ ", fields, " }", Place::Alone),
                Operand::Tuple(_, all) => {
                    ("(", all.into_iter().map(|(_, part)| part).collect(), ")", Place::Alone)
                }
                Operand::Other(part) => {
                    ("", vec![part], "", if several { Place::Alone } else { place })
                }
            };
            lead += if position > 0 { " , " } else { "" };
            for (position, part) in parts.into_iter().enumerate() {
                lead += if position > 0 { "; " } else { open };
                if let (Some(label), None) = (self.label(part), self.types.as_component(part)) {
                    lead += &format!("{label} = ");
                }
                shown = self.append(shown, text(&std::mem::take(&mut lead)));
                let content = self.part(value, ty, part);
                let content = self.show(content, self.content(part), place);
                shown = self.append(shown, content);
            }
            lead += close;
        }
        lead += if several { ")" } else { "" };
        self.append(shown, text(&lead))
    }
}
