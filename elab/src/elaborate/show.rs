//! Code that writes a value in the language's notation, generated from its type.

use cpc_front::Name;
use cpc_front::types::{Type, TypeKind};
use rustc_hash::FxHashSet;

use super::Elaborator;
use crate::fco::{self, Atom, Build, Comparison, Expr, Primitive};

fn text(text: &str) -> Atom {
    Atom::String(Name::new(text))
}

impl Elaborator<'_> {
    /// Prints the final value: a string as it is, and `()` not at all.
    pub(super) fn print(&mut self, value: Atom, ty: Type) -> Expr {
        self.outermost(value, ty, &mut |this, value, ty| {
            if ty == Type::UNIT {
                return Expr::Force(Atom::UNIT);
            }
            let line = if ty == Type::STRING { value } else { this.show(value, ty) };
            Expr::Force(this.primitive(Primitive::PrintLine, &[line], fco::Type::UNIT))
        })
    }

    /// `toString`, which leaves a string as it is.
    pub(super) fn text_of(&mut self, value: Atom, ty: Type) -> Expr {
        self.outermost(value, ty, &mut |this, value, ty| {
            Expr::Force(if ty == Type::STRING { value } else { this.show(value, ty) })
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
    fn shown_parts(&mut self, ty: Type) -> Vec<Type> {
        let mut seen = FxHashSet::default();
        let mut parts = self.types.parts(ty).to_vec();
        parts.retain(|&part| !self.types.is_top_like(part) && seen.insert(self.canonical(part)));
        parts
    }

    fn show(&mut self, value: Atom, ty: Type) -> Atom {
        let value = self.force(value);
        if self.types.is_top_like(ty) {
            return text("{}");
        }
        let shown = match self.types.kind(ty) {
            TypeKind::Int | TypeKind::Double | TypeKind::String => {
                return self.primitive(Primitive::Show, &[value], fco::Type::STRING);
            }
            TypeKind::Bool => {
                self.branch(value, |_| Expr::Force(text("true")), |_| Expr::Force(text("false")))
            }
            TypeKind::Bot => Expr::Absurd(fco::Type::STRING, value),
            TypeKind::Unit => return text("()"),
            TypeKind::Trait(..) => return text("<trait>"),
            TypeKind::Ref(_) => return text("<ref>"),
            TypeKind::Rec(_) => return text("<fold>"),
            TypeKind::Foreign { name, .. } => return text(&format!("<{name}>")),
            TypeKind::And(_) | TypeKind::Record(..) | TypeKind::Or(..) | TypeKind::Array(_) => {
                let printer = self.printer(ty);
                self.apply(printer, &[value])
            }
            _ => return text("<function>"),
        };
        self.bind(fco::Type::STRING, shown)
    }

    /// The top-level function that shows a compound type.
    fn printer(&mut self, ty: Type) -> Atom {
        if let Some(&var) = self.printers.get(&ty) {
            return Atom::Var(var);
        }
        let param = self.lower(ty);
        let outer = self.origin.member.replace(Name::new("toString"));
        let function = self.function(param, fco::Type::STRING, |this, value| {
            let value = this.force(value);
            match *this.types.kind(ty) {
                TypeKind::Array(element) => this.show_array(value, element),
                TypeKind::Or(..) => this.each_alternative(value, ty, |this, value, ty| {
                    Expr::Force(this.show(value, ty))
                }),
                _ => this.show_merge(value, ty),
            }
        });
        self.origin.member = outer;
        let function_type = self.program.types.arrow(param, fco::Type::STRING);
        let var = self.program.new_var(None, function_type, false);
        self.top_level.push((var, function));
        self.printers.insert(ty, var);
        Atom::Var(var)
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
                (this.bind(fco::Type::STRING, separated), this.show(item, element));
            this.append(separated, shown)
        });
        let items = self.bind(fco::Type::STRING, items);
        Expr::Force(self.append(items, text("]")))
    }

    /// Neighbouring fields share a pair of braces, and several operands a pair of parentheses.
    fn show_merge(&mut self, value: Atom, ty: Type) -> Expr {
        let parts = self.shown_parts(ty);
        let labels: Vec<Option<Name>> = parts.iter().map(|&part| self.label(part)).collect();
        let several = parts.len() > 1 && labels.contains(&None);
        let mut shown = text(if several { "(" } else { "" });
        for (position, &part) in parts.iter().enumerate() {
            let previous = position.checked_sub(1).map(|previous| labels[previous]);
            let lead = match (previous, labels[position]) {
                (None, None) => String::new(),
                (None, Some(label)) => format!("{{ {label} = "),
                (Some(None), None) => " , ".into(),
                (Some(None), Some(label)) => format!(" , {{ {label} = "),
                (Some(Some(_)), None) => " } , ".into(),
                (Some(Some(_)), Some(label)) => format!("; {label} = "),
            };
            shown = self.append(shown, text(&lead));
            let content = self.part(value, ty, part);
            let content = self.show(content, self.content(part));
            shown = self.append(shown, content);
        }
        let brace = if labels.last().is_some_and(Option::is_some) { " }" } else { "" };
        let close = format!("{brace}{}", if several { ")" } else { "" });
        Expr::Force(self.append(shown, text(&close)))
    }
}
