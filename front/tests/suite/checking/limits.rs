//! Short programs that describe huge types or endless work are checked or refused, and long ones
//! are checked without deep recursion.

use super::{check, codes};

/// The codes that a program gets, on a stack of the size that the driver gives.
fn outcome(text: String) -> String {
    let thread = std::thread::Builder::new().stack_size(256 << 20);
    thread.spawn(move || codes(&check(&text)).join(" ")).unwrap().join().unwrap()
}

fn lines(count: usize, line: impl Fn(usize, usize) -> String) -> String {
    (1..=count).map(|at| line(at, at - 1)).collect()
}

#[test]
fn aliases_that_double_sixty_times_are_checked() {
    let plain = lines(60, |n, m| format!("type T{n} = {{ l : T{m}; r : T{m} }};"));
    let uses = "f A (x : T60) (a : A) = x \\ l , { l = 1 }; g (x : T60) = (f x 1).r.l : T58; h (x : T60) = x , x;";
    assert_eq!(outcome(format!("type T0 = Int; {plain} {uses}")), "E0301");
    let sorted = lines(60, |n, m| format!("type S{n}<E> = {{ A : S{m}<E>; b : S{m}<E> -> E }};"));
    let uses = "id A (s : S60<A>) = s; f (s : S60<Int>) : S60<Int> = id s;";
    assert_eq!(outcome(format!("type S0<E> = {{ C : E }}; {sorted} {uses}")), "");
}

#[test]
fn forty_nested_binders_are_checked() {
    let nest = |extra: &str| {
        let uses = lines(40, |n, _| format!("x{n} : X{n};"));
        format!(
            "{}{{ {uses} {extra} }}",
            lines(40, |n, _| format!("fix X{n}. {{ a{n} : Int }} & "))
        )
    };
    assert_eq!(outcome(format!("f (x : {}) : {} = x;", nest("more : Int"), nest(""))), "");
}

#[test]
fn a_type_that_doubles_in_depth_is_refused() {
    let aliases = lines(60, |n, m| format!("type T{n} A = T{m} (T{m} A);"));
    assert_eq!(outcome(format!("type T0 A = [A]; {aliases} 1 + true")), "E0114");
    let functions = lines(60, |n, m| format!("f{n} A (x : A) = f{m} (f{m} x);"));
    assert_eq!(outcome(format!("f0 A (x : A) = [x]; {functions}")), "E0114");
}

#[test]
fn a_switch_on_a_union_that_doubles_is_refused() {
    let unions = lines(60, |n, m| format!("type U{n} = U{m} | U{m};"));
    assert_eq!(
        outcome(format!("type U0 = Int; {unions} f (u : U60) = switch u case Int => 1;")),
        "E0114"
    );
}

#[test]
fn long_chains_stay_shallow() {
    let links = 5_000;
    let chains = [("1", " + 1"), ("true", " && true"), ("!(ref 1)", " * 2"), ("()", " >> ()")];
    for (first, link) in chains {
        let text = format!("{first}{}", link.repeat(links));
        // A stack that a few hundred nested nodes would overflow.
        let thread = std::thread::Builder::new().stack_size(1 << 20);
        assert!(thread.spawn(move || check(&text).core.is_some()).unwrap().join().unwrap());
    }
}

#[test]
fn endless_parameters_are_refused() {
    let params = " (x : Int)".repeat(25_000);
    for text in
        [format!("f{params} = 1;"), format!("\\{params} -> 1"), format!("{{ f{params} = 1 }}")]
    {
        assert_eq!(outcome(text), "E0114");
    }
}
