//! What the release profile removes, as read from the F_co and the C that it gives.

use crate::support::Sandbox;

fn emitted(form: &str, source: &str) -> String {
    let sandbox = Sandbox::with(&[("main.cp", source)]);
    let mut command = sandbox.command(&["build", "--release", "--emit", form, "main.cp"]);
    crate::support::run(command.env("CPC_VERIFY", "1")).succeeds().stdout
}

/// The definition of the C function for a CP definition.
fn c_function(source: &str, name: &str) -> String {
    let text = emitted("c", source);
    let start =
        text.find(&format!(" {name}__1(cp_value *sp")).expect("the function is not inlined");
    text[start..].split("\n}\n").next().unwrap().to_owned()
}

#[test]
fn a_loop_over_numbers_and_a_small_record_allocates_nothing() {
    let code = c_function(
        "type Point = { x: Double; y: Double };
         move (p: Point) : Point = { x = p.x + p.y; y = p.y * 0.5 };
         walk (n: Int) (p: Point) (sum: Int) : Double =
           if n == 0 then (if sum > 0 then p.x else 0.0) else walk (n - 1) (move p) (sum + n);
         walk 1000 { x = 0.0; y = 1.0 } 0",
        "walk",
    );
    assert!(code.contains("goto again") && code.contains("double v"), "{code}");
    assert!(!code.contains("cp_heap") && !code.contains("cp_evaluate"), "{code}");
}

#[test]
fn a_local_cell_and_a_returned_record_of_doubles_allocate_nothing() {
    let code = c_function(
        "sums (n: Int) : { x: Double; y: Double } =
           if n == 0 then { x = 0.0; y = 1.0 }
           else let r = sums (n - 1) in let x = ref r.x in let y = r.y in
             for 0 n (\\_ -> x := !x + y) >> { x = !x; y = y * 0.5 };
         let r = sums 9 in r.x + r.y",
        "sums",
    );
    assert!(code.contains("double v") && !code.contains("cp_heap"), "{code}");
}

#[test]
fn a_call_that_cannot_collect_saves_no_root() {
    let source = |found: &str| {
        format!(
            "depth (xs: [Int]) (i: Int) : Int = if i >= #xs then {found} else depth xs (i + 2) * #xs;
             c = ref [1; 2; 3]; depth !c 0"
        )
    };
    assert!(!c_function(&source("1"), "depth").contains("CP_FRAME"));
    assert!(c_function(&source("#(xs ++ xs)"), "depth").contains("CP_FRAME"));
}

#[test]
fn a_loop_extends_its_array_in_place_unless_it_keeps_the_shorter_one() {
    let extends_in_place = |kept: &str| {
        let source = format!(
            "strict grow (n: Int) (xs: [Int]) (old: [Int]) : Int =
               if n == 0 then #xs + #old else grow (n - 1) (xs ++ [n]) {kept};
             grow 99 [] []"
        );
        c_function(&source, "grow").contains("CP_PUSH_OWNED")
    };
    assert!(extends_in_place("old") && !extends_in_place("xs"));
}

#[test]
fn merged_and_inherited_traits_give_the_code_of_one() {
    let program = |traits: &str| {
        format!(
            "type Steps = {{ a: Int -> Int; b: Int -> Int }};\n{traits}\n\
             loop (n: Int) (x: Int) : Int = if n == 0 then x else loop (n - 1) (object.b x % 7);\n\
             loop 9 1"
        )
    };
    let shape = |traits: &str| emitted("fco", &program(traits)).replace(char::is_numeric, "");
    let (a, b) = ("a (x: Int) = x * x", "b (x: Int) = self.a (x + 1)");
    let one = shape(&format!("object = new trait [self: Steps] => {{ {a}; {b} }};"));
    assert!(!one.contains("delay") && one.contains("Multiply"), "{one}");
    let first = format!("first = trait [self: Steps] => {{ {a} }};");
    assert_eq!(
        one,
        shape(&format!("{first} object = new first , trait [self: Steps] => {{ {b} }};"))
    );
    assert_eq!(
        one,
        shape(&format!("{first} object = new trait [self: Steps] inherits first => {{ {b} }};"))
    );
}

#[test]
fn code_grows_linearly_with_records_merges_and_polymorphic_recursion() {
    let listed = |count: usize, item: &dyn Fn(usize) -> String, between: &str| {
        (0..count).map(item).collect::<Vec<_>>().join(between)
    };
    let program = |n: usize| {
        format!(
            "{}\nwide (k: Int) : {{ {} }} = if k > 0 then wide (k - 1) else new {};\n\
             nest A (k: Int) (x: A) : Int = if k == 0 then 0 else 1 + nest @{{ l: A; r: A }} (k - 1) {{ l = x; r = x }};\n\
             toString (wide (nest @Int {n} 0))",
            listed(n, &|i| format!("t{i} = trait => {{ f{i} = {i}; g{i} = true }};"), "\n"),
            listed(n, &|i| format!("f{i}: Int"), "; "),
            listed(n, &|i| format!("t{i}"), " , "),
        )
    };
    let [none, small, large] = [1, 20, 200].map(|n| emitted("c", &program(n)).len());
    assert!(large - none < 20 * (small - none), "{none} {small} {large}");
}

#[test]
fn a_pass_can_be_dumped_or_skipped_by_name() {
    let sandbox = Sandbox::with(&[("main.cp", "twice (n: Int) = n + n;\ntwice (21 , true)")]);
    let emit = |variable: &str, passes: &str| {
        crate::support::run(
            sandbox
                .command(&["build", "--release", "--emit", "fco", "main.cp"])
                .env(variable, passes),
        )
    };
    assert!(emit("CPC_DUMP_PASSES", "expand").says("-- after expand").stdout.contains("\"42\""));
    assert!(emit("CPC_SKIP_PASSES", "inline").succeeds().stdout.contains("Add"));
    emit("CPC_DUMP_PASSES", "elaborate").says("~> Int = π");
    emit("CPC_SKIP_PASSES", "inlining").exits_with(1).says("not a pass");
}
