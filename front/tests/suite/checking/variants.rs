//! The relations between variant types, and the core that a match becomes.

use cpc_front::core::{Expr, ExprKind};

use super::{Library, check, codes};

/// Whether a `sub` can be passed for a `sup`, for each pair in turn within one module.
fn fits(library: &Library, declarations: &str, pairs: &[(&str, &str)]) -> Vec<bool> {
    let line = |(at, (sub, sup))| format!("\nf{at} (x : Ref ({sub})) : {sup} = !x;");
    let text =
        declarations.to_owned() + &pairs.iter().copied().enumerate().map(line).collect::<String>();
    let checked = library.check(&text);
    assert!(codes(&checked).iter().all(|&code| code == "E0201"), "{:?}", checked.diagnostics);
    let line_of = |offset: u32| text[declarations.len()..offset as usize].matches('\n').count() - 1;
    let refused: Vec<usize> =
        checked.diagnostics.iter().map(|error| line_of(error.span().unwrap().start)).collect();
    (0..pairs.len()).map(|at| !refused.contains(&at)).collect()
}

#[test]
fn what_rested_on_a_pair_that_fails_is_forgotten() {
    // `S <: Stmt` holds while `E <: Expr` is assumed, which then fails at its last tag.
    let library = Library::of(&[("m", "type E = | Do S | Num String; type S = | Print E;")]);
    let declarations = "import m; type Expr = | Do Stmt | Num Int; type Stmt = | Print Expr;";
    assert_eq!(fits(&library, declarations, &[("m.E", "Expr"), ("m.S", "Stmt")]), [false, false]);
}

#[test]
fn a_member_in_a_parameter_needs_the_converse() {
    let library = Library::of(&[
        ("same", "type K = | K (V -> Int); type V = | Int' Int | Cont K;"),
        ("fewer", "type V = | Cont K; type K = | K (V -> Int);"),
    ]);
    let declarations =
        "import same; import fewer; type V = | Cont K | Int' Int; type K = | K (V -> Int);";
    let pairs = [("same.V", "V"), ("K", "same.K"), ("fewer.V", "V"), ("K", "fewer.K")];
    assert_eq!(fits(&library, declarations, &pairs), [true, true, false, false]);
}

#[test]
fn a_single_recursive_type_is_below_a_member_with_its_tags() {
    let library = Library::of(&[("m", "type Sum A = | Num A | Add (Sum A) (Sum A);")]);
    let declarations = "import m;
        type Expr = | Num Int | Add Expr Expr | Do Stmt; type Stmt = | Print Expr;";
    let pairs = [
        ("m.Sum Int", "Expr"),
        ("m.Sum Bool", "Expr"),
        ("Expr", "m.Sum Int"),
        ("m.Sum Int", "Stmt"),
    ];
    assert_eq!(fits(&library, declarations, &pairs), [true, false, false, false]);
}

#[test]
fn an_interface_inside_a_group_keeps_its_variance() {
    let declarations = "type A X = | A (B X) | Take (X -> Int); type B X = | B (A X);
        interface Wide { a : A Wide; b : B Wide; extra : Int };
        interface Narrow { b : B Narrow };
        interface Same { extra : Int; b : B Same; a : A Same };";
    let pairs = [("Wide", "Same"), ("Wide", "Narrow")];
    assert_eq!(fits(&Library::default(), declarations, &pairs), [true, false]);
}

/// A syntax tree of `size` types with a parameter, in which each mentions four others.
fn syntax_tree(size: usize, order: impl Iterator<Item = usize>) -> String {
    let declaration = |at: usize| {
        let tag = |step| format!(" | N{at}x{step} (T{} A) [A]", (at + step) % size);
        format!("type T{at} A = | L{at} A{};\n", (1..5).map(tag).collect::<String>())
    };
    order.map(declaration).collect()
}

#[test]
fn a_large_group_makes_few_types_however_often_it_is_used() {
    let library = Library::of(&[("other", &syntax_tree(40, (0..40).rev()))]);
    let types_for = |uses: usize| {
        let each = |at| format!("v{at} : other.T0 (Int | Bool) = N0x1 (L1 {at}) [];\n");
        let text = format!(
            "import other;\n{}{}",
            syntax_tree(40, 0..40),
            (0..uses).map(each).collect::<String>()
        );
        library.check(&text).core.unwrap().types.count()
    };
    assert!(types_for(1) < 10_000);
    assert_eq!(types_for(50), types_for(1));
}

/// How many nodes of a kind the last definition has.
fn count(text: &str, is_wanted: impl Fn(&Expr) -> bool) -> usize {
    fn below(expr: &mut Expr, is_wanted: &dyn Fn(&Expr) -> bool) -> usize {
        let mut count = usize::from(is_wanted(expr));
        expr.for_each_child_mut(|child| count += below(child, is_wanted));
        count
    }
    below(&mut check(text).core.unwrap().definitions.pop().unwrap().value, &is_wanted)
}

#[test]
fn a_match_builds_no_tuple_and_repeats_no_arm_or_guard() {
    let text = "type T = | Leaf | Node T T;
        f (a : T) (b : T) : Int =
          match (a; b) with
          | (Node Leaf _; _) | (_; Node Leaf _) if 7 > 8 => 100
          | (Leaf; Leaf) => 200
          | _ => 300;";
    assert_eq!(count(text, |expr| matches!(expr.kind, ExprKind::Record(..))), 0);
    for number in [7, 100, 200, 300] {
        assert_eq!(count(text, |expr| matches!(expr.kind, ExprKind::Int(n) if n == number)), 1);
    }
}

#[test]
fn arms_for_one_place_share_one_test() {
    let text = "type T = | A Bool | B | C | D;
        f (t : T) : Int = match t with | A true => 1 | B => 2 | A false => 3 | _ => 4;";
    assert_eq!(count(text, |expr| matches!(expr.kind, ExprKind::Switch(_))), 1);
    assert_eq!(count(text, |expr| matches!(expr.kind, ExprKind::If(..))), 1);
    assert_eq!(count(text, |expr| matches!(expr.kind, ExprKind::Lambda(..))), 1);
}

#[test]
fn paths_with_the_same_arms_left_share_their_tests() {
    // As a tree, this would have a test for each of 2^30 ways to fail all the arms.
    let arm = |pair| {
        let columns: Vec<&str> =
            (0..60).map(|at| if at / 2 == pair { "true" } else { "_" }).collect();
        format!("| ({}) => {pair} ", columns.join("; "))
    };
    let arms: String = (0..30).map(arm).collect();
    let text =
        format!("f (v : ({})) : Int = match v with {arms}| _ => 99;", ["Bool"; 60].join("; "));
    assert_eq!(count(&text, |expr| matches!(expr.kind, ExprKind::If(..))), 60);
}

#[test]
fn a_constructor_is_an_occurrence_where_it_is_declared_used_and_matched() {
    use cpc_front::check::index::Target;
    let text = "type T = | A Int | B; f (t : T) = match t with | A n => A n | B => B;";
    let occurrences = check(text).index.unwrap().occurrences;
    let is_tag = |target| matches!(target, Target::Term(_, name) if name.as_str() == "A");
    let mut starts: Vec<(usize, bool)> = (occurrences.iter().filter(|it| is_tag(it.target)))
        .map(|it| (it.name.span.start as usize, it.is_binder))
        .collect();
    starts.sort_unstable();
    let written = text.match_indices('A').enumerate().map(|(nth, found)| (found.0, nth == 0));
    assert_eq!(starts, Vec::from_iter(written));
}

#[test]
fn a_variant_type_is_shown_by_its_name_and_expanded_as_it_is_declared() {
    let declarations = "type List A = | Nil | Cons A (List A);
        type Expr A = | Var A | Block [Stmt A] (forall X. X -> Expr A);
        type Stmt A = | Print (Expr A) (List A);";
    let shown = |value: &str| {
        let core = check(&format!("{declarations} {value}")).core.unwrap();
        let ty = core.main.unwrap().ty;
        [core.types.display(ty), core.types.display_expanded(ty, 200)]
    };
    assert_eq!(shown("Cons [1] Nil"), ["List [Int]", "| Nil | Cons [Int] (List [Int])"]);
    assert_eq!(
        shown("Var 1"),
        ["Expr Int", "| Var Int | Block [Stmt Int] (forall X. X -> Expr Int)"]
    );
    assert_eq!(shown("Print (Var 1) Nil"), ["Stmt Int", "| Print (Expr Int) (List Int)"]);
}
