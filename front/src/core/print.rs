//! Core as text, for `--emit core`. The notation is CP's, except that a local carries its number
//! and a binding that is evaluated at once is written `let!`.

use pretty::{Arena, DocAllocator, DocBuilder};

use super::{Binding, Definition, Expr, ExprKind, Local, Module, Primitive, Switch};
use crate::types::{Conversion, ConversionKind, Type};

const WIDTH: usize = 100;
const INDENT: isize = 2;
/// A type can be exponentially longer than the program that has it.
const LONGEST_TYPE: usize = 2000;

pub fn print(module: &Module) -> String {
    let arena = Arena::new();
    let printer = Printer { module, arena: &arena };
    let definitions = module.definitions.iter().map(|definition| printer.definition(definition));
    let mut text = format!("-- module {}\n", module.id);
    for item in definitions.chain(module.main.iter().map(|main| printer.expr(main))) {
        text += &format!("\n{}\n", item.group().pretty(WIDTH));
    }
    text
}

type Doc<'a> = DocBuilder<'a, Arena<'a>>;

struct Printer<'a> {
    module: &'a Module,
    arena: &'a Arena<'a>,
}

impl<'a> Printer<'a> {
    fn text(&self, text: impl Into<String>) -> Doc<'a> {
        self.arena.text(text.into())
    }

    fn ty(&self, ty: Type) -> String {
        self.module.types.display_within(ty, LONGEST_TYPE)
    }

    fn type_argument(&self, ty: Type) -> String {
        format!("@{}", self.module.types.display_atom(ty, LONGEST_TYPE))
    }

    fn local(&self, local: Local) -> String {
        format!("{}_{}", self.module.locals[local.0 as usize].name, local.0)
    }

    fn typed_local(&self, local: Local) -> String {
        format!("{} : {}", self.local(local), self.ty(self.module.locals[local.0 as usize].ty))
    }

    /// The body after the head, on the same line if it fits and indented below it otherwise.
    fn hang(&self, head: Doc<'a>, body: Doc<'a>) -> Doc<'a> {
        head.append(self.arena.line().append(body).nest(INDENT)).group()
    }

    fn headed(&self, head: String, body: &Expr) -> Doc<'a> {
        self.hang(self.text(head), self.expr(body))
    }

    fn separated(&self, items: impl Iterator<Item = Doc<'a>>, separator: &str) -> Doc<'a> {
        self.arena.intersperse(items, self.text(separator).append(self.arena.line())).group()
    }

    fn definition(&self, definition: &Definition) -> Doc<'a> {
        let marks = [
            (definition.private, "private "),
            (definition.pure, "pure "),
            (definition.runs_at_start, "eager "),
        ];
        let marks: String = marks.iter().filter(|mark| mark.0).map(|mark| mark.1).collect();
        let head = format!("{marks}{} : {} =", definition.name, self.ty(definition.value.ty));
        self.headed(head, &definition.value).append(";")
    }

    fn expr(&self, expr: &Expr) -> Doc<'a> {
        match &expr.kind {
            ExprKind::Lambda(local, body) => {
                self.headed(format!("\\({}) ->", self.typed_local(*local)), body)
            }
            ExprKind::TypeLambda(var, body) => {
                let types = &self.module.types;
                let constraint = self.ty(types.constraint(*var));
                self.headed(format!("/\\({} * {constraint}).", types.var_name(*var)), body)
            }
            ExprKind::Fix(local, body) => {
                self.headed(format!("fix {}.", self.typed_local(*local)), body)
            }
            ExprKind::Let(bindings, body) => {
                let bindings = bindings.iter().map(|binding| self.binding(binding));
                self.separated(bindings.chain([self.expr(body)]), " in")
            }
            ExprKind::If(condition, yes, no) => {
                let clauses = [("if", condition), ("then", yes), ("else", no)];
                self.separated(clauses.iter().map(|(word, e)| self.headed((*word).into(), e)), "")
            }
            ExprKind::Switch(switch) => self.switch(switch),
            ExprKind::Merge(operands) => {
                self.separated(operands.iter().map(|operand| self.application(operand)), " ,")
            }
            ExprKind::Cast(operand) => {
                self.hang(self.application(operand), self.text(format!(": {}", self.ty(expr.ty))))
            }
            ExprKind::Primitive(primitive, operands) if operands.len() == 2 => {
                let left = self.application(&operands[0]).append(" ").append(symbol(*primitive));
                self.hang(left, self.application(&operands[1]))
            }
            _ => self.application(expr),
        }
    }

    fn binding(&self, binding: &Binding) -> Doc<'a> {
        let keyword = if binding.strict { "let!" } else { "let" };
        self.headed(format!("{keyword} {} =", self.typed_local(binding.local)), &binding.value)
    }

    fn switch(&self, switch: &Switch) -> Doc<'a> {
        let cases = switch.cases.iter().map(|(local, body)| {
            let head = self.text(format!("case ({}) =>", self.typed_local(*local)));
            self.hang(head, self.application(body))
        });
        let head = self.text("switch ").append(self.application(&switch.subject));
        self.hang(head, self.separated(cases, ""))
    }

    fn application(&self, expr: &Expr) -> Doc<'a> {
        let keyword = |word: String, operand| self.hang(self.text(word), self.atom(operand));
        match &expr.kind {
            ExprKind::Apply(function, argument) => {
                self.hang(self.application(function), self.atom(argument))
            }
            ExprKind::ApplyParts(call) => {
                self.hang(self.application(&call.function), self.atom(&call.argument))
            }
            ExprKind::Inject(position, operand) => {
                keyword(format!("inject {position} {}", self.type_argument(expr.ty)), operand)
            }
            ExprKind::TypeApply(function, argument) => {
                self.hang(self.application(function), self.text(self.type_argument(*argument)))
            }
            ExprKind::Tag(name, fields) => (fields.iter())
                .fold(self.text(name.as_str()), |head, field| self.hang(head, self.atom(field))),
            ExprKind::Fold(operand) => {
                keyword(format!("fold {}", self.type_argument(expr.ty)), operand)
            }
            ExprKind::Unfold(operand) => {
                keyword(format!("unfold {}", self.type_argument(operand.ty)), operand)
            }
            ExprKind::Convert(operand, conversion) => {
                let head = self.text("convert ").append(self.conversion(conversion));
                self.hang(head, self.atom(operand))
            }
            ExprKind::Primitive(primitive, operands) if operands.len() == 1 => {
                keyword(symbol(*primitive).to_owned(), &operands[0])
            }
            _ => self.atom(expr),
        }
    }

    fn conversion(&self, conversion: &Conversion) -> Doc<'a> {
        let joined = |separator| {
            let steps = conversion.steps().into_iter().map(|step| self.conversion(step));
            self.separated(steps, separator).nest(1)
        };
        match conversion.kind {
            ConversionKind::Cast if conversion.from == conversion.to => self.text("id"),
            ConversionKind::Cast => self.text(format!("(: {})", self.ty(conversion.to))),
            ConversionKind::Fold => {
                self.text(format!("fold {}", self.type_argument(conversion.to)))
            }
            ConversionKind::Unfold => {
                self.text(format!("unfold {}", self.type_argument(conversion.from)))
            }
            ConversionKind::Then(_) => joined(";").parens(),
            ConversionKind::Merge(_) => joined(" ,").parens(),
            ConversionKind::Field(_) => joined("").braces(),
            ConversionKind::Function(..) => joined(" ->").parens(),
            ConversionKind::Forall(..) => self.text("forall ").append(joined("")).parens(),
            ConversionKind::Array(_) => joined("").brackets(),
            ConversionKind::Tag(_) => self.text("tag ").append(joined("")).parens(),
            ConversionKind::Cases(_) => joined(" |").parens(),
        }
    }

    fn atom(&self, expr: &Expr) -> Doc<'a> {
        match &expr.kind {
            ExprKind::Int(value) => self.text(value.to_string()),
            ExprKind::Double(value) => self.text(format!("{value:?}")),
            ExprKind::String(value) => self.text(format!("{value:?}")),
            ExprKind::Bool(value) => self.text(value.to_string()),
            ExprKind::Unit => self.text("()"),
            ExprKind::Top => self.text("{}"),
            ExprKind::Undefined => self.text("undefined"),
            ExprKind::Local(local) => self.text(self.local(*local)),
            ExprKind::Global(module, name) if *module == self.module.id => self.text(name.as_str()),
            ExprKind::Global(module, name) => self.text(format!("{module}.{name}")),
            ExprKind::Foreign { symbol, .. } => self.text(format!("(foreign \"{symbol}\")")),
            ExprKind::Record(label, field) => {
                self.headed(format!("{{ {label} ="), field).append(" }")
            }
            ExprKind::Variable(meaning) => self.atom(meaning),
            ExprKind::Project(record, label) => self.atom(record).append(format!(".{label}")),
            ExprKind::TagField(tag, position) => self.atom(tag).append(format!(".{position}")),
            ExprKind::Array(elements) => {
                let elements = elements.iter().map(|element| self.expr(element));
                self.separated(elements, ";").nest(1).brackets()
            }
            _ => self.expr(expr).nest(1).parens(),
        }
    }
}

fn symbol(primitive: Primitive) -> &'static str {
    match primitive {
        Primitive::Add => "+",
        Primitive::Subtract | Primitive::Negate => "-",
        Primitive::Multiply => "*",
        Primitive::Divide => "/",
        Primitive::Remainder => "%",
        Primitive::SquareRoot => "√",
        Primitive::Equal => "==",
        Primitive::NotEqual => "!=",
        Primitive::Less => "<",
        Primitive::LessOrEqual => "<=",
        Primitive::Greater => ">",
        Primitive::GreaterOrEqual => ">=",
        Primitive::Not | Primitive::ReadRef => "!",
        Primitive::Append => "++",
        Primitive::Length => "#",
        Primitive::Index => "!!",
        Primitive::Compare => "compare",
        Primitive::Hash => "hash",
        Primitive::Drop => "drop",
        Primitive::ToString => "toString",
        Primitive::NewRef => "ref",
        Primitive::WriteRef => ":=",
    }
}
