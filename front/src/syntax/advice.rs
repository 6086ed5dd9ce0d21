//! The hints that go with an unexpected token.

pub const MATCH: &str = "a match is written `match e with | Some x => … | None => …`";

/// A reminder of the form that the writer was probably after.
#[derive(Clone, Copy, Debug)]
pub enum Advice {
    Annotation,
    Arm,
    As,
    Bar,
    Case,
    Comparison,
    Component,
    Cons,
    Constraint,
    Definition,
    Else,
    Field,
    FieldType,
    FieldTypeParameter,
    Fold,
    Foreign,
    Fraction,
    Guard,
    HashComment,
    Import,
    Interface,
    Lambda,
    Let,
    LetPattern,
    LetRec,
    Match,
    Modifiers,
    NamedParameter,
    OneArgument,
    Parameter,
    Pattern,
    ToString,
    Trait,
    Tuple,
    TupleType,
    TypeArgument,
    TypeInParentheses,
    TypeLambda,
    TypeParameterOrder,
    Variant,
    Wildcard,
}

impl Advice {
    pub fn text(self) -> &'static str {
        match self {
            Advice::Annotation => "a second annotation needs parentheses: `(e : A) : B`",
            Advice::Arm => "an arm is written `| pattern => …` or `| pattern if guard => …`",
            Advice::As => "`as` binds loosest; put it in parentheses: `(A as x) | (B as x)`",
            Advice::Bar => {
                "`|` starts an arm of `match e with | …`, or an alternative of `type T = | A | B;`"
            }
            Advice::LetPattern => "a pattern is bound with `let (a; b) = …` or `let Some x <- …`",
            Advice::Match => MATCH,
            Advice::Modifiers => "the order is `private pure strict name = …;`",
            Advice::ToString => {
                "`toString` is no function; to pass one, write `(\\x -> toString x)`"
            }
            Advice::Tuple => "a tuple has two components or more: `(a; b)`",
            Advice::TupleType => "the type of a pair is written `(Int; String)`",
            Advice::Case => "a switch is written `switch e as x case Int => … case String => …`",
            Advice::Comparison => "`==` compares, `:=` assigns to a ref, and `=` only defines",
            Advice::Component => "a pattern takes a tuple apart: `let (a; b) = pair in …`",
            Advice::Cons => "the first element of an array and the others are `[first; ..rest]`",
            Advice::Definition => "a definition is written `name (x: Int) : Int = …;`",
            Advice::Else => "an `if` is written `if … then … else …`, with no `;` before `else`",
            Advice::Field => "a record is written `{ x = 1; y = 2 }`; `:` is for its type",
            Advice::FieldType => "a record type is written `{ x: Int; y: Int }`",
            Advice::Fraction => "a `Double` has digits on both sides of its point: `1.0`, `0.5`",
            Advice::Guard => "a guard starts with `if`, not `when`: `| Some n if n > 0 => …`",
            Advice::HashComment => "a comment starts with `--`; `#` is the length of an array",
            Advice::Import => "a module is named without quotes or extension: `import std.array;`",
            Advice::Lambda => "a function is written `\\x -> …` or `\\(x: Int) -> …`",
            Advice::Let => "write `let x = … in …` in an expression, and `x = …;` at the top level",
            Advice::LetRec => "`letrec` needs the result type: `letrec f (n: Int) : Int = …`",
            Advice::OneArgument => {
                "`toString`, `ref`, `fold` and `unfold` take one simple argument: `toString (f x)`"
            }
            Advice::Parameter => "a parameter is written `x` or `(x: Int)`",
            Advice::Trait => {
                "a trait is written `trait [self: S] implements I inherits p => { … }`"
            }
            Advice::TypeArgument => "a type is passed to a function with `@`: `f @Int`",
            Advice::TypeParameterOrder => "type parameters come first: `f A (x: A) = …`",
            Advice::Constraint => "a constrained type parameter is written `(X * T)`",
            Advice::FieldTypeParameter => {
                "a field takes no type parameters; write `name = /\\A. \\(x: A) -> …`"
            }
            Advice::Fold => "name the recursive type: `fold @List value`",
            Advice::Foreign => {
                "a C function is declared as `foreign \"c_name\" name : Int -> Int;`"
            }
            Advice::Interface => "an interface has no `=`: `interface Name { size: Int };`",
            Advice::NamedParameter => {
                "a named parameter may have a type or a default: `{ x: Int; y = 0; z }`"
            }
            Advice::Pattern => "a method pattern is written `(Add left right).eval = …`",
            Advice::TypeInParentheses => "put this type in parentheses",
            Advice::TypeLambda => "a function of a type is written `/\\A. …`",
            Advice::Variant => {
                "each tag is followed by its fields: `type Shape = | Dot | Line Int (Option Int);`"
            }
            Advice::Wildcard => {
                "`_` is only for parameters and patterns; an unused name can be `_name`"
            }
        }
    }
}
