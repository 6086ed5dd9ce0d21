//! Small types, and all of their values down to a depth.

use std::fmt;

use fastrand::Rng;

pub const DECLARATIONS: &str = "\
type Maybe A = { value : A } | ();
type Few A = | Zero | One A | Two A Bool;
type List A = | Nil | Cons A (List A);
type Even = | Stop | Even Odd;
type Odd = | Odd Bool Even | Fork Even Even;
";

/// The longest array that a pattern spells out.
pub const LONGEST: usize = 2;

#[derive(Clone)]
pub enum Ty {
    Bool,
    Int,
    String,
    /// `Int | Bool | ()`
    Mixed,
    Tuple(Vec<Ty>),
    /// With the labels `a` and `b`.
    Record(Vec<Ty>),
    Array(Box<Ty>),
    Maybe(Box<Ty>),
    Few(Box<Ty>),
    List(Box<Ty>),
    Even,
    Odd,
}

#[derive(Clone, PartialEq)]
pub enum Value {
    /// As it is written and printed.
    Literal(&'static str),
    Tuple(Vec<Value>),
    Record(Vec<Value>),
    Array(Vec<Value>),
    Some(Box<Value>),
    Tag(&'static str, Vec<Value>),
}

impl Ty {
    pub fn random(rng: &mut Rng, depth: u32) -> Ty {
        let inner = |rng: &mut Rng| Ty::random(rng, depth - 1);
        match if depth == 0 { rng.u32(..5) } else { rng.u32(5..14) } {
            0 | 1 => Ty::Bool,
            2 => Ty::Int,
            3 => Ty::String,
            4 => Ty::Mixed,
            5 | 6 => Ty::Tuple(vec![inner(rng), inner(rng)]),
            7 => Ty::Tuple(vec![Ty::random(rng, 0), inner(rng), Ty::random(rng, 0)]),
            8 => Ty::Record(vec![inner(rng), inner(rng)]),
            9 => Ty::Array(Box::new(inner(rng))),
            10 => Ty::Maybe(Box::new(inner(rng))),
            11 => Ty::Few(Box::new(inner(rng))),
            12 => Ty::List(Box::new(inner(rng))),
            _ => Ty::Even,
        }
    }

    /// The last number and the last string are in no pattern, and stand for all the others.
    pub fn literals(&self) -> &'static [&'static str] {
        match self {
            Ty::Bool => &["true", "false"],
            Ty::Int => &["0", "1", "7"],
            Ty::String => &["\"a\"", "\"\"", "\"z\""],
            Ty::Mixed => &["true", "false", "()", "0", "7"],
            Ty::Maybe(_) => &["()"],
            _ => &[],
        }
    }

    pub fn tags(&self) -> Vec<(&'static str, Vec<Ty>)> {
        match self {
            Ty::Few(a) => {
                vec![
                    ("Zero", vec![]),
                    ("One", vec![*a.clone()]),
                    ("Two", vec![*a.clone(), Ty::Bool]),
                ]
            }
            Ty::List(a) => vec![("Nil", vec![]), ("Cons", vec![*a.clone(), self.clone()])],
            Ty::Even => vec![("Stop", vec![]), ("Even", vec![Ty::Odd])],
            Ty::Odd => vec![("Odd", vec![Ty::Bool, Ty::Even]), ("Fork", vec![Ty::Even, Ty::Even])],
            _ => Vec::new(),
        }
    }

    /// One value for each kind that patterns of this depth can tell apart, unless they are many.
    pub fn values(&self, depth: u32) -> Option<Vec<Value>> {
        let mut values: Vec<Value> = self.literals().iter().map(|it| Value::Literal(it)).collect();
        let mut add = |types: &[Ty], make: &dyn Fn(Vec<Value>) -> Value| {
            if depth > 0 || values.is_empty() {
                values.extend(product(types, depth.saturating_sub(1))?.into_iter().map(make));
            }
            Some(())
        };
        match self {
            Ty::Tuple(types) => add(types, &Value::Tuple)?,
            Ty::Record(types) => add(types, &Value::Record)?,
            Ty::Maybe(ty) => add(&[*ty.clone()], &|mut one| Value::Some(Box::new(one.remove(0))))?,
            Ty::Array(ty) => {
                (0..=LONGEST + 1).try_for_each(|n| add(&vec![*ty.clone(); n], &Value::Array))?;
            }
            _ => {
                for (tag, types) in self.tags() {
                    add(&types, &|fields| Value::Tag(tag, fields))?;
                }
            }
        }
        values.truncate(if depth == 0 { 1 } else { usize::MAX });
        Some(values)
    }
}

fn product(types: &[Ty], depth: u32) -> Option<Vec<Vec<Value>>> {
    types.iter().try_fold(vec![Vec::new()], |rows, ty| {
        let values = ty.values(depth).filter(|values| values.len() * rows.len() <= 2000)?;
        let longer = |row: Vec<Value>| {
            values.iter().map(move |v| [&row[..], std::slice::from_ref(v)].concat())
        };
        Some(rows.into_iter().flat_map(longer).collect())
    })
}

pub fn joined<T: fmt::Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join("; ")
}

impl fmt::Display for Ty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Ty::Bool => write!(f, "Bool"),
            Ty::Int => write!(f, "Int"),
            Ty::String => write!(f, "String"),
            Ty::Mixed => write!(f, "(Int | Bool | ())"),
            Ty::Tuple(types) => write!(f, "({})", joined(types)),
            Ty::Record(types) => write!(f, "{{ a : {}; b : {} }}", types[0], types[1]),
            Ty::Array(ty) => write!(f, "[{ty}]"),
            Ty::Maybe(ty) => write!(f, "(Maybe {ty})"),
            Ty::Few(ty) => write!(f, "(Few {ty})"),
            Ty::List(ty) => write!(f, "(List {ty})"),
            Ty::Even => write!(f, "Even"),
            Ty::Odd => write!(f, "Odd"),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Literal(text) => f.write_str(text),
            Value::Tuple(all) => write!(f, "({})", joined(all)),
            Value::Record(all) => write!(f, "{{ a = {}; b = {} }}", all[0], all[1]),
            Value::Array(all) => write!(f, "[{}]", joined(all)),
            Value::Some(value) => write!(f, "{{ value = {value} }}"),
            Value::Tag(tag, fields) => {
                f.write_str(tag)?;
                fields.iter().try_for_each(|field| match field {
                    Value::Tag(_, inner) if !inner.is_empty() => write!(f, " ({field})"),
                    _ => write!(f, " {field}"),
                })
            }
        }
    }
}

impl Value {
    /// Source text for the value at `path`, in which each part that can wait notes its path when
    /// it is forced.
    pub fn watched(&self, ty: &Ty, path: &str) -> String {
        format!("lazy (seen @{ty} \"{path}\" ({}))", self.written(ty, path))
    }

    fn written(&self, ty: &Ty, path: &str) -> String {
        let part = |at: usize, value: &Value, ty| value.watched(ty, &format!("{path}{at}"));
        let each = |all: &[Value], types: &[Ty]| -> Vec<String> {
            let watched = |(at, value): (usize, &Value)| {
                value.watched(&types[at % types.len()], &format!("{path}{at}"))
            };
            all.iter().enumerate().map(watched).collect()
        };
        match (self, ty) {
            (Value::Tuple(all), Ty::Tuple(types)) => format!("({})", joined(each(all, types))),
            (Value::Record(all), Ty::Record(types)) => {
                let fields = each(all, types);
                format!("{{ a = {}; b = {} }}", fields[0], fields[1])
            }
            (Value::Array(all), Ty::Array(ty)) => {
                format!("[{}]", joined(each(all, &[*ty.clone()])))
            }
            (Value::Some(value), Ty::Maybe(ty)) => format!("{{ value = {} }}", part(0, value, ty)),
            (Value::Tag(tag, fields), _) => {
                let types = ty.tags().into_iter().find(|own| own.0 == *tag).unwrap().1;
                let field = |at: usize| {
                    format!(
                        " (({}) : {})",
                        fields[at].written(&types[at], &format!("{path}{at}")),
                        types[at]
                    )
                };
                format!("{tag}{}", (0..fields.len()).map(field).collect::<String>())
            }
            _ => self.to_string(),
        }
    }
}
