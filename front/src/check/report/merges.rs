//! Messages about disjointness and type difference, with the cures that the types allow.

use super::problem::{Conflict, Typed};
use super::{Reporter, TYPE_WIDTH, suggest};
use crate::diagnostic::{Diagnostic, Edit};
use crate::syntax::ast::Ident;
use crate::types::{Overlap, Path, Shape, Step, Type, TypeKind};
use crate::{Name, Span};

impl Reporter<'_> {
    pub(super) fn overlap(&mut self, left: Type, right: Type) -> Overlap {
        self.types.overlap(left, right).unwrap_or(Overlap { path: Path::default(), left, right })
    }

    /// What two types have in common, to follow the words "both have".
    pub(super) fn common(&self, overlap: &Overlap) -> String {
        let is_open = |ty| matches!(self.types.shape(ty), Shape::Var | Shape::Base(Type::BOT));
        let part = if is_open(overlap.left) { overlap.right } else { overlap.left };
        self.part_at(&overlap.path, part)
    }

    fn part_at(&self, path: &Path, ty: Type) -> String {
        match (path.labels().next(), path.0.contains(&Step::Call)) {
            (None, true) => format!("a function that returns {}", self.show(ty)),
            _ => self.member(path, ty),
        }
    }

    pub(super) fn merge_conflict(&mut self, conflict: &Conflict) -> Diagnostic {
        let [left, right] = conflict.sides;
        let overlap = self.overlap(left.1, right.1);
        let subject = if conflict.are_traits { "these traits" } else { "these values" };
        let is_open =
            [overlap.left, overlap.right].iter().any(|&ty| self.types.shape(ty) == Shape::Var);
        let reason = match is_open {
            true if overlap.path.0.is_empty() => {
                format!("{} and {} may overlap", self.show(overlap.left), self.show(overlap.right))
            }
            true => format!("both may have {}", self.common(&overlap)),
            false => format!("both have {}", self.common(&overlap)),
        };
        let mut error = Diagnostic::error("E0301", format!("{subject} cannot be merged: {reason}"));
        let sides = [
            (right.0, conflict.sources[1], overlap.right),
            (left.0, conflict.sources[0], overlap.left),
        ];
        for (at, (span, source, part)) in sides.into_iter().enumerate() {
            let label = format!("this has {}", self.part_at(&overlap.path, part));
            let inside = source.filter(|source| span.to(*source) == span);
            let place = inside.unwrap_or(span);
            error =
                if at == 0 { error.primary(place, label) } else { error.secondary(place, label) };
            if let (Some(source), None) = (source, inside) {
                error = error
                    .secondary(source, format!("{} gets it here", self.quote_or(span, "one side")));
            }
        }
        error = self.explain_overlap(error, &overlap, left.1, right.1);
        if is_open { error } else { self.with_merge_cures(error, conflict, &overlap) }
    }

    /// Says why the overlap is one, where that is not plain, and suggests a constraint.
    pub(super) fn explain_overlap(
        &mut self,
        error: Diagnostic,
        overlap: &Overlap,
        left: Type,
        right: Type,
    ) -> Diagnostic {
        let Overlap { path, left: first, right: second } = overlap.clone();
        // The variable that is bound later is the one whose constraint can mention the other.
        let is_first = match (self.types.kind(first), self.types.kind(second)) {
            (TypeKind::Var(a), TypeKind::Var(b)) if a == b => {
                return error.note("a type variable is never disjoint from itself");
            }
            (TypeKind::Var(a), TypeKind::Var(b)) => a > b,
            (TypeKind::Var(_), _) => true,
            (_, TypeKind::Var(_)) => false,
            (TypeKind::Bot, _) | (_, TypeKind::Bot) => return error.note(
                "`Bot`, the type of `undefined`, is a subtype of every type, and so overlaps it",
            ),
            (TypeKind::Array(_), _) => {
                return error.note(
                    "two arrays always overlap, whatever their elements, since both are a `[Top]`",
                );
            }
            (TypeKind::Ref(_), _) => {
                return error.note(
                    "two refs are disjoint only if their types differ and hold no type variable",
                );
            }
            _ if path.labels().next().is_none() && path.0.contains(&Step::Call) => {
                return error.note(
                    "functions are told apart by their results alone, not by their parameters",
                );
            }
            _ => return error,
        };
        let (var, part, whole) =
            if is_first { (first, second, right) } else { (second, first, left) };
        self.suggest_constraint(error, var, if path.0.is_empty() { whole } else { part })
    }

    /// Suggests `(X * T)`, for the parts of `other` that the variable may overlap.
    fn suggest_constraint(&mut self, error: Diagnostic, ty: Type, other: Type) -> Diagnostic {
        let TypeKind::Var(var) = *self.types.kind(ty) else { return error };
        let Some(&param) = self.type_params.get(&var) else { return error };
        let mut parts = self.types.parts(other).to_vec();
        parts.retain(|&part| {
            !self.types.is_disjoint(ty, part)
                && self.types.free_vars(part).iter().all(|&free| free < var)
        });
        if parts.is_empty() {
            return error.hint("a constraint can mention only the type parameters before it: declare this one later");
        }
        let added =
            if parts[..] == self.types.parts(other)[..] { other } else { self.types.and(parts) };
        let constraint = self.types.and([self.types.constraint(var), added]);
        let name = param.name.name;
        let error = error.secondary(
            param.span,
            format!("`{name}` may stand for a type that overlaps {}", self.show(added)),
        );
        match self.spell(constraint) {
            Some(text) => {
                let written = format!("({name} * {text})");
                (error.hint(format!("rule that out with a constraint: `{written}`")))
                    .fix(format!("write `{written}`"), [Edit::replace(param.span, written)])
            }
            None => error.hint(format!("rule that out with a constraint: `({name} * T)`")),
        }
    }

    fn with_merge_cures(
        &mut self,
        mut error: Diagnostic,
        conflict: &Conflict,
        overlap: &Overlap,
    ) -> Diagnostic {
        let (span, right) = conflict.sides[1];
        let mut cures = Vec::new();
        if let Some(comma) = conflict.comma {
            let biased =
                [("+,", "left", right, conflict.before), (",+", "right", conflict.before, right)];
            for (operator, side, loser, winner) in biased {
                if self.types.difference_through_interfaces(loser, winner).is_ok() {
                    cures.push(format!("`{operator}` to keep the {side} one"));
                    error = error.fix(
                        format!("keep the {side} one, with `{operator}`"),
                        [Edit::replace(comma, operator)],
                    );
                }
            }
        }
        if let Some(&Step::Field(label)) = overlap.path.0.first()
            && !label.as_str().starts_with(char::is_uppercase)
            && self.is_only_clash(right, label, conflict.before)
        {
            let other = self.unused_label(label, [right, conflict.before]);
            for (suffix, purpose) in
                [(format!("\\ {label}"), "drop"), (format!("[{label} <- {other}]"), "rename")]
            {
                let edits = match conflict.is_atom {
                    true => vec![Edit::insert(span.end, format!(" {suffix}"))],
                    false => vec![
                        Edit::insert(span.start, "("),
                        Edit::insert(span.end, format!(") {suffix}")),
                    ],
                };
                cures.push(format!("`… {suffix}` to {purpose} one"));
                error =
                    error.fix(format!("{purpose} the second `{label}`, with `{suffix}`"), edits);
            }
        }
        if overlap.path.0.is_empty() && !conflict.are_traits {
            return super::tuples::with_tuple_hint(error);
        }
        match cures.split_last() {
            Some((last, [])) => error.hint(format!("write {last}")),
            Some((last, others)) => error.hint(format!("write {}, or {last}", others.join(", "))),
            None => error.hint("cast one side to a type without that part"),
        }
    }

    fn is_only_clash(&mut self, ty: Type, label: Name, other: Type) -> bool {
        let any = self.types.record(label, Type::BOT);
        self.types.difference(ty, any).is_ok_and(|rest| self.types.is_disjoint(rest, other))
    }

    fn unused_label(&mut self, label: Name, holders: [Type; 2]) -> Name {
        let mut candidates = (2..).map(|number| Name::new(&format!("{label}{number}")));
        candidates
            .find(|&name| holders.iter().all(|&ty| self.types.field(ty, name).is_none()))
            .unwrap_or(label)
    }

    pub(super) fn field_conflict(&mut self, [first, second]: [Typed; 2]) -> Diagnostic {
        let overlap = self.overlap(first.1, second.1);
        let error =
            Diagnostic::error("E0302", format!("{} is defined twice", self.common(&overlap)))
                .primary(second.0, "again here")
                .secondary(first.0, "first here")
                .note("fields with one label are merged, so their types must be disjoint");
        let error = self.explain_overlap(error, &overlap, first.1, second.1);
        if error.hints.is_empty() { error.hint("remove or rename one of them") } else { error }
    }

    pub(super) fn rename_conflict(&mut self, to: Ident, rest: Type, moved: Type) -> Diagnostic {
        let overlap = self.overlap(rest, moved);
        let error = Diagnostic::error(
            "E0302",
            format!("the new label clashes with {}", self.common(&overlap)),
        )
        .primary(to.span, "the value may have this already");
        let error = self.explain_overlap(error, &overlap, rest, moved);
        if !error.hints.is_empty() {
            return error;
        }
        error.hint(format!(
            "choose another label, or first drop the old field with `\\ {}`",
            to.name
        ))
    }

    pub(super) fn broken_constraint(
        &mut self,
        (span, argument): Typed,
        param: Option<Name>,
        constraint: Type,
        is_inferred: bool,
    ) -> Diagnostic {
        let overlap = self.overlap(argument, constraint);
        let name = param.map_or("the type parameter".to_owned(), |name| format!("`{name}`"));
        let how = if is_inferred { "is inferred to be" } else { "is" };
        let mut error = Diagnostic::error(
            "E0303",
            format!("{name} must be disjoint from {}", self.show(constraint)),
        )
        .primary(span, format!("here {name} {how} {}", self.show(argument)));
        if self.types.shape(overlap.left) == Shape::Var {
            return self.explain_overlap(error, &overlap, argument, constraint);
        }
        if argument != constraint {
            error = error.note(format!("both have {}", self.common(&overlap)));
        }
        match self.types.difference(argument, constraint) {
            Ok(rest) if is_inferred => error.hint(format!(
                "give the type argument, so that the rest is dropped: `@{}`",
                self.types.display_atom(rest, TYPE_WIDTH)
            )),
            Ok(rest) => error.hint(format!("pass only the rest: {}", self.show(rest))),
            Err(_) => error,
        }
    }

    pub(super) fn stuck(&mut self, span: Span, part: Type, subtrahend: Type) -> Diagnostic {
        let error = Diagnostic::error("E0304", format!("{} can be neither kept nor removed", self.show(part)))
            .primary(span, format!("{} is subtracted here", self.show(subtrahend)))
            .note("a part is kept if it is disjoint from what is subtracted, and removed if it is a supertype of that");
        let overlap = self.overlap(part, subtrahend);
        if [overlap.left, overlap.right].iter().any(|&ty| self.types.shape(ty) == Shape::Var) {
            return self.explain_overlap(error, &overlap, part, subtrahend);
        }
        match overlap.path.labels().next() {
            Some(label) => {
                error.hint(format!("`… \\ {label}` removes that field whatever its type"))
            }
            None => error.hint(format!("subtract {} itself to remove it", self.show(part))),
        }
    }

    pub(super) fn update_adds_field(
        &mut self,
        label: Ident,
        (subject, ty): Typed,
        similar: Option<Name>,
    ) -> Diagnostic {
        let name = label.name;
        let error = Diagnostic::error("E0305", format!("there is no field `{name}` to update"))
            .primary(label.span, "an update keeps the type of the record")
            .secondary(subject, format!("this is {}", self.show(ty)));
        if self.types.shape(ty) == Shape::Forall {
            return error.hint("it still needs a type argument, written `@T`");
        }
        match similar {
            Some(_) => suggest(error, label, similar),
            None => error.hint(format!("a merge adds a field: `… , {{ {name} = … }}`")),
        }
    }

    pub(super) fn update_changes_type(
        &mut self,
        label: Ident,
        field: Type,
        (span, found): Typed,
    ) -> Diagnostic {
        let name = label.name;
        let error =
            Diagnostic::error("E0305", format!("an update cannot change the type of `{name}`"))
                .primary(span, format!("this is {}", self.show(found)))
                .secondary(label.span, format!("the field is {}", self.show(field)));
        let error = match self.types.conversion_failure(found, field) {
            Some(fault) if fault.path.0.is_empty() => {
                self.hint_conversion(error, &fault, Some(span))
            }
            Some(fault) => self.hint_conversion(error.note(self.fault(&fault)), &fault, None),
            None => error,
        };
        if !error.hints.is_empty() {
            return error;
        }
        error.hint(format!(
            "to replace the field with one of another type, write `… \\ {name} , {{ {name} = … }}`"
        ))
    }

    pub(super) fn ambiguous_field(&self, label: Ident, [first, second]: [Type; 2]) -> Diagnostic {
        Diagnostic::error("E0306", format!("the field `{}` is ambiguous", label.name))
            .primary(
                label.span,
                format!(
                    "both {} and {} have it, at types that overlap",
                    self.show(first),
                    self.show(second)
                ),
            )
            .hint(format!(
                "cast the value to the one that you mean: `(… : {}).{}`",
                self.types.display_within(first, TYPE_WIDTH),
                label.name
            ))
    }

    pub(super) fn overlapping_functions(
        &self,
        span: Span,
        [first, second]: [Type; 2],
    ) -> Diagnostic {
        Diagnostic::error(
            "E0307",
            "this lambda is expected to have two function types that overlap",
        )
        .primary(span, format!("it would be both {} and {}", self.show(first), self.show(second)))
        .note(
            "a lambda without annotations is checked once for each type, and the copies are merged",
        )
        .hint("give its parameters types that accept both, so that it is one function")
    }
}
