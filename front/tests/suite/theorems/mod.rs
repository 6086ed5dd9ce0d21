//! The theorems of the papers, as properties of the compiler's relations on types without unions.

mod generate;
mod literal;

use cpc_front::types::{Exporter, Importer, Type, Types};

use generate::Calculus::{Imperative, Polymorphic, Recursive};
use generate::{Case, holds};
use literal::Ty;

#[test]
fn subtyping_is_reflexive() {
    holds(Imperative, |case| {
        // The compiler answers at once for identical types, so every leaf is disguised.
        let disguised = case.intern(&disguise(&case.trees[0]));
        Some(case.store.is_equivalent(case.types[0], disguised))
    });
}

fn disguise(ty: &Ty) -> Ty {
    let go = |ty: &Ty| Box::new(disguise(ty));
    match ty {
        Ty::Arrow(a, b) => Ty::Arrow(go(a), go(b)),
        Ty::Record(l, a) => Ty::Record(*l, go(a)),
        Ty::And(a, b) => Ty::And(go(a), go(b)),
        Ty::Forall(x, c, a) => Ty::Forall(*x, go(c), go(a)),
        Ty::Rec(x, a) => Ty::Rec(*x, go(a)),
        Ty::Array(a) => Ty::Array(go(a)),
        Ty::Ref(a) => Ty::Ref(go(a)),
        leaf => literal::and(leaf.clone(), leaf.clone()),
    }
}

#[test]
fn subtyping_is_transitive() {
    holds(Imperative, |Case { store, types: [a, b, c], .. }| {
        let premise = a != b && b != c && store.is_subtype(*a, *b) && store.is_subtype(*b, *c);
        premise.then(|| store.is_subtype(*a, *c))
    });
}

#[test]
fn subtyping_agrees_with_the_literal_rules() {
    holds(Imperative, |Case { context, trees, store, types, .. }| {
        Some([(0, 1), (1, 0), (1, 2)].into_iter().all(|(a, b)| {
            store.is_subtype(types[a], types[b]) == context.subtype(&trees[a], &trees[b])
        }))
    });
}

/// The first two types, as recursive types in each free variable in turn.
fn recursive_pair(case: &Case) -> [Ty; 2] {
    let (outer, inner) = (2 * literal::FIRST_BINDER, 2 * literal::FIRST_BINDER + 1);
    [0, 1].map(|side| {
        let body = case.trees[side].substitute(0, &Ty::Var(outer)).substitute(1, &Ty::Var(inner));
        Ty::Rec(outer, Ty::Record(0, Ty::Rec(inner, body.into()).into()).into())
    })
}

#[test]
fn recursive_subtyping_agrees_with_nominal_unfolding() {
    holds(Polymorphic, |case| {
        let trees = recursive_pair(case);
        let [a, b] = trees.each_ref().map(|tree| case.intern(tree));
        Some(case.store.is_subtype(a, b) == case.context.subtype(&trees[0], &trees[1]))
    });
}

#[test]
fn unfolding_preserves_subtyping() {
    holds(Imperative, |case| {
        let [a, b] = recursive_pair(case).map(|tree| case.intern(&tree));
        let store = &mut case.store;
        let (unfolded_a, unfolded_b) = (store.unfold(a)?, store.unfold(b)?);
        (a != b && store.is_subtype(a, b)).then(|| store.is_subtype(unfolded_a, unfolded_b))
    });
}

#[test]
fn top_like_types_are_the_supertypes_of_top() {
    holds(Imperative, |Case { context, trees, store, types, .. }| {
        Some(store.is_top_like(types[0]) == context.subtype(&Ty::Top, &trees[0]))
    });
}

#[test]
fn splitting_loses_nothing() {
    holds(Imperative, |Case { store, types, .. }| {
        let (left, right) = store.split(types[0])?;
        let both = store.and([left, right]);
        Some(store.is_equivalent(types[0], both))
    });
}

#[test]
fn disjointness_is_symmetric() {
    holds(Imperative, |Case { store, types: [a, b, _], .. }| {
        // One store would remember its first answer.
        Some(store.clone().is_disjoint(*a, *b) == store.is_disjoint(*b, *a))
    });
}

#[test]
fn disjointness_agrees_with_the_literal_rules() {
    holds(Imperative, |Case { context, trees, store, types, .. }| {
        Some(store.is_disjoint(types[0], types[1]) == context.disjoint(&trees[0], &trees[1]))
    });
}

#[test]
fn disjointness_is_covariant() {
    holds(Recursive, |Case { store, types: [a, b, c], .. }| {
        (store.is_disjoint(*a, *b) && store.is_subtype(*b, *c)).then(|| store.is_disjoint(*a, *c))
    });
}

#[test]
fn disjointness_survives_substitution() {
    holds(Recursive, |Case { store, types: [a, b, c], vars, .. }| {
        let var = vars[1].1;
        let closed = store.substitute(*c, &[(var, Type::BOOL)]);
        let mut arguments = store.parts(closed).to_vec();
        arguments.extend([Type::INT, Type::TOP]);
        arguments.retain(|&argument| store.is_disjoint(argument, store.constraint(var)));
        let premise = store.is_disjoint(*a, *b)
            && [*a, *b].iter().any(|&ty| store.free_vars(ty).contains(&var));
        premise.then(|| {
            arguments.iter().all(|&argument| {
                let [a, b] = [*a, *b].map(|ty| store.substitute(ty, &[(var, argument)]));
                store.is_disjoint(a, b)
            })
        })
    });
}

#[test]
fn a_merge_of_many_is_checked_as_its_pairs_are() {
    holds(Imperative, |Case { store, types, .. }| {
        let mut operands = store.parts(types[0]).to_vec();
        operands.extend(&types[1..]);
        let mut pairs = (0..operands.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
        let first = pairs.find(|&(i, j)| !store.is_disjoint(operands[i], operands[j]));
        Some(store.first_overlap(&operands) == first)
    });
}

#[test]
fn a_difference_meets_its_specification() {
    holds(Recursive, |Case { store, types: [a, b, _], .. }| {
        let c = store.difference(*a, *b).ok()?;
        let restored = store.and([*b, c]);
        Some(store.is_subtype(*a, c) && store.is_disjoint(*b, c) && store.is_subtype(restored, *a))
    });
}

#[test]
fn subtracting_what_another_has_over_a_type_leaves_it() {
    holds(Recursive, |Case { store, types: [a, b, _], .. }| {
        let extra = store.difference(*b, *a).ok()?;
        Some(store.difference(*a, extra).is_ok_and(|rest| store.is_equivalent(rest, *a)))
    });
}

#[test]
fn the_common_part_is_the_same_from_both_sides() {
    holds(Recursive, |Case { store, types: [a, b, _], .. }| {
        let mut common = |a, b| store.difference(a, b).and_then(|own| store.difference(a, own));
        let (from_a, from_b) = (common(*a, *b).ok()?, common(*b, *a).ok()?);
        Some(store.is_equivalent(from_a, from_b))
    });
}

#[test]
fn subtractions_commute() {
    holds(Recursive, |Case { store, types: [a, b, c], .. }| {
        let mut in_turn = |b, c| store.difference(*a, b).and_then(|rest| store.difference(rest, c));
        let (one_way, other_way) = (in_turn(*b, *c).ok()?, in_turn(*c, *b).ok()?);
        Some(store.is_equivalent(one_way, other_way))
    });
}

#[test]
fn types_are_disjoint_exactly_when_subtraction_changes_nothing() {
    holds(Recursive, |Case { store, types: [a, b, _], .. }| {
        let is_unchanged = store.difference(*a, *b).is_ok_and(|rest| store.is_equivalent(rest, *a));
        Some(store.is_disjoint(*a, *b) == is_unchanged)
    });
}

fn difference_is(case: &mut Case, expected: Option<Ty>) -> bool {
    let expected = expected.map(|tree| case.intern(&tree));
    match (case.store.difference(case.types[0], case.types[1]), expected) {
        (Ok(ours), Some(theirs)) => case.store.is_equivalent(ours, theirs),
        (ours, theirs) => ours.is_err() && theirs.is_none(),
    }
}

#[test]
fn difference_agrees_with_the_deterministic_definition() {
    holds(Imperative, |case| {
        let expected = case.context.difference(&case.trees[0], &case.trees[1]);
        Some(difference_is(case, expected))
    });
}

#[test]
fn difference_agrees_with_the_algorithm_of_figure_14() {
    holds(Polymorphic, |case| {
        let expected = case.context.algorithmic_difference(&case.trees[0], &case.trees[1]);
        Some(difference_is(case, expected))
    });
}

#[test]
fn every_failure_has_an_explanation() {
    holds(Imperative, |Case { store, types: [a, b, _], .. }| {
        Some(
            store.subtype_failure(*a, *b).is_none() == store.is_subtype(*a, *b)
                && store.overlap(*a, *b).is_none() == store.is_disjoint(*a, *b),
        )
    });
}

#[test]
fn a_table_carries_types_and_their_constraints_to_another_store() {
    holds(Imperative, |Case { store, types, .. }| {
        let mut exporter = Exporter::default();
        let exported = types.map(|ty| exporter.export(store, ty));
        let table = exporter.finish();
        let (mut other, mut importer) = (Types::default(), Importer::default());
        let imported = exported.map(|ty| importer.import(&mut other, &table, ty));
        let mut again = Exporter::default();
        Some(
            imported.map(|ty| again.export(&other, ty)) == exported
                && again.finish() == table
                && other.is_disjoint(imported[0], imported[1])
                    == store.is_disjoint(types[0], types[1]),
        )
    });
}
