//! Random types, three at a time. Independent types are almost never related, so the three are
//! views of one tree that differ here and there.

use cpc_front::Name;
use cpc_front::types::{Type, TypeVar, Types};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::literal::{Context, FIRST_BINDER, Ty, and};

#[derive(Clone, Debug)]
enum Tree {
    Leaf(Ty),
    /// Counts outwards through the variables in scope.
    Var(usize),
    Arrow(Box<Tree>, Box<Tree>),
    Record(usize, Box<Tree>),
    /// How each view arranges the two operands.
    And([Arrangement; 3], Box<Tree>, Box<Tree>),
    Forall(Box<Tree>, Box<Tree>),
    Rec(Box<Tree>),
    Array(Box<Tree>),
    Ref(Box<Tree>),
    /// A record or function with an intersection inside, which some views distribute.
    Distributed([bool; 3], Option<Box<Tree>>, Box<Tree>, Box<Tree>),
}

#[derive(Clone, Copy, Debug)]
enum Arrangement {
    Both,
    Swapped,
    Left,
    Right,
}

/// The types that a theorem is about.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Calculus {
    /// F_i^+.
    Polymorphic,
    /// With recursive types and arrays too.
    Recursive,
    /// With references too.
    Imperative,
}

fn tree(calculus: Calculus, depth: u32) -> BoxedStrategy<Tree> {
    let leaf = prop_oneof![
        4 => Just(Tree::Leaf(Ty::Int)),
        4 => Just(Tree::Leaf(Ty::Bool)),
        1 => Just(Tree::Leaf(Ty::Top)),
        1 => Just(Tree::Leaf(Ty::Bot)),
        7 => prop_oneof![Just(0), 0..4usize].prop_map(Tree::Var),
    ];
    if depth == 0 {
        return leaf.boxed();
    }
    let child = tree(calculus, depth - 1).prop_map(Box::new).boxed();
    let one = || child.clone();
    let arrangement = prop::sample::select(
        [Arrangement::Both, Arrangement::Swapped, Arrangement::Left, Arrangement::Right].as_slice(),
    );
    let constraint = prop_oneof![Just(Box::new(Tree::Leaf(Ty::Top))), one()];
    let from = |least: Calculus, weight: u32| if calculus >= least { weight } else { 0 };
    prop_oneof![
        3 => leaf,
        4 => (one(), one()).prop_map(|(a, b)| Tree::Arrow(a, b)),
        3 => (0..2usize, one()).prop_map(|(label, a)| Tree::Record(label, a)),
        7 => (prop::array::uniform3(arrangement), one(), one())
            .prop_map(|(views, a, b)| Tree::And(views, a, b)),
        2 => (constraint, one()).prop_map(|(c, a)| Tree::Forall(c, a)),
        2 => (any::<[bool; 3]>(), prop::option::of(one()), one(), one())
            .prop_map(|(views, param, a, b)| Tree::Distributed(views, param, a, b)),
        from(Calculus::Recursive, 4) => one().prop_map(Tree::Rec),
        from(Calculus::Recursive, 1) => one().prop_map(Tree::Array),
        from(Calculus::Imperative, 1) => one().prop_map(Tree::Ref),
    ]
    .boxed()
}

impl Tree {
    fn view(&self, side: usize, free: usize, binders: usize) -> Ty {
        let go = |tree: &Tree| tree.view(side, free, binders);
        let under = |tree: &Tree| Box::new(tree.view(side, free, binders + 1));
        match self {
            Tree::Leaf(ty) => ty.clone(),
            Tree::Var(_) if free + binders == 0 => Ty::Int,
            Tree::Var(outwards) => match outwards % (free + binders) {
                bound if bound < binders => Ty::Var(FIRST_BINDER + binders - 1 - bound),
                beyond => Ty::Var(beyond - binders),
            },
            Tree::Arrow(a, b) => Ty::Arrow(go(a).into(), go(b).into()),
            Tree::Record(label, a) => Ty::Record(*label, go(a).into()),
            Tree::And(views, a, b) => match views[side] {
                Arrangement::Both => and(go(a), go(b)),
                Arrangement::Swapped => and(go(b), go(a)),
                Arrangement::Left => go(a),
                Arrangement::Right => go(b),
            },
            Tree::Forall(c, a) => Ty::Forall(FIRST_BINDER + binders, go(c).into(), under(a)),
            Tree::Rec(a) => Ty::Rec(FIRST_BINDER + binders, under(a)),
            Tree::Array(a) => Ty::Array(go(a).into()),
            Tree::Ref(a) => Ty::Ref(go(a).into()),
            Tree::Distributed(views, param, a, b) => {
                let wrap = |inner: Ty| match param {
                    Some(param) => Ty::Arrow(go(param).into(), inner.into()),
                    None => Ty::Record(0, inner.into()),
                };
                if views[side] { and(wrap(go(a)), wrap(go(b))) } else { wrap(and(go(a), go(b))) }
            }
        }
    }
}

/// Three types over two constrained variables, both as trees and in the compiler's store.
pub struct Case {
    pub context: Context,
    pub trees: [Ty; 3],
    pub store: Types,
    pub types: [Type; 3],
    pub vars: Vec<(usize, TypeVar)>,
}

impl Case {
    fn new(constraints: &[Tree; 2], tree: &Tree) -> Case {
        let (mut context, mut store, mut vars) = (Context::default(), Types::default(), Vec::new());
        for (index, constraint) in constraints.iter().enumerate() {
            let constraint = constraint.view(0, index, 0);
            let interned = constraint.intern(&mut store, &mut vars);
            vars.push((index, store.fresh_var(Name::new(["A", "B"][index]), interned)));
            context.0.push(Some(constraint));
        }
        let trees = [0, 1, 2].map(|side| tree.view(side, constraints.len(), 0));
        let types = trees.each_ref().map(|tree| tree.intern(&mut store, &mut vars));
        Case { context, trees, store, types, vars }
    }

    pub fn intern(&mut self, tree: &Ty) -> Type {
        tree.intern(&mut self.store, &mut self.vars)
    }
}

/// Checks `premise ⇒ conclusion` on random cases; `theorem` gives `None` where its premise fails.
/// A theorem whose premise hardly ever holds has not been tested, so that is a failure too.
pub fn holds(calculus: Calculus, theorem: impl Fn(&mut Case) -> Option<bool>) {
    let is_long_run = std::env::var_os("PROPTEST_CASES").is_some();
    let mut config = Config { failure_persistence: None, ..Config::default() };
    let mut runner = if is_long_run {
        TestRunner::new(config.clone())
    } else {
        config.cases = 1500;
        TestRunner::new_with_rng(config.clone(), TestRng::deterministic_rng(RngAlgorithm::XorShift))
    };
    let tested = std::cell::Cell::new(0);
    let cases = (prop::array::uniform2(tree(calculus, 2)), tree(calculus, 4));
    let outcome = runner.run(&cases, |(constraints, tree)| {
        let mut case = Case::new(&constraints, &tree);
        let verdict = theorem(&mut case);
        tested.set(tested.get() + u32::from(verdict.is_some()));
        let show = |ty| case.store.display(ty);
        let constraints = case.vars.iter().map(|var| show(case.store.constraint(var.1)));
        prop_assert!(
            verdict != Some(false),
            "A, B * {:?}\n{:#?}",
            constraints.collect::<Vec<_>>(),
            case.types.map(show)
        );
        Ok(())
    });
    if let Err(error) = outcome {
        panic!("{error}");
    }
    assert!(tested.get() >= config.cases / 50, "the premise held {} times", tested.get());
}
