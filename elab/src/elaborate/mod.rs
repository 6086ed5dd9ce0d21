//! Elaboration of one module from core to F_co.

mod coerce;
mod compare;
mod crossing;
mod foreign;
mod instantiate;
mod join;
mod layout;
mod merge;
mod refold;
mod select;
mod show;
mod term;

use cpc_front::span::LineIndex;
use cpc_front::types::{Conversion, Type, Types};
use cpc_front::{Name, Span, core};
use rustc_hash::FxHashMap;

use crate::fco::{
    self, Atom, Block, Build, CoercionId, Expr, Origin, Program, Site, Stmt, Symbol, Var,
};

/// Elaborates a module. `file` names it in run-time failures.
pub fn elaborate(module: &mut core::Module, file: &str, lines: &LineIndex) -> Program {
    let site = Site::start_of(Name::new(file));
    let mut elaborator = Elaborator {
        types: &mut module.types,
        local_info: &module.locals,
        lines,
        program: Program::new(module.id),
        stmts: Vec::new(),
        origin: Origin::new(Name::new("main"), site),
        locals: vec![Atom::UNIT; module.locals.len()],
        globals: FxHashMap::default(),
        top_level: Vec::new(),
        layouts: layout::Layouts::default(),
        casts: coerce::Casts::default(),
        refolds: FxHashMap::default(),
        selections: select::Selections::default(),
        joins: join::Joins::default(),
        instances: FxHashMap::default(),
        printers: FxHashMap::default(),
        comparisons: compare::Comparisons::default(),
    };
    elaborator.module(&module.definitions, module.main.as_ref());
    elaborator.program
}

struct Elaborator<'a> {
    types: &'a mut Types,
    local_info: &'a [core::LocalInfo],
    lines: &'a LineIndex,
    program: Program,
    stmts: Vec<Stmt>,
    origin: Origin,
    locals: Vec<Atom>,
    globals: FxHashMap<Symbol, Var>,
    top_level: Vec<(Var, Expr)>,
    layouts: layout::Layouts,
    casts: coerce::Casts,
    refolds: FxHashMap<*const Conversion, CoercionId>,
    selections: select::Selections,
    joins: join::Joins,
    instances: FxHashMap<(Type, Type), instantiate::Instance>,
    printers: FxHashMap<(Type, show::Place), Var>,
    comparisons: compare::Comparisons,
}

impl Build for Elaborator<'_> {
    fn program(&mut self) -> &mut Program {
        &mut self.program
    }

    fn stmts(&mut self) -> &mut Vec<Stmt> {
        &mut self.stmts
    }

    fn origin(&self) -> Origin {
        self.origin
    }
}

impl Elaborator<'_> {
    fn module(&mut self, definitions: &[core::Definition], main: Option<&core::Expr>) {
        let module = self.program.module;
        let mut vars = Vec::new();
        for definition in definitions {
            let ty = self.lower(definition.value.ty);
            let lazy = !term::is_function(&definition.value);
            let var = self.program.new_var(Some(definition.name), ty, lazy);
            self.globals.insert(Symbol { module, name: definition.name }, var);
            vars.push(var);
        }
        let (mut exports, mut start_up) = (Vec::new(), Vec::new());
        for (definition, &var) in definitions.iter().zip(&vars) {
            self.enter(definition.name, definition.span);
            let mut value = self.allocation(&definition.value);
            if let Expr::Lambda(lambda) = &mut value {
                std::sync::Arc::make_mut(lambda).pure = definition.pure;
            }
            self.top_level.push((var, value));
            if definition.runs_at_start {
                start_up.push(Atom::Var(var));
            }
            if !definition.private {
                self.program.exports.push(Symbol { module, name: definition.name });
                exports.push(Atom::Var(var));
            }
        }
        let start = self.action("start", Span::default(), |this| {
            start_up.into_iter().for_each(|value| _ = this.force(value));
            Expr::Force(Atom::UNIT)
        });
        let main = self.action("main", main.map_or(Span::default(), |main| main.span), |this| {
            main.map_or(Expr::Force(Atom::UNIT), |main| {
                let value = this.shown(main);
                this.print(value, main.ty)
            })
        });
        let roots: Vec<Atom> = [start, main].into_iter().chain(exports).collect();
        let types: Vec<_> = roots.iter().map(|&root| self.program.type_of(root)).collect();
        let result = Expr::Tuple(self.program.types.tuple(types), roots);
        let stmts = vec![Stmt::Rec(std::mem::take(&mut self.top_level))];
        self.program.body = Block { stmts, result };
    }

    /// A top-level function from `()` to `()`.
    fn action(&mut self, name: &str, span: Span, body: impl FnOnce(&mut Self) -> Expr) -> Atom {
        self.enter(Name::new(name), span);
        let function = self.function(fco::Type::UNIT, fco::Type::UNIT, |this, _| body(this));
        let ty = self.program.types.arrow(fco::Type::UNIT, fco::Type::UNIT);
        let var = self.program.new_var(Some(self.origin.definition), ty, false);
        self.top_level.push((var, function));
        Atom::Var(var)
    }

    fn enter(&mut self, definition: Name, span: Span) {
        self.origin = Origin::new(definition, self.site(span));
    }

    fn site(&self, span: Span) -> Site {
        let (line, column) = self.lines.line_column(span.start);
        Site { file: self.origin.site.file, line, column }
    }

    fn global(&mut self, symbol: Symbol, ty: Type) -> Var {
        if let Some(&var) = self.globals.get(&symbol) {
            return var;
        }
        let ty = self.lower(ty);
        let var = self.program.new_var(Some(symbol.name), ty, true);
        self.program.imports.push((symbol, var));
        self.globals.insert(symbol, var);
        var
    }
}
