//! Random patterns, and a matcher that tries them one by one, as the manual describes.

use std::fmt;

use fastrand::Rng;

use super::data::{LONGEST, Ty, Value, joined};

pub enum Pattern {
    Wildcard,
    /// The only name is `x`.
    Name,
    Literal(&'static str),
    /// `(p : Int)` or `(p : Bool)`, in a `Mixed`.
    Typed(Box<Pattern>, Ty),
    Tuple(Vec<Pattern>),
    /// Each with the position of its label.
    Record(Vec<(usize, Pattern)>),
    Array(Vec<Pattern>, Option<Box<Pattern>>),
    Some(Box<Pattern>),
    Tag(&'static str, Vec<Pattern>),
    Or {
        sides: Vec<Pattern>,
        can_fail: bool,
    },
    As(Box<Pattern>),
}

/// What a match has done so far.
#[derive(Default)]
pub struct Run {
    /// The paths that have been forced, and the guards that have run.
    pub log: Vec<String>,
    pub x: Option<Value>,
}

impl Pattern {
    /// It binds `x`, once, exactly if `binds`.
    pub fn random(rng: &mut Rng, ty: &Ty, depth: u32, binds: bool) -> Pattern {
        let anything = if binds { Pattern::Name } else { Pattern::Wildcard };
        match rng.u32(..12) {
            _ if depth == 0 => anything,
            0 | 1 => anything,
            2 => {
                let sides = (0..2).map(|_| Pattern::random(rng, ty, depth, binds)).collect();
                let either = Pattern::Or { sides, can_fail: true };
                let can_fail = !ty.values(depth).unwrap().iter().all(|value| either.takes(value));
                let Pattern::Or { sides, .. } = either else { unreachable!() };
                Pattern::Or { sides, can_fail }
            }
            3 if binds => Pattern::As(Box::new(Pattern::random(rng, ty, depth, false))),
            _ => match Pattern::with_form(rng, ty, depth, binds) {
                (pattern, false) if binds => Pattern::As(Box::new(pattern)),
                (pattern, _) => pattern,
            },
        }
    }

    /// The pattern, and whether it had room for the name.
    fn with_form(rng: &mut Rng, ty: &Ty, depth: u32, binds: bool) -> (Pattern, bool) {
        let parts = |rng: &mut Rng, types: &[Ty]| -> Vec<Pattern> {
            let holder = rng.usize(..types.len().max(1));
            let part = |(at, ty)| Pattern::random(rng, ty, depth - 1, binds && at == holder);
            types.iter().enumerate().map(part).collect()
        };
        let pattern = match ty {
            Ty::Tuple(types) => Pattern::Tuple(parts(rng, types)),
            Ty::Record(types) => {
                let labels = rng.choice([&[0][..], &[1], &[0, 1], &[1, 0]]).unwrap();
                let types: Vec<Ty> = labels.iter().map(|&at| types[at].clone()).collect();
                Pattern::Record(labels.iter().copied().zip(parts(rng, &types)).collect())
            }
            Ty::Array(element) => {
                let types = vec![*element.clone(); rng.usize(..=LONGEST)];
                let rest =
                    |name| Some(Box::new(if name { Pattern::Name } else { Pattern::Wildcard }));
                if rng.u32(..4) == 0 {
                    let each = |ty| Pattern::random(rng, ty, depth - 1, false);
                    return (Pattern::Array(types.iter().map(each).collect(), rest(binds)), true);
                }
                return (
                    Pattern::Array(parts(rng, &types), rest(false).filter(|_| rng.bool())),
                    !types.is_empty(),
                );
            }
            Ty::Maybe(ty) if rng.u32(..3) > 0 => {
                Pattern::Some(Box::new(Pattern::random(rng, ty, depth - 1, binds)))
            }
            Ty::Mixed if rng.bool() => {
                let ty = if rng.bool() { Ty::Int } else { Ty::Bool };
                let inner = match ty {
                    Ty::Bool => Pattern::random(rng, &ty, depth, binds),
                    _ => Pattern::random(rng, &ty, 0, binds),
                };
                Pattern::Typed(Box::new(inner), ty)
            }
            _ => {
                if let Some((tag, types)) = rng.choice(ty.tags()) {
                    return (Pattern::Tag(tag, parts(rng, &types)), !types.is_empty());
                }
                let named = ty.literals().iter().filter(|text| !["7", "\"z\""].contains(text));
                return (Pattern::Literal(rng.choice(named.collect::<Vec<_>>()).unwrap()), false);
            }
        };
        (pattern, true)
    }

    pub fn takes(&self, value: &Value) -> bool {
        self.matches(value, "", &[], &mut Run::default())
    }

    /// `waiting` are the paths that a test here forces: this one, and those around it.
    pub fn matches(&self, value: &Value, path: &str, waiting: &[String], run: &mut Run) -> bool {
        let is_test = match self {
            Pattern::Array(elements, rest) => !elements.is_empty() || rest.is_none(),
            Pattern::Literal(_) | Pattern::Typed(..) | Pattern::Some(_) | Pattern::Tag(..) => true,
            _ => false,
        };
        for forced in waiting.iter().filter(|_| is_test) {
            if !run.log.contains(forced) {
                run.log.push(forced.clone());
            }
        }
        let part = |pattern: &Pattern, value, at: usize, run: &mut Run| {
            let path = format!("{path}{at}");
            pattern.matches(value, &path, &[waiting, std::slice::from_ref(&path)].concat(), run)
        };
        match (self, value) {
            (Pattern::Wildcard, _) => true,
            (Pattern::Name, _) => run.x.insert(value.clone()) == value,
            (Pattern::As(inner), _) => {
                inner.matches(value, path, waiting, run)
                    && Pattern::Name.matches(value, path, waiting, run)
            }
            (Pattern::Or { sides, can_fail }, _) => {
                let logged = run.log.len();
                let holds = sides.iter().any(|side| side.matches(value, path, waiting, run));
                run.log.truncate(if *can_fail { usize::MAX } else { logged });
                holds
            }
            (Pattern::Literal(own), Value::Literal(text)) => own == text,
            (Pattern::Typed(inner, ty), Value::Literal(text)) => {
                ty.literals().contains(text) && inner.matches(value, path, waiting, run)
            }
            (Pattern::Tuple(all), Value::Tuple(values)) => {
                (0..all.len()).all(|at| part(&all[at], &values[at], at, run))
            }
            (Pattern::Record(all), Value::Record(values)) => {
                all.iter().all(|(at, pattern)| part(pattern, &values[*at], *at, run))
            }
            (Pattern::Some(inner), Value::Some(value)) => part(inner, value, 0, run),
            (Pattern::Array(all, rest), Value::Array(values)) => {
                (values.len() == all.len() || (rest.is_some() && values.len() > all.len()))
                    && (0..all.len()).all(|at| part(&all[at], &values[at], at, run))
                    && rest.as_ref().is_none_or(|rest| {
                        rest.matches(&Value::Array(values[all.len()..].to_vec()), path, &[], run)
                    })
            }
            (Pattern::Tag(own, all), Value::Tag(tag, values)) if own == tag => (0..all.len())
                .all(|at| all[at].matches(&values[at], &format!("{path}{at}"), waiting, run)),
            _ => false,
        }
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Pattern::Wildcard => f.write_str("_"),
            Pattern::Name => f.write_str("x"),
            Pattern::Literal(text) => f.write_str(text),
            Pattern::Typed(inner, ty) => write!(f, "({inner} : {ty})"),
            Pattern::Tuple(all) => write!(f, "({})", joined(all)),
            Pattern::Record(all) => {
                let fields = all.iter().map(|(at, field)| format!("{} = {field}", ["a", "b"][*at]));
                write!(f, "{{ {} }}", joined(fields))
            }
            Pattern::Array(all, rest) => {
                let rest = rest.iter().map(|rest| format!("..{rest}"));
                write!(f, "[{}]", joined(all.iter().map(ToString::to_string).chain(rest)))
            }
            Pattern::Some(inner) => write!(f, "(Some {inner})"),
            Pattern::Tag(tag, all) => {
                write!(f, "({tag}{})", all.iter().map(|it| format!(" {it}")).collect::<String>())
            }
            Pattern::Or { sides, .. } => write!(f, "({} | {})", sides[0], sides[1]),
            Pattern::As(inner) => write!(f, "({inner} as x)"),
        }
    }
}
