//! Messages about the operands of operators.

use super::Reporter;
use super::problem::Typed;
use crate::Span;
use crate::diagnostic::{Diagnostic, Edit};
use crate::syntax::ast::{BinaryOp, UnaryOp};
use crate::types::{Shape, Type, TypeKind};

impl Reporter<'_> {
    pub(super) fn unary_operand(&mut self, op: UnaryOp, operand: Typed) -> Diagnostic {
        let (symbol, takes) = match op {
            UnaryOp::Negate => ("-", "an `Int` or a `Double`"),
            UnaryOp::Sqrt => ("√", "a `Double`"),
            UnaryOp::Length => ("#", "an array"),
            UnaryOp::Bang | UnaryOp::Ref | UnaryOp::ToString => ("!", "a ref or a `Bool`"),
        };
        let error = Diagnostic::error("E0205", format!("`{symbol}` works on {takes}"))
            .primary(operand.0, format!("this is {}", self.show(operand.1)));
        match (op, operand.1) {
            (UnaryOp::Sqrt, Type::INT) => self.hint_int_for_double(error, Some(operand.0)),
            (UnaryOp::Length, Type::STRING) => {
                error.hint("`string.length`, from `import std.string;`, measures a string")
            }
            (UnaryOp::Bang, ty)
                if matches!(self.types.shape(ty), Shape::Function | Shape::Forall) =>
            {
                error.hint("`!f x` means `(!f) x`; to negate the result, write `!(f x)`")
            }
            _ => self.hint_operand(error, operand),
        }
    }

    pub(super) fn binary_operands(
        &mut self,
        op: BinaryOp,
        span: Span,
        [left, right]: [Typed; 2],
    ) -> Diagnostic {
        use BinaryOp::*;
        let symbol = op.symbol();
        let takes = match op {
            Append => "two strings or two arrays",
            Index => "an array and an `Int`",
            Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual => {
                "two values of one type, or of which one has a subtype of the other's"
            }
            _ => "two `Int`s or two `Double`s",
        };
        let message = format!(
            "`{symbol}` cannot be applied to {} and {}",
            self.show(left.1),
            self.show(right.1)
        );
        let error = Diagnostic::error("E0205", message)
            .primary(span, "")
            .secondary(left.0, self.show(left.1))
            .secondary(right.0, self.show(right.1))
            .note(format!("`{symbol}` takes {takes}"));
        let is_base = |ty| matches!(ty, Type::INT | Type::DOUBLE | Type::BOOL);
        let shapes = [left, right].map(|side| self.types.shape(side.1));
        match (op, left.1, right.1) {
            (Append, Type::STRING, other) | (Append, other, Type::STRING) if is_base(other) => {
                let place = if left.1 == other { left.0 } else { right.0 };
                error.hint("`toString` makes a string of a value").fix("apply `toString`", self.prefixed("toString ", place))
            }
            (Append, ..) if (shapes[0] == Shape::Array) != (shapes[1] == Shape::Array) && !shapes.contains(&Shape::Function) && !shapes.contains(&Shape::Ref) => {
                error.hint("to add one element to an array, put it in brackets: `xs ++ [x]`")
            }
            (Index, Type::STRING, _) => error.hint("a string is not an array; `import std.string;` has functions for its parts"),
            (Append | Index, Type::INT | Type::DOUBLE, Type::INT | Type::DOUBLE) => error,
            (_, Type::INT, Type::DOUBLE) => self.hint_int_for_double(error, Some(left.0)),
            (_, Type::DOUBLE, Type::INT) => self.hint_int_for_double(error, Some(right.0)),
            (Add, Type::STRING, Type::STRING) => error.fix("join strings with `++`", [Edit::replace(span, "++")]),
            (Add, Type::STRING, _) | (Add, _, Type::STRING) => error.hint("strings are joined with `++`, and `toString` makes one of a number"),
            (Add, ..) if shapes == [Shape::Array; 2] => error.hint("arrays are joined with `++`"),
            (Subtract, ..) if matches!(shapes[0], Shape::Function | Shape::Forall) && span.end == right.0.start => (error)
                .hint("`f -1` is a subtraction; a negative argument needs parentheses")
                .fix("put the argument in parentheses", [Edit::insert(span.start, "("), Edit::insert(right.0.end, ")")]),
            (Equal | NotEqual, ..) if left.1 == right.1 && shapes[0] != Shape::Union => {
                error.hint("other values have no equality of their own: compare their parts, or pass in a function that does")
            }
            _ => {
                let error = self.hint_operand(error, left);
                if error.hints.is_empty() { self.hint_operand(error, right) } else { error }
            }
        }
    }

    /// What may stand between a value and its use as an operand.
    fn hint_operand(&self, error: Diagnostic, (span, ty): Typed) -> Diagnostic {
        match self.types.kind(ty) {
            TypeKind::Ref(_) => {
                error.hint(format!("{} is a cell; `!` reads it", self.quote_or(span, "an operand")))
            }
            TypeKind::Arrow(..) => self.hint_missing_argument(error, ty),
            TypeKind::Or(..) => error.hint(format!(
                "{} is a union: `switch` tells its alternatives apart",
                self.quote_or(span, "an operand")
            )),
            TypeKind::Var(_) => {
                error.hint(format!("{} may be any type, so no operator works on it", self.show(ty)))
            }
            _ => error,
        }
    }

    pub(super) fn not_a_ref(&self, span: Span, ty: Type) -> Diagnostic {
        Diagnostic::error("E0205", "only a ref can be assigned to")
            .primary(span, format!("this is {}", self.show(ty)))
            .hint("variables and fields never change; `ref value` makes a cell that does, and `{ r with l = v }` a changed copy of a record")
    }

    pub(super) fn shows_variable(&self, span: Span, ty: Type) -> Diagnostic {
        Diagnostic::error("E0213", "`toString` cannot show a value whose type holds a type variable")
            .primary(span, format!("this is {}", self.show(ty)))
            .note("types are gone when the program runs, so the notation must be known here")
            .hint("take a function that shows the value as a parameter, or cast it to the part that is known")
    }
}
