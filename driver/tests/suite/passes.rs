//! What each pass of the optimiser does to F_co: the same program is built with it and without it.

use crate::support::{self, Sandbox};

/// The release F_co of a program, with the pass and then without it.
fn with_and_without(pass: &str, source: &str) -> [String; 2] {
    let sandbox = Sandbox::with(&[("main.cp", source)]);
    ["", pass].map(|skipped| {
        let mut command = sandbox.command(&["build", "--release", "--emit", "fco", "main.cp"]);
        support::run(command.env("CPC_VERIFY", "1").env("CPC_SKIP_PASSES", skipped))
            .succeeds()
            .stdout
    })
}

/// How often a text occurs in the F_co, with the pass and then without it.
fn counts(pass: &str, text: &str, source: &str) -> [usize; 2] {
    with_and_without(pass, source).map(|program| program.matches(text).count())
}

#[track_caller]
fn removes(pass: &str, text: &str, source: &str) {
    let [with, without] = with_and_without(pass, source);
    assert!(!with.contains(text), "{with}");
    assert!(without.contains(text), "{without}");
}

#[test]
fn simplify_projects_from_a_known_record() {
    removes("simplify,inline", "Add", "{ a = 20; b = true }.a + 1");
}

#[test]
fn inline_copies_a_small_function_to_its_calls() {
    removes("inline", "twice", "twice (n : Int) = n + n; twice 1 + twice 2");
}

#[test]
fn strictness_passes_evaluated_what_is_certain_to_be_forced() {
    let source =
        "sum (n : Int) (s : Int) : Int = if n == 0 then s else sum (n - 1) (s + n); sum 9 0";
    removes("strictness", "delay", source);
}

#[test]
fn effects_lets_forces_change_places() {
    let source = "f (n : Int) (a : Int) (b : Int) : Int =
          if n == 0 then a - b else if n == 1 then b - a else f (n - 2) (a * n) (b * n);
        f 9 1 2";
    removes("effects", "delay", source);
}

#[test]
fn evaluated_passes_cheap_arguments_that_may_not_be_needed() {
    let source = "f (n : Int) (x : Double) : Double =
          if n < 0 then 0.0 else if n == 0 then x else f (n - 2) (x * 2.0);
        f 8 1.0";
    removes("evaluated", "delay", source);
}

#[test]
fn flatten_passes_a_record_as_its_fields() {
    let source = "f (n : Int) (p : { x : Int; y : Int }) : Int =
          if n == 0 then p.x - p.y else f (n - 1) { x = p.y; y = p.x };
        f 9 { x = 1; y = 2 }";
    removes("flatten", "<x: Int, y: Int>", source);
}

#[test]
fn specialise_turns_a_function_argument_into_a_known_call() {
    let source = "times (f : Int -> Int) (n : Int) (x : Int) : Int =
          if n == 0 then x else times f (n - 1) (f x);
        times (\\x -> x + 3) 9 0 + times (\\x -> x * 2) 9 1";
    removes("specialise", "((Int -> Int) ->", source);
}

#[test]
fn unroll_copies_a_tree_recursion_into_itself_and_leaves_a_linear_one() {
    let tree = "f (n : Int) : Int = if n < 2 then n else f (n - 1) + f (n - 2); f 20";
    let [with, without] = counts("unroll", "Less", tree);
    assert!(without == 1 && with >= 3, "{with} {without}");
    let linear = "f (n : Int) : Int = if n < 2 then n else n * f (n - 1); f 20";
    assert_eq!(counts("unroll", "Less", linear), [1, 1]);
}

#[test]
fn sink_makes_a_thunk_only_in_the_arm_that_uses_it() {
    let source = "f (n : Int) : [Int] = let t = #(f (n - 1)) in if n > 0 then [t; t] else []; f 3";
    let is_inside =
        |program: String| program.find(" if ").unwrap() < program.find("delay").unwrap();
    assert_eq!(with_and_without("sink", source).map(is_inside), [true, false]);
}

#[test]
fn speculate_marks_an_accumulator_that_is_not_certainly_needed() {
    let source = "f (n : Int) (all : [Int]) : Int =
          if n < 0 then 0 else if n == 0 then #all else f (n - 1) (all ++ [n]);
        f 9 []";
    let [with, without] = counts("speculate", "Speculate", source);
    assert!(with > 0 && without == 0, "{with} {without}");
}

#[test]
fn outline_cuts_a_long_function_into_pieces() {
    let lines: String = (0..900).map(|n| format!("cell := !cell * {n} % 1000 + 1 >> ")).collect();
    let source = format!("cell = ref 1; {lines} !cell");
    let [with, without] = counts("outline", "= \\(", &source);
    assert!(with >= without + 2, "{with} {without}");
}

#[test]
fn strictness_evaluates_the_fields_that_every_caller_forces() {
    let source = "f (n : Int) : { a : Int; b : Int } =
          if n == 0 then { a = 0; b = 1 } else let r = f (n - 1) in { a = r.b; b = r.a + r.b };
        let r = f 9 in r.a + r.b";
    removes("strictness", "delay", source);
}

#[test]
fn evaluated_drops_the_test_of_a_cell_only_if_no_thunk_is_stored() {
    let forces = |start: &str| {
        let source = format!(
            "f (n : Int) : Int = if n == 0 then 0 else 1 + f (n - 1); t = f 9;
            let c = ref {start} in for 0 9 (\\i -> c := !c + i) >> !c"
        );
        counts("evaluated", "force", &source)
    };
    let ([with, without], [with_thunk, _]) = (forces("1"), forces("t"));
    assert!(with == 0 && without > 0 && with_thunk > 0, "{with} {without} {with_thunk}");
}

#[test]
fn intrinsics_replaces_the_calls_of_known_c_functions() {
    removes("intrinsics", "Foreign", "import std.int; c = ref 6; int.bitAnd !c 3");
}

#[test]
fn views_drops_the_test_where_no_container_is_converted() {
    removes("views", "IsView", "import std.buffer; buffer.at 0 (buffer.fromArray [1])");
}

#[test]
fn float_makes_known_the_methods_of_an_object_with_an_unknown_trait() {
    let source = "pick (n : Int) : Trait<Top => { k : Int }> = if n == 0 then trait => { k = 1 } else pick (n - 1);
        object = new pick 3 , trait [self : { k : Int }] => { used (x : Int) = x + k };
        loop (n : Int) : Int = if n == 0 then 0 else object.used (loop (n - 1));
        loop 2 + object.k";
    removes("float", "(Int -> Int) = Evaluated", source);
}

#[test]
fn unions_puts_the_tag_in_the_record() {
    let source = "f (n : Int) : { a : Int } | () = if n == 0 then () else if n == 1 then { a = n } else f (n - 2);
        switch f 9 as x case { a : Int } => x.a case () => 0";
    removes("unions", " + ", source);
}

#[test]
fn prune_drops_a_field_that_only_its_own_code_reads() {
    let source = "f (n : Int) : { a : Int; b : Int } =
          if n == 0 then { a = 0; b = 1 } else let r = f (n - 1) in { a = r.a + n; b = r.b * n };
        all = ref [f 9]; (!all !! 0).a";
    removes("prune", "Multiply", source);
}

#[test]
fn postpone_delays_an_unknown_trait_only_if_every_candidate_just_allocates() {
    let shrinks = |second: &str| {
        let source = format!(
            "type Sig<E> = {{ Lit : Int -> E }};
            first = trait implements Sig<{{ a : Int }}> => {{ (Lit n).a = n }};
            second = trait => {{ Lit (n : Int) = {second} }};
            known = trait implements Sig<{{ b : Int }}> => {{ (Lit n).b = n }};
            all : [Trait<Top => Sig<{{ a : Int }}>>] = [first; second];
            choice = ref 0;
            family = new (all !! !choice) , known;
            f (n : Int) : Int = if n == 0 then 0 else (new family.Lit n).b + f (n - 1);
            f 9"
        );
        let [with, without] = with_and_without("postpone", &source);
        without.len().saturating_sub(with.len()) > 100
    };
    assert!(shrinks("trait => { a = n + 1 }"));
    assert!(!shrinks("if 9 / n > 1 then trait => { a = 1 } else trait => { a = 2 }"));
}

#[test]
fn settle_keeps_the_test_for_one_function_only_where_a_cast_may_split_it() {
    let tests = |first: &str| {
        let source = format!(
            "type Parts = (Int -> Int) & (Int -> Bool);
            apart : Parts = (\\(n : Int) -> n) , (\\(n : Int) -> n > 0);
            whole (n : Int) = n , true;
            all = ref [{first}; apart];
            (!all !! 0 : Int -> Int & Bool) 1"
        );
        counts("", "MayShare", &source)[0]
    };
    assert_eq!((tests("apart"), tests("(whole : Parts)")), (0, 1));
}

#[test]
fn narrow_takes_an_unread_field_out_of_its_record() {
    let source = "f (n : Int) : { a : Int; b : Int; c : Int } =
          if n == 0 then { a = 0; b = 1; c = 2 } else let r = f (n - 1) in { a = r.c; b = n; c = r.a };
        all = ref [f 9]; (!all !! 0).a";
    removes("narrow", "b: Int", source);
}

#[test]
fn embed_puts_a_cell_in_its_record_unless_it_leaves_it() {
    let cells = |main: &str| {
        let source = format!(
            "f (n : Int) : [{{ count : Ref Int }}] = if n == 0 then [] else f (n - 1) ++ [{{ count = ref n }}];
            {main}"
        );
        counts("embed", "NewRef", &source)
    };
    assert_eq!(cells("let it = f 9 !! 2 in it.count := 7 >> !(it.count)"), [0, 1]);
    assert_eq!(cells("let all = f 9 in (all !! 2).count == (all !! 3).count"), [1, 1]);
}

#[test]
fn embed_gives_the_private_cells_of_a_closure_one_object() {
    let source = "f (n : Int) : [() -> Int] =
          if n == 0 then [] else let a = ref n in let b = ref 1 in f (n - 1) ++ [\\(_ : ()) -> a := !a + !b >> !a];
        (f 9 !! 2) ()";
    assert_eq!(counts("embed", "NewRef", source), [0, 2]);
}

#[test]
fn unwrap_makes_an_object_with_one_method_its_closure() {
    let source = "f (n : Int) : [{ run : Int -> Int }] = if n == 0 then [] else f (n - 1) ++ [{ run (x : Int) = x + n }];
        (f 9 !! 2).run 1";
    removes("unwrap", ".0", source);
}

/// A signature, an evaluator, and two transformations that rebuild a term through `self`.
const FAMILY: &str = "type Sig<E> = { Lit : Int -> E; Add : E -> E -> E };
    type Eval = { eval : Int };
    evaluate = trait implements Sig<Eval> => { (Lit n).eval = n; (Add a b).eval = a.eval + b.eval };
    times E (k : Int) = trait [self : Sig<E>] implements Sig<{ scaled : E }> => {
      (Lit n).scaled = Lit (k * n);
      (Add a b).scaled = Add a.scaled b.scaled;
    };
    choice = ref 0;
    pick (k : Int) = if k == 0 then times @Eval 2 else times @Eval 3;
    all = [times @Eval 2; times @Eval 3];
    cell = ref all;";
const USE_OF_FAMILY: &str = "term (n : Int) : Eval & { scaled : Eval } =
      if n == 0 then new family.Lit 1 else new family.Add (term (n - 1)) (term (n - 1));
    (term 3).scaled.eval";

#[test]
fn versions_fuses_a_family_for_each_trait_that_it_may_choose() {
    let by_test = "if k == 0 then times @Eval 2 else times @Eval 3";
    for chosen in [by_test, "all !! k", "pick k", "stored !! k"] {
        let source = format!(
            "{FAMILY} k = !choice; stored = !cell; family = new evaluate , ({chosen}); {USE_OF_FAMILY}"
        );
        // Each version has its own factor as a constant.
        assert_eq!(counts("versions", "Multiply)(3,", &source), [1, 0], "{chosen}");
    }
}

#[test]
fn many_families_of_the_same_traits_are_all_fused() {
    let known = support::repository().join("bench/workloads/standard/pipeline.cp");
    let known = std::fs::read_to_string(known).unwrap();
    let (traits, rest) = known.split_once("language =").unwrap();
    let (family, main) = rest.split_once(';').unwrap();
    let families: String = (0..4).map(|n| format!("family{n} = {family};\n")).collect();
    let source = format!(
        "{traits}{families}choice = ref 0; k = !choice;
        language = [family0; family1; family2; family3] !! k;{main}"
    );
    let sandbox = Sandbox::with(&[("main.cp", &source)]);
    let program =
        sandbox.cpc(&["build", "--release", "--emit", "fco", "main.cp"]).succeeds().stdout;
    assert!(program.contains("Index(") && !program.contains("Convert"));
}

#[test]
fn versions_stay_few_however_choices_nest() {
    let size = |depth: usize| {
        let call = |n: usize| {
            format!(
                "f{} (x : Int) = if (f{n} x 1).b + (f{n} x 2).b > 0 then times x else times (x + 1);\n",
                n + 1
            )
        };
        let term = |n: usize| format!("((if k > {n} then far 1 else far 2) {n}).b");
        let source = format!(
            "choice = ref 0; k = !choice;
            times (x : Int) (y : Int) : {{ b : Int }} = if y > 9 then times x (y - 1) else {{ b = x * y }};
            far (n : Int) : Int -> {{ b : Int }} = if n > 9 then far (n - 1) else times n;
            f0 (x : Int) = if x > 0 then times x else times 1;
            {}
            plus (n : Int) = trait [self : {{ a : Int }}] => {{ b = self.a + n }};
            called : {{ a : Int; c : Int }} =
              if (f{depth} k 1).b > 0 then {{ a = 1; c = called.a }} else {{ a = 2; c = called.a }};
            object = new (trait => {{ a = 10 }}) ,
              (if k == 0 then plus 1 else ((if {} > 0 then choice := 1 else ()) >> plus 2));
            object.b + called.c",
            (0..depth).map(call).collect::<String>(),
            (0..depth).map(term).collect::<Vec<_>>().join(" + "),
        );
        with_and_without("versions", &source)[0].len()
    };
    let (small, large) = (size(6), size(12));
    assert!(large < 3 * small, "{small} {large}");
}
