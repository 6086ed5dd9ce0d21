//! Whether two types are subtypes or disjoint, and what their difference is, in words and with the
//! reasons: the answers to the prompt's `:sub`, `:disjoint` and `:diff`.
//!
//! The verdicts are those of the relations themselves, and the reasons for a "no" those of
//! `explain`. The reasons for a "yes" follow the types down and ask the relations about their parts.

use super::{Mismatch, MismatchKind, Path, Shape, Type, TypeKind, Types};
use crate::Name;

/// Past this many reasons the rest are left out.
const MOST_REASONS: usize = 24;

#[derive(Clone, Copy, Debug)]
pub enum Relation {
    Subtype,
    Disjoint,
    Difference,
}

impl Types {
    /// The answer on the first line, and the reasons indented below it.
    pub fn answer_with_reasons(&mut self, relation: Relation, a: Type, b: Type) -> String {
        let mut answer = Answer { types: self, lines: Vec::new(), depth: 0 };
        match relation {
            Relation::Subtype => answer.subtype(a, b),
            Relation::Disjoint => answer.disjoint(a, b),
            Relation::Difference => answer.difference(a, b),
        }
        answer.lines.join("\n")
    }
}

/// The start of a sentence about what lies at a path.
fn place(path: &Path) -> String {
    match path.to_string().as_str() {
        "" => String::new(),
        "(…)" => "in the result, ".into(),
        "[…]" => "in the elements, ".into(),
        path => format!("at `{path}`, "),
    }
}

struct Answer<'a> {
    types: &'a mut Types,
    lines: Vec<String>,
    depth: usize,
}

impl Answer<'_> {
    fn show(&self, ty: Type) -> String {
        format!("`{}`", self.types.display(ty))
    }

    fn is_full(&self) -> bool {
        self.lines.len() > MOST_REASONS
    }

    fn say(&mut self, line: String) {
        if !self.is_full() {
            let line = if self.lines.len() == MOST_REASONS { "…".into() } else { line };
            self.lines.push("  ".repeat(self.depth) + &line);
        }
    }

    /// A claim, with its reasons indented below it.
    fn because(&mut self, claim: String, reasons: impl FnOnce(&mut Self)) {
        self.say(claim);
        if !self.is_full() {
            self.depth += 1;
            reasons(self);
            self.depth -= 1;
        }
    }

    fn subtype(&mut self, sub: Type, sup: Type) {
        let (a, b) = (self.show(sub), self.show(sup));
        if self.types.is_subtype(sub, sup) {
            return self
                .because(format!("yes: {a} is a subtype of {b}"), |it| it.why_subtype(sub, sup));
        }
        self.because(format!("no: {a} is not a subtype of {b}"), |it| {
            it.types.missing_parts(sub, sup).iter().for_each(|mismatch| it.mismatch(mismatch));
        });
    }

    fn mismatch(&mut self, Mismatch { path, found, expected, kind }: &Mismatch) {
        let is_folded =
            self.types.parts(*found).iter().any(|&it| self.types.shape(it) == Shape::Rec);
        let (found, expected) = (self.show(*found), self.show(*expected));
        let at = place(path);
        self.say(match kind {
            MismatchKind::MissingField if is_folded => {
                format!("it shows no field `{path}`: a recursive type is not a subtype of its unfolding")
            }
            MismatchKind::MissingField => format!("it has no field `{path}`, of type {expected}"),
            MismatchKind::Different => format!("{at}it gives {found} where {expected} is needed"),
            MismatchKind::Parameter => {
                format!("{at}the function takes {found} but could be given {expected}: parameters go the other way")
            }
            MismatchKind::Requirement => format!("{at}the trait requires {found} but could be given {expected}"),
            MismatchKind::Constraint => {
                format!("{at}its type argument must be disjoint from {found}, but is only from {expected}")
            }
            MismatchKind::NegativeRecursion => {
                format!("{at}{found} and {expected} differ, and each occurs in its own parameters")
            }
            MismatchKind::Contested | MismatchKind::Endless => format!("{at}{found} is no {expected}"),
        });
    }

    fn fits(&mut self, what: &str, sub: Type, sup: Type) {
        let claim = format!("{what}: {} <: {}", self.show(sub), self.show(sup));
        self.because(claim, |it| {
            if sub != sup {
                it.why_subtype(sub, sup)
            }
        });
    }

    fn why_subtype(&mut self, sub: Type, sup: Type) {
        let (ours, theirs) = (self.types.parts(sub), self.types.parts(sup));
        if sub == sup {
            self.say("they are the same type".into());
        } else if self.types.is_top_like(sup) {
            self.say(format!(
                "{} is top-like: it promises nothing, so every type fits it",
                self.show(sup)
            ));
        } else if self.types.is_bottom_like(sub) {
            self.say(format!("{} has no values, so it fits every type", self.show(sub)));
        } else if let TypeKind::Or(..) = self.types.kind(sub) {
            for alternative in self.types.distinct_alternatives(sub) {
                self.fits("each alternative fits", alternative, sup);
            }
        } else if theirs.len() > 1 {
            theirs.iter().for_each(|&part| self.why_part(&ours, sub, part));
        } else {
            self.why_part(&ours, sub, theirs[0]);
        }
    }

    /// Why `sub`, whose parts are `ours`, fits a type that is no intersection.
    fn why_part(&mut self, ours: &[Type], sub: Type, sup: Type) {
        let shown = self.show(sup);
        match ours.iter().copied().find(|&part| self.types.is_subtype(part, sup)) {
            _ if self.is_full() => {}
            _ if self.types.is_top_like(sup) => self.why_subtype(sub, sup),
            Some(part) if part == sup => self.say(format!("{shown} is one of its parts")),
            Some(part) if ours.len() == 1 => self.why_alike(part, sup),
            Some(part) => self
                .because(format!("{shown} comes from its part {}", self.show(part)), |it| {
                    it.why_subtype(part, sup)
                }),
            None => match self.types.split(sup) {
                Some((left, right)) => {
                    self.because(format!("{shown} splits, by distributivity"), |it| {
                        it.why_subtype(sub, left);
                        it.why_subtype(sub, right);
                    })
                }
                None => self.why_alike(sub, sup),
            },
        }
    }

    fn why_alike(&mut self, sub: Type, sup: Type) {
        if let Some((ours, theirs)) = self.types.as_function(sub).zip(self.types.as_function(sup)) {
            self.fits("the parameters, the other way round", theirs.0, ours.0);
            return self.fits("the results", ours.1, theirs.1);
        }
        match (self.types.kind(sub).clone(), self.types.kind(sup).clone()) {
            (TypeKind::Record(label, a), TypeKind::Record(_, b)) => {
                self.fits(&format!("the field `{label}`"), a, b)
            }
            (TypeKind::Array(a), TypeKind::Array(b)) => self.fits("the elements", a, b),
            (
                TypeKind::Forall { constraint: c, body: a },
                TypeKind::Forall { constraint: d, body: b },
            ) => {
                if c != d {
                    self.fits("the constraints, the other way round", d, c);
                }
                let variable = self.variable(sup, d);
                let (a, b) =
                    (self.types.instantiate(a, variable), self.types.instantiate(b, variable));
                self.fits("the bodies", a, b);
            }
            (_, TypeKind::Or(..)) => {
                let alternatives = self.types.distinct_alternatives(sup);
                match alternatives.into_iter().find(|&it| self.types.is_subtype(sub, it)) {
                    Some(alternative) => self.fits("it fits an alternative", sub, alternative),
                    None => {
                        self.say("one of its parts is a union whose alternatives all fit".into())
                    }
                }
            }
            (TypeKind::Tag(name, own), TypeKind::Tag(_, wanted)) => {
                let what = format!("a field of `{name}`");
                own.iter().zip(wanted.iter()).for_each(|(&a, &b)| self.fits(&what, a, b));
            }
            (_, TypeKind::Rec(_) | TypeKind::Group { .. }) => self
                .say("the bodies fit, and still do when each type is unfolded into its own".into()),
            (_, TypeKind::Ref(_) | TypeKind::Foreign { .. }) => {
                self.say("what they hold are subtypes of each other".into())
            }
            _ => self.say(format!("{} is covered by its parts together", self.show(sup))),
        }
    }

    fn variable(&mut self, binder: Type, constraint: Type) -> Type {
        let name = self.types.binder_name(binder).unwrap_or_else(|| Name::new("X"));
        let variable = self.types.fresh_var(name, constraint);
        self.types.var(variable)
    }

    fn disjoint(&mut self, a: Type, b: Type) {
        let both = format!("{} and {}", self.show(a), self.show(b));
        match self.types.is_disjoint(a, b) {
            true => self.because(format!("yes: {both} are disjoint"), |it| it.why_disjoint(a, b)),
            false => self.because(format!("no: {both} overlap"), |it| it.why_overlap(a, b)),
        }
    }

    fn why_overlap(&mut self, a: Type, b: Type) {
        let Some(overlap) = self.types.overlap(a, b) else { return };
        let (left, right) = (self.show(overlap.left), self.show(overlap.right));
        let shapes = [overlap.left, overlap.right].map(|ty| self.types.shape(ty));
        let fact = match shapes {
            _ if left == right => {
                format!("both give {left}, so a use of their merge could mean either")
            }
            [Shape::Array, Shape::Array] => format!("{left} and {right} are both a `[Top]`"),
            _ if shapes.contains(&Shape::Base(Type::BOT)) => {
                "`Bot` overlaps every type that is not top-like".into()
            }
            _ => format!("{left} and {right} can be the same type"),
        };
        if self.types.as_function(a).and(self.types.as_function(b)).is_some() {
            self.say("functions are told apart by their results, never by their parameters".into());
        }
        self.say(place(&overlap.path) + &fact);
    }

    fn apart(&mut self, what: &str, a: Type, b: Type) {
        self.because(format!("{what}: {} * {}", self.show(a), self.show(b)), |it| {
            it.why_disjoint(a, b)
        });
    }

    fn why_disjoint(&mut self, a: Type, b: Type) {
        if let Some(top) = [a, b].into_iter().find(|&ty| self.types.is_top_like(ty)) {
            return self
                .say(format!("{} is top-like: it holds nothing that could clash", self.show(top)));
        }
        for (union, other) in [(a, b), (b, a)] {
            if self.types.shape(union) == Shape::Union {
                let alternatives = self.types.distinct_alternatives(union);
                return alternatives
                    .into_iter()
                    .for_each(|it| self.apart("each alternative", it, other));
            }
        }
        let (ours, theirs) = (self.types.parts(a), self.types.parts(b));
        let mut has_rivals = false;
        for (&a, &b) in ours.iter().flat_map(|a| theirs.iter().map(move |b| (a, b))) {
            let shapes = [a, b].map(|ty| self.types.shape(ty));
            if !self.is_full()
                && (shapes[0] == shapes[1]
                    || shapes.contains(&Shape::Var)
                    || shapes.contains(&Shape::Union))
            {
                has_rivals = true;
                self.why_rivals_differ(a, b);
            }
        }
        let are_records =
            ours.iter().chain(&*theirs).all(|&it| matches!(self.types.shape(it), Shape::Record(_)));
        let reason = match (has_rivals, ours.len() * theirs.len()) {
            (true, 1) => return,
            (true, _) => "their other parts differ in label or in shape",
            _ if are_records => "they have no label in common",
            (false, 1) => "types of different shapes are disjoint",
            (false, _) => "no part of one has the label or the shape of a part of the other",
        };
        self.say(reason.into());
    }

    fn why_rivals_differ(&mut self, a: Type, b: Type) {
        let shapes = [a, b].map(|ty| self.types.shape(ty));
        if shapes.contains(&Shape::Union) || self.types.is_top_like(a) || self.types.is_top_like(b)
        {
            return self.why_disjoint(a, b);
        }
        if let Some((ours, theirs)) = self.types.as_function(a).zip(self.types.as_function(b)) {
            return self.apart("the results", ours.1, theirs.1);
        }
        let both = format!("{} and {}", self.show(a), self.show(b));
        match (self.types.kind(a).clone(), self.types.kind(b).clone()) {
            (TypeKind::Record(label, a), TypeKind::Record(_, b)) => {
                self.apart(&format!("the field `{label}`"), a, b)
            }
            (
                TypeKind::Forall { constraint: c, body: ours },
                TypeKind::Forall { constraint: d, body: theirs },
            ) => {
                let constraint = self.types.and([c, d]);
                let variable = self.variable(a, constraint);
                let (a, b) = (
                    self.types.instantiate(ours, variable),
                    self.types.instantiate(theirs, variable),
                );
                self.apart("the bodies", a, b);
            }
            _ if shapes.contains(&Shape::Var) => {
                self.say(format!("a constraint keeps {both} apart"))
            }
            (TypeKind::Rec(_), _) => self.say(format!("the bodies of {both} are disjoint")),
            _ => self.say(format!("{both} hold types that are not equivalent")),
        }
    }

    fn difference(&mut self, a: Type, b: Type) {
        match self.types.difference(a, b) {
            Ok(rest) => self.because(self.types.display(rest), |it| it.why_left(a, b)),
            Err(stuck) => {
                let claim = format!(
                    "no result: the part {} can be neither kept nor removed",
                    self.show(stuck.part)
                );
                self.because(claim, |it| {
                    let shown = it.show(b);
                    it.because(format!("it is not disjoint from {shown}"), |it| {
                        it.why_overlap(stuck.part, b)
                    });
                    it.because(format!("and {shown} is not a subtype of it"), |it| {
                        it.types
                            .missing_parts(b, stuck.part)
                            .iter()
                            .for_each(|mismatch| it.mismatch(mismatch));
                    });
                });
            }
        }
    }

    fn why_left(&mut self, a: Type, b: Type) {
        let (shown, other) = (self.show(a), self.show(b));
        let rest = self.types.difference(a, b);
        if a == Type::TOP {
            self.say(format!("{shown} has no parts"));
        } else if rest == Ok(a) && self.types.is_top_like(a) {
            self.say(format!("{shown} is kept: it is top-like, and {other} does not have it"));
        } else if rest == Ok(a) {
            self.say(format!("{shown} is kept: it is disjoint from {other}"));
        } else if rest == Ok(Type::TOP) {
            self.say(format!("{shown} is removed: {other} is a subtype of it"));
        } else if let Some((left, right)) = self.types.split(a).filter(|_| !self.is_full()) {
            self.why_left(left, b);
            self.why_left(right, b);
        }
    }
}
