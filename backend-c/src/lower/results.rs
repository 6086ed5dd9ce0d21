//! Constructed product results: a function that builds a small tuple, which its callers take apart,
//! leaves the slots in a static object instead, with its doubles unboxed.
//!
//! ```text
//! f = \x { <x, 2.0 * x> }; r = f 1.0; r.1   ⇒   f(x) { results = x, 2.0 * x; }  f(1.0); results[1]
//! ```
//!
//! Nothing collects between the function's last step and its caller's first, so the object holds
//! no roots. A caller that wants the tuple itself builds it.

use cpc_elab::fco::{Atom, Block, Expr, Program, Type, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowering;
use super::body::Body;
use super::call::atoms;
use super::closures::Closures;
use super::erase::Aliases;
use crate::ir::{Content, Exit, Header, Object, Operand, Operation, Rep, StaticId};

/// More slots than this cost as much to pass through memory as to allocate.
const WIDEST: usize = 6;

#[derive(Default)]
pub struct Results {
    /// For each such function, the representation of each slot.
    functions: FxHashMap<Var, Vec<Rep>>,
    /// The results of their calls that are only taken apart, in the caller's own code.
    taken_apart: FxHashSet<Var>,
    object: Option<StaticId>,
}

fn callee(closures: &Closures, expr: &Expr) -> Option<Var> {
    let Expr::Apply(function, args, _) = expr else { return None };
    closures
        .callee(*function, args.len())
        .filter(|&(_, arity)| arity == args.len())
        .map(|(var, _)| var)
}

pub fn find_results(
    program: &Program,
    body: &Block,
    aliases: &Aliases,
    closures: &Closures,
) -> Results {
    let (mut calls, mut needed_whole) = (Vec::new(), FxHashSet::default());
    body.walk(&mut |var, expr| {
        calls.extend(var.zip(callee(closures, expr)));
        if !matches!(expr, Expr::Slot(..)) {
            expr.for_each_operand(|atom| needed_whole.extend(aliases.resolve(atom).var()));
        }
    });
    needed_whole.extend(closures.closures.values().flat_map(|closure| &closure.captures));
    let mut results = Results::default();
    let mut tried = FxHashSet::default();
    for (result, function) in calls.into_iter().filter(|(var, _)| !needed_whole.contains(var)) {
        if tried.insert(function) {
            let reps = slot_reps(program, aliases, closures, function);
            results.functions.extend(reps.map(|reps| (function, reps)));
        }
        if results.functions.contains_key(&function) {
            results.taken_apart.insert(result);
        }
    }
    results
}

/// A function is left as it is unless it builds a tuple on some path.
fn slot_reps(
    program: &Program,
    aliases: &Aliases,
    closures: &Closures,
    function: Var,
) -> Option<Vec<Rep>> {
    let closure = &closures.closures[&function];
    if closure.escapes || closure.bounces {
        return None;
    }
    let (mut tails, mut reps, mut passes_on) =
        (vec![&closures.lambdas[&function].body.result], None, false);
    while let Some(tail) = tails.pop() {
        match tail {
            Expr::If(..) | Expr::Case(..) => tails.extend(tail.arms().map(|arm| &arm.result)),
            Expr::Tuple(_, atoms) if (1..=WIDEST).contains(&atoms.len()) => {
                let reps = reps.get_or_insert_with(|| vec![Rep::Double; atoms.len()]);
                for (rep, &atom) in reps.iter_mut().zip(atoms) {
                    if program.type_of(atom) != Type::DOUBLE
                        || program.is_lazy(aliases.resolve(atom))
                    {
                        *rep = Rep::Value;
                    }
                }
            }
            Expr::Undefined(..) => {}
            _ => passes_on |= callee(closures, tail) != Some(function),
        }
    }
    // A tuple that was built elsewhere may hold thunks.
    reps.map(|reps| if passes_on { vec![Rep::Value; reps.len()] } else { reps })
}

impl Lowering<'_> {
    pub(super) fn spreads_result(&self, function: Var) -> bool {
        self.results.functions.contains_key(&function)
    }

    fn results_object(&mut self) -> Operand {
        let id = self.results.object.unwrap_or_else(|| {
            let object = Object { header: Header::Tuple, slots: vec![Operand::Int(0); WIDEST] };
            self.add_static("results__".into(), false, Content::Object(object))
        });
        Operand::Static(*self.results.object.insert(id))
    }
}

impl<'a> Body<'_, 'a> {
    /// Makes a call, if it is of a function that spreads its result, and gives the slots.
    pub(super) fn spread_call(&mut self, expr: &Expr) -> Option<Vec<Operand>> {
        let function = callee(&self.lowering.closures, expr)?;
        let reps = self.lowering.results.functions.get(&function)?.clone();
        let Expr::Apply(_, args, site) = expr else { return None };
        self.call_known(function, &atoms(args), *site, Rep::Scalar);
        let object = self.lowering.results_object();
        let fetch = |(index, rep)| self.compute(rep, Operation::Fetch(index), vec![object]);
        Some(reps.into_iter().enumerate().map(fetch).collect())
    }

    /// Makes such a call, and builds its tuple.
    pub(super) fn gathered_call(&mut self, expr: &Expr) -> Option<Operand> {
        let slots = self
            .spread_call(expr)?
            .into_iter()
            .map(|slot| self.convert(slot, Rep::Value))
            .collect();
        Some(self.allocate(Object { header: Header::Tuple, slots }))
    }

    /// Lowers a binding, if it is of a result that is never built, or of one of its slots.
    pub(super) fn bind_spread(&mut self, var: Var, expr: &Expr) -> bool {
        if self.lowering.results.taken_apart.contains(&var) {
            let slots = self.spread_call(expr).expect("it is the result of such a call");
            self.spread.insert(var, slots);
            return true;
        }
        let Expr::Slot(tuple, index) = expr else { return false };
        let tuple = self.lowering.aliases.resolve(*tuple).var();
        let slot =
            tuple.and_then(|tuple| self.spread.get(&tuple)).map(|slots| slots[*index as usize]);
        slot.map(|slot| self.define(var, slot)).is_some()
    }

    /// Ends a function that spreads its result.
    pub(super) fn return_spread(&mut self, function: Var, expr: &'a Expr) -> Exit {
        let reps = self.lowering.results.functions[&function].clone();
        let slots: Vec<Operand> = match expr {
            Expr::Apply(_, args, site)
                if callee(&self.lowering.closures, expr) == Some(function) =>
            {
                return self.tail_call_known(function, &atoms(args), *site);
            }
            Expr::Tuple(_, atoms) => {
                atoms.iter().zip(&reps).map(|(&atom, &rep)| self.operand(atom, rep)).collect()
            }
            _ => match self.spread_call(expr) {
                Some(slots) => {
                    slots.into_iter().map(|slot| self.convert(slot, Rep::Value)).collect()
                }
                None if self.is_blank(expr) => vec![Operand::Int(0); reps.len()],
                None => {
                    let tuple = self.expr(expr, Rep::Value);
                    (0..reps.len())
                        .map(|index| self.load(Rep::Value, Operation::Slot(index), tuple))
                        .collect()
                }
            },
        };
        let object = self.lowering.results_object();
        for (index, slot) in slots.into_iter().enumerate() {
            self.perform(Operation::Keep(index), vec![object, slot]);
        }
        Exit::Return(Operand::Int(0))
    }

    fn is_blank(&self, expr: &Expr) -> bool {
        matches!(expr, Expr::Force(atom) if matches!(self.lowering.aliases.resolve(*atom), Atom::Blank(_)))
    }
}
