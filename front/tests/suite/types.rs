//! The relations on what the papers leave out, their explanations, and types of hostile sizes.
//! A relation that took exponential time on the last would never finish.

use cpc_front::Name;
use cpc_front::types::{Alias, Exporter, Importer, MismatchKind, Type, TypeKind, TypeVar, Types};

const INT: Type = Type::INT;
const BOOL: Type = Type::BOOL;

fn record(types: &mut Types, fields: &[(&str, Type)]) -> Type {
    let fields: Vec<Type> = fields.iter().map(|&(l, ty)| types.record(Name::new(l), ty)).collect();
    types.and(fields)
}

fn variable(types: &mut Types, name: &str, constraint: Type) -> (TypeVar, Type) {
    let var = types.fresh_var(Name::new(name), constraint);
    (var, types.var(var))
}

fn or(types: &mut Types, left: Type, right: Type) -> Type {
    types.intern(TypeKind::Or(left, right))
}

/// `{constructor: Int -> Trait<Top => {method: result}>}`.
fn family(types: &mut Types, constructor: &str, method: &str, result: Type) -> Type {
    let methods = record(types, &[(method, result)]);
    let object = types.intern(TypeKind::Trait(Type::TOP, methods));
    let function = types.arrow(INT, object);
    record(types, &[(constructor, function)])
}

#[test]
fn a_constraint_covers_a_union_only_if_it_covers_each_alternative() {
    let t = &mut Types::default();
    let either = or(t, INT, BOOL);
    let (narrow, x) = variable(t, "X", INT);
    let (wide, y) = variable(t, "Y", either);
    assert!(!t.is_disjoint(x, either));
    assert!(t.is_disjoint(y, INT) && t.is_disjoint(y, either));
    let field = record(t, &[("l", either)]);
    let bound = record(t, &[("l", INT)]);
    let (_, z) = variable(t, "Z", bound);
    assert!(!t.is_disjoint(z, field));
    let (strict, lax) = (t.forall(wide, y), t.forall(narrow, x));
    assert!(!t.is_subtype(strict, lax), "Bool could then be given for Y");
}

#[test]
fn a_union_among_other_parts_supplies_a_piece_of_the_supertype() {
    let t = &mut Types::default();
    let (left, right) = (record(t, &[("l", INT), ("a", INT)]), record(t, &[("l", INT)]));
    let union = or(t, left, right);
    let other = record(t, &[("l", BOOL)]);
    let (sub, both) = (t.and([union, other]), t.and([INT, BOOL]));
    let (sup, one_sided) = (record(t, &[("l", both)]), record(t, &[("a", INT)]));
    assert!(t.is_subtype(sub, sup));
    assert!(!t.is_subtype(sub, one_sided));
}

fn doubled(types: &mut Types, leaf: Type) -> Type {
    (0..60).fold(leaf, |inner, _| record(types, &[("l", inner), ("r", inner)]))
}

#[test]
fn types_that_double_sixty_times_are_related_explained_and_shown() {
    let t = &mut Types::default();
    let both = t.and([INT, BOOL]);
    let [both, ints, bools] = [both, INT, BOOL].map(|leaf| doubled(t, leaf));
    let merged = t.and([bools, ints]);
    assert!(t.is_equivalent(both, merged) && !t.is_subtype(ints, both));
    assert!(t.is_disjoint(ints, bools) && !t.is_disjoint(both, bools));
    assert_eq!(t.difference(both, bools), Ok(ints));
    assert_eq!(t.first_overlap(&[ints, bools, both]), Some((0, 2)));
    assert_eq!(t.overlap(both, bools).unwrap().path.labels().count(), 60);
    assert_eq!(t.missing_parts(ints, both).len(), 100);
    assert!(t.display(both).len() < 2000);
}

/// Forty nested `fix` binders. Each variable is a parameter, and occurs in the innermost body.
fn nested(types: &mut Types, is_reversed: bool, innermost: Type) -> Type {
    let vars: Vec<(TypeVar, Type)> = (0..40).map(|_| variable(types, "S", Type::TOP)).collect();
    let all = types.and(vars.iter().map(|var| var.1).chain([innermost]));
    vars.iter().rev().fold(all, |inner, &(var, own)| {
        let compare = types.arrow(own, BOOL);
        let mut fields = [("same", compare), ("inner", inner)];
        if is_reversed {
            fields.reverse();
        }
        let body = record(types, &fields);
        types.rec(var, body)
    })
}

#[test]
fn forty_nested_recursive_types_are_related() {
    let t = &mut Types::default();
    let both = t.and([INT, BOOL]);
    let (plain, reordered) = (nested(t, false, INT), nested(t, true, INT));
    let wider = nested(t, true, both);
    assert!(t.is_equivalent(plain, reordered));
    assert!(!t.is_subtype(plain, wider) && !t.is_disjoint(plain, reordered));
    assert_eq!(t.subtype_failure(wider, plain).unwrap().kind, MismatchKind::NegativeRecursion);
}

#[test]
fn wide_records_and_merges_are_related() {
    let t = &mut Types::default();
    let mut fields: Vec<Type> =
        (0..20_000).map(|i| record(t, &[(&format!("f{i}"), INT)])).collect();
    let (whole, front) = (t.and(fields.clone()), t.and(fields[..10_000].to_vec()));
    let (reversed, back) = (t.and(fields.iter().rev().copied()), t.and(fields[10_000..].to_vec()));
    assert!(t.is_equivalent(whole, reversed));
    assert_eq!(t.difference(whole, front), Ok(back));
    assert_eq!(t.first_overlap(&fields), None);
    fields.push(fields[7]);
    assert_eq!(t.first_overlap(&fields), Some((7, 20_000)));
}

#[test]
fn an_overlap_and_a_mismatch_are_named_by_their_paths() {
    let t = &mut Types::default();
    let (eval, print) = (family(t, "Add", "eval", INT), family(t, "Add", "print", Type::STRING));
    let both = t.and([print, eval]);
    let overlap = t.overlap(both, eval).unwrap();
    assert_eq!((overlap.path.to_string().as_str(), overlap.left), ("Add(…).eval", INT));
    let missing = t.subtype_failure(eval, both).unwrap();
    assert_eq!(missing.path.to_string(), "Add(…).print");
    assert_eq!((missing.kind, missing.expected), (MismatchKind::MissingField, Type::STRING));
    let (on_int, on_bool) = (t.arrow(INT, INT), t.arrow(BOOL, INT));
    let refusal = t.subtype_failure(on_int, on_bool).unwrap();
    assert_eq!(
        (refusal.kind, refusal.found, refusal.expected),
        (MismatchKind::Parameter, INT, BOOL)
    );
}

#[test]
fn a_stuck_difference_names_the_part() {
    let t = &mut Types::default();
    let both = t.and([INT, BOOL]);
    let (minuend, subtrahend) = (t.arrow(Type::TOP, both), t.arrow(INT, BOOL));
    let stuck = t.difference(minuend, subtrahend).unwrap_err();
    assert_eq!(t.display(stuck.part), "Top -> Bool");
}

#[test]
fn an_alias_follows_its_type_through_instantiation_and_into_another_store() {
    let t = &mut Types::default();
    let (var, a) = variable(t, "A", INT);
    let boxed = record(t, &[("content", a), ("size", INT)]);
    t.name_alias(boxed, Alias { arguments: vec![a], ..Alias::plain(Name::new("Box")) });
    t.name_alias(INT, Alias::plain(Name::new("Age")));
    let function = t.arrow(boxed, INT);
    let quantified = t.forall(var, function);

    let mut exporter = Exporter::default();
    let exported = exporter.export(t, quantified);
    let t = &mut Types::default();
    let quantified = Importer::default().import(t, &exporter.finish(), exported);
    assert_eq!(t.display(quantified), "forall (A * Int). Box A -> Int");
    let argument = t.arrow(BOOL, BOOL);
    let instance = t.instances_for(quantified, INT, argument);
    assert_eq!(t.display(instance), "Box (Bool -> Bool) -> Int");
}

#[test]
fn a_shown_binder_captures_nothing() {
    let t = &mut Types::default();
    let ((_, free), (var, bound)) = (variable(t, "A", Type::TOP), variable(t, "A", Type::TOP));
    let union = or(t, free, bound);
    let fields = record(t, &[("a", free), ("b", bound)]);
    let body = t.and([fields, union]);
    let quantified = t.forall(var, body);
    assert_eq!(t.display(quantified), "forall A'. { a: A; b: A' } & (A | A')");
}
