//! An interface changes exactly when an importer could tell.

use cpc_front::Name;
use cpc_front::core::ExprKind;
use cpc_front::types::Types;

use super::{Library, check, codes};

const MODULE: &str = "type P = { x : Int };\nprivate k = 1;\nf (p : P) : Int = p.x + k;\ng = 2;";

#[test]
fn bodies_comments_order_and_private_names_leave_no_trace() {
    let edited = "-- moved\ng = 3 * 4;\ntype P = { x : Int };\nprivate j = true;\nf (q : P) : Int = if j then 1 else q.x;";
    assert_eq!(check(edited).interface, check(MODULE).interface);
}

#[test]
fn types_and_effects_show() {
    for (old, new) in [
        ("g = 2", "g = 2.0"),
        ("x : Int", "x : Int & Bool"),
        ("k = 1", "k = !(ref 1)"),
        ("private ", ""),
    ] {
        assert_ne!(check(&MODULE.replace(old, new)).interface, check(MODULE).interface, "{new}");
    }
}

#[test]
fn a_type_is_shown_by_its_aliases_in_another_store() {
    let mut types = Types::default();
    let ty = check(MODULE).interface.type_of(Name::new("f"), &mut types).unwrap();
    assert_eq!(types.display(ty), "P -> Int");
}

#[test]
fn effects_spread_across_modules_unless_they_are_promised_away() {
    let library =
        Library::of(&[("cells", "next (n : Int) = !(ref n); pure same (n : Int) = next n;")]);
    let core = library
        .check("open cells; a = next 1; b = same 1; c (n : Int) = a; d = c 1;")
        .core
        .unwrap();
    let eager: Vec<bool> =
        core.definitions.iter().map(|definition| definition.runs_at_start).collect();
    assert_eq!(eager, [true, false, false, true]);
}

#[test]
fn a_name_leads_to_the_module_that_defines_it() {
    let library = Library::of(&[
        ("base", "x = 1; y = 1;"),
        ("middle", "open base; y = 2; private x = 3; z = x;"),
    ]);
    for (name, module) in [("x", "base"), ("y", "middle")] {
        let main =
            library.check(&format!("import middle; middle.{name}")).core.unwrap().main.unwrap();
        assert!(matches!(main.kind, ExprKind::Global(id, _) if id.to_string() == module), "{name}");
    }
}

#[test]
fn a_foreign_type_is_its_own_and_its_parameters_are_invariant() {
    let library = Library::of(&[("a", "foreign type Box X;"), ("b", "foreign type Box X;")]);
    let cast = |from, to| {
        library.check(&format!(
            "import a; import b; f (x : {from}) (_ : a.Box Top & b.Box Top) : {to} = x;"
        ))
    };
    assert_eq!(codes(&cast("a.Box (Int & Bool)", "a.Box (Bool & Int)")), [""; 0]);
    assert_eq!(codes(&cast("a.Box (Int & Bool)", "a.Box Int")), ["E0201"]);
    assert_eq!(codes(&cast("a.Box Int", "b.Box Int")), ["E0201"]);
}
