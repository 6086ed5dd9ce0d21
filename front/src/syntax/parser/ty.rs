//! Types.

use super::Parser;
use crate::syntax::ast::*;
use crate::syntax::error::{Advice, Entry, Expected};
use crate::syntax::token::Kind;

type Combine = fn(Vec<Type>) -> TypeKind;

/// The operators that group to the left, loosest first.
const OPERATORS: [(Kind, Combine); 3] = [
    (Kind::Backslash, TypeKind::Difference),
    (Kind::Bar, TypeKind::Union),
    (Kind::Ampersand, TypeKind::Intersection),
];

impl Parser<'_> {
    /// A type that is the whole text.
    pub fn whole_type(&mut self) -> Type {
        let ty = self.ty();
        if !self.at(Kind::End) {
            self.fail(Expected::Thing("the end of the type"), None);
        }
        ty
    }

    pub(super) fn type_from(&self, start: u32, kind: TypeKind) -> Type {
        Type { kind, span: self.span_from(start) }
    }

    /// `type = type "->" type | type "\" type | type "|" type | type "&" type | …`
    pub(super) fn ty(&mut self) -> Type {
        self.nested(|parser| {
            let start = parser.start();
            let input = parser.type_chain(0);
            if !parser.eat(Kind::Arrow) {
                return input;
            }
            let kind = TypeKind::Arrow(Box::new(input), Box::new(parser.ty()));
            parser.type_from(start, kind)
        })
    }

    /// The operators of `OPERATORS` from this index on.
    pub(super) fn type_chain(&mut self, loosest: usize) -> Type {
        let start = self.start();
        let mut left = self.type_operand();
        while let Some(level) = (loosest..OPERATORS.len()).find(|&i| self.at_type_operator(i)) {
            let (operator, combine) = OPERATORS[level];
            let mut operands = vec![left];
            while self.eat(operator) {
                operands.push(self.type_chain(level + 1));
            }
            left = self.type_from(start, combine(operands));
        }
        left
    }

    fn at_type_operator(&self, level: usize) -> bool {
        self.at(OPERATORS[level].0) && !(self.at(Kind::Bar) && self.context.bar_ends_type)
    }

    /// `"forall" typaram+ "." type | "fix" Upper "." type | "Ref" btype | btype {btype}`
    fn type_operand(&mut self) -> Type {
        let start = self.start();
        let kind = if self.eat(Kind::Forall) {
            let params = self.type_params(true);
            self.expect(Kind::Dot, None);
            TypeKind::Forall(params, Box::new(self.ty()))
        } else if self.eat(Kind::Fix) {
            let name = self.cased(Kind::Upper, "a type variable");
            self.expect(Kind::Dot, None);
            TypeKind::Fix(name, Box::new(self.ty()))
        } else if self.eat(Kind::RefType) {
            TypeKind::Ref(Box::new(self.basic_type()))
        } else {
            return self.applied_type(true);
        };
        self.type_from(start, kind)
    }

    /// `btype = atype {"<" type ["=>" type] ">"}`
    pub(super) fn basic_type(&mut self) -> Type {
        self.applied_type(false)
    }

    fn applied_type(&mut self, takes_arguments: bool) -> Type {
        let start = self.start();
        let head = self.atomic_type();
        let (mut sorts, mut args) = (Vec::new(), Vec::new());
        // Only an alias has sorts, so in `size @Int < 3` the `<` compares.
        let may_be_alias = matches!(head.kind, TypeKind::Named { .. } | TypeKind::Paren(_));
        while self.at(Kind::Less) && (may_be_alias || takes_arguments) {
            sorts.push(self.sort_argument());
        }
        while takes_arguments && self.at_atomic_type() {
            args.push(self.basic_type());
        }
        if sorts.is_empty() && args.is_empty() {
            return head;
        }
        self.type_from(start, TypeKind::Apply { head: Box::new(head), sorts, args })
    }

    /// `"<" [type "=>"] type ">"`
    fn sort_argument(&mut self) -> SortArg {
        let start = self.start();
        self.expect(Kind::Less, None);
        let outer = std::mem::take(&mut self.context);
        let first = self.ty();
        let (input, output) =
            if self.eat(Kind::FatArrow) { (Some(first), self.ty()) } else { (None, first) };
        self.context = outer;
        self.close_angle();
        SortArg { input, output, span: self.span_from(start) }
    }

    pub(super) fn at_atomic_type(&self) -> bool {
        use Kind::*;
        match self.token.kind {
            IntType | DoubleType | StringType | BoolType | TopType | BotType | TraitType => true,
            Upper | LeftParen | LeftBracket => true,
            LeftBrace if self.context.in_base => !self.at_last_braces(),
            // Braces that hold values are a body whose `=` or `=>` is missing.
            LeftBrace => {
                let first = self.after(self.token);
                self.starts_entry(Entry::FieldType, first)
                    || !self.starts_entry(Entry::Field, first)
            }
            Lower => self.peek() == Dot && self.after(self.after(self.token)).kind == Upper,
            _ => false,
        }
    }

    /// `atype`
    pub(super) fn atomic_type(&mut self) -> Type {
        let start = self.start();
        let kind = match self.token.kind {
            Kind::IntType => self.base_type(TypeKind::Int),
            Kind::DoubleType => self.base_type(TypeKind::Double),
            Kind::StringType => self.base_type(TypeKind::String),
            Kind::BoolType => self.base_type(TypeKind::Bool),
            Kind::TopType => self.base_type(TypeKind::Top),
            Kind::BotType => self.base_type(TypeKind::Bot),
            Kind::Upper => TypeKind::Named { qualifier: None, name: self.bump_ident() },
            Kind::Lower if self.peek() != Kind::Colon => self.qualified_type(),
            Kind::TraitType => {
                self.bump();
                let SortArg { input, output, .. } = self.sort_argument();
                TypeKind::Trait { input: input.map(Box::new), output: Box::new(output) }
            }
            Kind::LeftParen | Kind::LeftBracket | Kind::LeftBrace => self.bracketed_type(),
            kind => {
                let needs_parentheses = matches!(kind, Kind::RefType | Kind::Forall | Kind::Fix);
                self.fail(
                    Expected::Thing("a type"),
                    needs_parentheses.then_some(Advice::TypeInParentheses),
                );
                TypeKind::Error
            }
        };
        self.type_from(start, kind)
    }

    fn base_type(&mut self, kind: TypeKind) -> TypeKind {
        self.bump();
        kind
    }

    /// `lower "." Upper`
    fn qualified_type(&mut self) -> TypeKind {
        if self.peek() != Kind::Dot {
            self.cased(Kind::Upper, "a type");
            return TypeKind::Error;
        }
        let qualifier = Some(self.bump_ident());
        self.eat(Kind::Dot);
        let name = self.cased(Kind::Upper, "a type");
        if name.is_upper() { TypeKind::Named { qualifier, name } } else { TypeKind::Error }
    }

    /// `"()" | "(" type {";" type} [";"] ")" | "[" type "]" | recordtype`
    fn bracketed_type(&mut self) -> TypeKind {
        let bracket = self.token.kind;
        self.open(false);
        let kind = match bracket {
            Kind::LeftParen if self.at(Kind::RightParen) => TypeKind::Unit,
            Kind::LeftParen => {
                let first = self.ty();
                let components = self.components(first, Self::ty);
                components.map_or_else(|only| TypeKind::Paren(Box::new(only)), TypeKind::Tuple)
            }
            Kind::LeftBracket => TypeKind::Array(Box::new(self.ty())),
            _ => TypeKind::Record(self.list(Entry::FieldType, Self::field_type)),
        };
        self.close();
        kind
    }

    /// `label ["?"] ":" type`
    fn field_type(&mut self) -> FieldType {
        let start = self.start();
        let label = self.ident("a label");
        let optional = self.eat(Kind::Question);
        self.expect_instead_of(Kind::Colon, &[Kind::Equals], Advice::FieldType);
        let ty = self.ty();
        FieldType { label, optional, ty, span: self.span_from(start) }
    }
}
