//! The facts that the checker records for editors.

use cpc_front::check::index::{ScopeKind, Target};

use super::{Library, check};

#[test]
fn each_use_has_its_definition_and_its_type() {
    let text = "import m;\nf A (x : A) (p : m.P) = open p in let y = x in m.k + n + f2 y;\nf2 (_ : Top) : Int = 0;";
    let index = Library::of(&[("m", "type P = { n : Int }; k = 1;")]).check(text).index.unwrap();
    let uses = index.occurrences.iter().filter(|it| !it.is_binder).map(|it| {
        let target = match it.target {
            Target::Local(binder) => format!("local at {}", binder.start),
            Target::Term(module, name) | Target::Type(module, name) => format!("{module}.{name}"),
            Target::Module(module) => format!("module {module}"),
            Target::Field(label) => format!("field {label}"),
            Target::Tag(tag) => format!("tag {tag}"),
        };
        format!("{target} {}", it.ty.map(|ty| index.types.display(ty)).unwrap_or_default())
    });
    let expected = "module m |local at 12 A|module m |m.P P|local at 23 P|local at 15 A|module m |m.k Int|field n Int|main.f2 Top -> Int|local at 48 A";
    assert_eq!(uses.collect::<Vec<_>>().join("|"), expected);
}

#[test]
fn an_unfinished_projection_has_its_subject_and_its_scope() {
    let text = "f (p : { x : Int }) = (let q = p in q.) + 1;";
    let index = check(text).index.unwrap();
    let [projection] = index.projections[..] else { panic!("{:?}", index.projections) };
    assert_eq!(index.types.display(projection.subject), "{ x: Int }");
    let names_at = |offset: usize| -> Vec<String> {
        let around = index.scopes.iter().filter(|scope| scope.extent.range().contains(&offset));
        around
            .filter_map(|scope| {
                if let ScopeKind::Term(name, _) = scope.kind {
                    Some(name.to_string())
                } else {
                    None
                }
            })
            .collect()
    };
    assert_eq!(names_at(text.find("q.").unwrap()), ["q", "p"]);
    assert_eq!(names_at(text.find('+').unwrap()), ["p"]);
}
