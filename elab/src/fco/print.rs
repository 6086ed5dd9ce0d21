//! The printed form of F_co.

use std::fmt::{self, Display, Formatter, Write};

use rustc_hash::FxHashSet;

use super::{
    Arg, Atom, Block, CoercionId, CoercionKind, Component, Expr, Join, Param, Program, Route, Stmt,
    Type, TypeKind, Var,
};

/// Types share subterms, so their text could be exponentially long.
const TYPE_NODES: u32 = 40;
/// Deeper blocks are not indented further, so that the text stays linear in the program.
const DEEPEST_INDENT: usize = 40;

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut printer = Printer { program: self, coercions: Vec::new(), out: f };
        writeln!(printer.out, "module {}", self.module)?;
        for (symbol, var) in &self.imports {
            writeln!(
                printer.out,
                "import {} = {}.{}",
                printer.binder(*var),
                symbol.module,
                symbol.name
            )?;
        }
        printer.lines(&self.body, 0)?;
        printer.coercions()
    }
}

impl Program {
    pub(crate) fn show_var(&self, var: Var) -> String {
        format!("{}_{}", self.vars[var.index()].name.map_or("", |name| name.as_str()), var.0)
    }

    pub(crate) fn show_type(&self, ty: Type) -> String {
        self.show_type_within(ty, &mut { TYPE_NODES })
    }

    fn show_type_within(&self, ty: Type, budget: &mut u32) -> String {
        let Some(left) = budget.checked_sub(1) else { return "…".into() };
        *budget = left;
        let mut show = |ty: Type| self.show_type_within(ty, budget);
        match self.types.kind(ty) {
            TypeKind::Unit => "()".into(),
            TypeKind::Var(var) => format!("X{}", var.0),
            TypeKind::Bound(index) => format!("#{index}"),
            TypeKind::Tuple(slots) => {
                let shown = slots.iter().take(TYPE_NODES as usize).map(|slot| match slot.label {
                    Some(label) => format!("{label}: {}", show(slot.ty)),
                    None => show(slot.ty),
                });
                format!("<{}>", join(shown, ", "))
            }
            TypeKind::Sum(all) => format!("({})", join(all.iter().map(|&ty| show(ty)), " + ")),
            TypeKind::Arrow(param, result) => format!("({} -> {})", show(*param), show(*result)),
            TypeKind::Forall(body) => format!("(forall. {})", show(*body)),
            TypeKind::Rec(body) => format!("(fix. {})", show(*body)),
            TypeKind::Array(element) => format!("[{}]", show(*element)),
            TypeKind::Ref(content) => format!("Ref {}", show(*content)),
            TypeKind::Foreign(name, args) => {
                format!("{name}({})", join(args.iter().map(|&ty| show(ty)), ", "))
            }
            TypeKind::Variant(tags) => {
                let shown = tags.iter().take(TYPE_NODES as usize).map(|tag| {
                    format!("{} {}", tag.label.map_or("", |name| name.as_str()), show(tag.ty))
                });
                format!("(| {})", join(shown, " | "))
            }
            TypeKind::Group { member, bodies } => {
                format!("(fix {member} of {}. {})", bodies.len(), show(bodies[*member as usize]))
            }
            base => format!("{base:?}"),
        }
    }
}

fn join(items: impl Iterator<Item = String>, separator: &str) -> String {
    items.collect::<Vec<_>>().join(separator)
}

struct Printer<'a, W> {
    program: &'a Program,
    /// The coercions that have been named, which are listed at the end.
    coercions: Vec<CoercionId>,
    out: W,
}

impl<W: Write> Printer<'_, W> {
    /// A lazy variable is marked with `~`.
    fn binder(&self, var: Var) -> String {
        let info = self.program.vars[var.index()];
        let mark = if info.lazy { "~" } else { "" };
        format!("{mark}{} : {}", self.program.show_var(var), self.program.show_type(info.ty))
    }

    fn atom(&self, atom: Atom) -> String {
        match atom {
            Atom::Var(var) => self.program.show_var(var),
            Atom::Int(value) => value.to_string(),
            Atom::Double(bits) => format!("{:?}", f64::from_bits(bits)),
            Atom::String(text) => format!("{:?}", text.as_str()),
            Atom::Bool(value) => value.to_string(),
            Atom::Blank(_) => "()".into(),
        }
    }

    fn atoms(&self, atoms: &[Atom]) -> String {
        join(atoms.iter().map(|&atom| self.atom(atom)), ", ")
    }

    fn indent(&mut self, depth: usize) -> fmt::Result {
        write!(self.out, "{:1$}", "", 2 * depth.min(DEEPEST_INDENT))
    }

    fn lines(&mut self, block: &Block, depth: usize) -> fmt::Result {
        for stmt in &block.stmts {
            for (position, (var, expr)) in stmt.exprs().enumerate() {
                let keyword = match stmt {
                    Stmt::Rec(_) if position == 0 => "rec",
                    Stmt::Rec(_) => "and",
                    _ => "let",
                };
                let binder = match (stmt, var) {
                    (Stmt::Unpack(vars, _), _) => {
                        format!("<{}>", join(vars.iter().map(|&var| self.binder(var)), ", "))
                    }
                    (_, var) => var.map(|var| self.binder(var)).unwrap_or_default(),
                };
                self.indent(depth)?;
                write!(self.out, "{keyword} {binder} = ")?;
                self.expr(expr, depth)?;
                writeln!(self.out)?;
            }
        }
        self.indent(depth)?;
        self.expr(&block.result, depth)?;
        writeln!(self.out)
    }

    fn block(&mut self, head: &str, block: &Block, depth: usize) -> fmt::Result {
        writeln!(self.out, "{head} {{")?;
        self.lines(block, depth + 1)?;
        self.indent(depth)?;
        write!(self.out, "}}")
    }

    fn expr(&mut self, expr: &Expr, depth: usize) -> fmt::Result {
        let text = match expr {
            Expr::Force(atom) if self.program.is_lazy(*atom) => {
                format!("force {}", self.atom(*atom))
            }
            Expr::Force(atom) => self.atom(*atom),
            Expr::Delay(thunk) => return self.block("delay", &thunk.body, depth),
            Expr::Lambda(lambda) => {
                let params = lambda.params.iter().map(|param| match *param {
                    Param::Type(var) => format!("@X{}", var.0),
                    Param::Value(var) => format!("({})", self.binder(var)),
                });
                return self.block(&format!("\\{}", join(params, " ")), &lambda.body, depth);
            }
            Expr::Apply(function, args, _) => {
                let args = args.iter().map(|arg| match *arg {
                    Arg::Type(ty) => format!("@{}", self.program.show_type(ty)),
                    Arg::Value(atom) => self.atom(atom),
                });
                format!("{} {}", self.atom(*function), join(args, " "))
            }
            Expr::Tuple(_, atoms) => format!("<{}>", self.atoms(atoms)),
            Expr::Slot(tuple, index) => format!("{}.{index}", self.atom(*tuple)),
            Expr::Inject(_, tag, atom) => format!("in{tag} {}", self.atom(*atom)),
            Expr::Case(subject, cases) => {
                write!(self.out, "case {}", self.atom(*subject))?;
                return cases.iter().enumerate().try_for_each(|(tag, (var, block))| {
                    self.block(&format!(" in{tag} ({})", self.binder(*var)), block, depth)
                });
            }
            Expr::If(condition, arms) => {
                self.block(&format!("if {}", self.atom(*condition)), &arms[0], depth)?;
                return self.block(" else", &arms[1], depth);
            }
            Expr::Fold(_, atom) => format!("fold {}", self.atom(*atom)),
            Expr::Unfold(atom) => format!("unfold {}", self.atom(*atom)),
            Expr::Array(_, atoms) => format!("[{}]", self.atoms(atoms)),
            Expr::Primitive(primitive, atoms, ..) => {
                format!("{primitive:?}({})", self.atoms(atoms))
            }
            Expr::Coerce(id, atom, _) => format!("{} |> {}", self.atom(*atom), self.name(*id)),
            Expr::Absurd(_, atom) => format!("absurd {}", self.atom(*atom)),
            Expr::Undefined(..) => "undefined".into(),
        };
        self.out.write_str(&text)
    }

    fn name(&mut self, id: CoercionId) -> String {
        if self.program.is_identity(id) {
            return "id".into();
        }
        self.coercions.push(id);
        format!("co{}", id.0)
    }

    fn names(&mut self, ids: &[CoercionId], separator: &str) -> String {
        join(ids.iter().map(|&id| self.name(id)), separator)
    }

    fn component(&mut self, component: &Component) -> String {
        let mut steps: Vec<String> = component.path.iter().map(|slot| format!("π{slot}")).collect();
        if steps.is_empty() || !self.program.is_identity(component.then) {
            steps.push(self.name(component.then));
        }
        let mark = if component.route == Route::Split { "split " } else { "" };
        format!("{mark}{}", steps.join("; "))
    }

    fn coercions(&mut self) -> fmt::Result {
        let (program, mut printed, mut next) = (self.program, FxHashSet::default(), 0);
        while let Some(&id) = self.coercions.get(next) {
            next += 1;
            if !printed.insert(id) {
                continue;
            }
            let coercion = program.coercion(id);
            let text = match &coercion.kind {
                CoercionKind::Compose(steps) => self.names(steps, "; "),
                CoercionKind::Pick(component) => self.component(component),
                CoercionKind::Build(all) => {
                    format!("<{}>", join(all.iter().map(|c| self.component(c)), ", "))
                }
                CoercionKind::Function(a, b) => self.names(&[*a, *b], " -> "),
                CoercionKind::Forall(var, body) => {
                    format!("forall X{}. {}", var.0, self.name(*body))
                }
                CoercionKind::Constant(_, result) => format!("constant {}", self.name(*result)),
                CoercionKind::Join(Join { calls, finish, .. }) => {
                    let calls = calls.iter().map(|call| match call.argument {
                        Some(argument) => format!("π{} after {}", call.slot, self.name(argument)),
                        None => format!("π{}", call.slot),
                    });
                    format!("join <{}>; {}", join(calls, ", "), self.name(*finish))
                }
                CoercionKind::Storage(args) => {
                    format!("storage {}", self.names(args.as_flattened(), " "))
                }
                CoercionKind::Array(element, _) => format!("[{}]", self.name(*element)),
                CoercionKind::Inject(tag) => format!("in{tag}"),
                CoercionKind::Cases(cases) => format!("case {}", self.names(cases, " | ")),
                CoercionKind::Tag(fields) => format!("tag {}", self.names(fields, " ")),
                CoercionKind::Recursive(whole) => self.name(*whole),
                leaf => format!("{leaf:?}").to_lowercase(),
            };
            let (from, to) = (program.show_type(coercion.from), program.show_type(coercion.to));
            writeln!(self.out, "coercion co{} : {from} ~> {to} = {text}", id.0)?;
        }
        Ok(())
    }
}
