//! Joins modules into one program.

use std::sync::Arc;

use cpc_front::{ModuleId, Name};
use rustc_hash::FxHashMap;

use crate::fco::{
    Arg, Atom, Block, CoercionKind, Expr, Join, Lambda, Origin, Param, Primitive, Program, Site,
    Stmt, Symbol, Type, TypeVar, Var, VarInfo,
};

/// Links modules, each after those that it imports. The last is the main one.
///
/// # Panics
/// If a module imports something that no module before it exports.
pub fn link(modules: Vec<Program>) -> Program {
    let main_module = modules.last().map_or(ModuleId::new("main"), |main| main.module);
    let mut program = Program::new(main_module);
    let mut exports: FxHashMap<Symbol, Atom> = FxHashMap::default();
    let (mut stmts, mut starts, mut main) = (Vec::new(), Vec::new(), None);
    for mut module in modules {
        assert!(module.imports.iter().all(|(symbol, _)| exports.contains_key(symbol)));
        let mut body = module.take_body();
        Renumbering::absorb(&mut program, &mut module, &exports).block(&mut body);
        stmts.append(&mut body.stmts);
        if let Expr::Tuple(_, roots) = body.result {
            exports.extend(module.exports.iter().copied().zip(roots[2..].iter().copied()));
            starts.push(roots[0]);
            main = Some(roots[1]);
        }
    }
    let ty = program.types.arrow(Type::UNIT, Type::UNIT);
    let mut roots = Vec::new();
    for (name, actions) in [("start", starts), ("main", Vec::from_iter(main))] {
        let site = Site::start_of(main_module.0);
        let origin = Origin::new(Name::new(name), site);
        let call = |action: Atom| Expr::Apply(action, vec![Arg::Value(Atom::UNIT)], site);
        let calls = actions
            .into_iter()
            .map(|a| Stmt::Let(program.new_var(None, Type::UNIT, false), call(a)));
        let body = Block { stmts: calls.collect(), result: Expr::Force(Atom::UNIT) };
        let params = vec![Param::Value(program.new_var(None, Type::UNIT, true))];
        let lambda = Lambda::new(origin, ty, params, body);
        let var = program.new_var(Some(origin.definition), ty, false);
        stmts.push(Stmt::Let(var, Expr::Lambda(Arc::new(lambda))));
        roots.push(Atom::Var(var));
    }
    program.body = Block { stmts, result: Expr::Tuple(program.types.tuple([ty, ty]), roots) };
    program
}

/// Where the variables, types and tables of one module are in the linked program.
pub(crate) struct Renumbering {
    types: Vec<Type>,
    type_vars: u32,
    vars: u32,
    coercions: u32,
    foreigns: u32,
    imports: FxHashMap<Var, Atom>,
}

impl Renumbering {
    pub fn absorb(
        program: &mut Program,
        module: &mut Program,
        exports: &FxHashMap<Symbol, Atom>,
    ) -> Renumbering {
        let (types, type_vars) = program.types.absorb(&module.types);
        let this = Renumbering {
            types,
            type_vars,
            vars: program.vars.len() as u32,
            coercions: program.coercions.len() as u32,
            foreigns: program.foreigns.len() as u32,
            imports: module
                .imports
                .iter()
                .filter_map(|(symbol, var)| Some((*var, *exports.get(symbol)?)))
                .collect(),
        };
        program.vars.extend(
            module.vars.iter().map(|&info| VarInfo { ty: this.types[info.ty.index()], ..info }),
        );
        program.foreigns.append(&mut module.foreigns);
        for mut coercion in module.coercions.drain(..) {
            this.ty(&mut coercion.from);
            this.ty(&mut coercion.to);
            coercion.kind.for_each_child(|id| id.0 += this.coercions);
            if let CoercionKind::Forall(var, _)
            | CoercionKind::Constant(Some(var), _)
            | CoercionKind::Join(Join { var: Some(var), .. }) = &mut coercion.kind
            {
                this.type_var(var);
            }
            program.coercions.push(coercion);
        }
        this
    }

    fn ty(&self, ty: &mut Type) {
        *ty = self.types[ty.index()];
    }

    fn type_var(&self, var: &mut TypeVar) {
        var.0 += self.type_vars;
    }

    pub fn var(&self, var: &mut Var) {
        var.0 += self.vars;
    }

    pub fn block(&self, block: &mut Block) {
        for stmt in &mut block.stmts {
            match stmt {
                Stmt::Let(var, _) => self.var(var),
                Stmt::Unpack(vars, _) => vars.iter_mut().for_each(|var| self.var(var)),
                Stmt::Rec(group) => group.iter_mut().for_each(|(var, _)| self.var(var)),
            }
        }
        block.exprs_mut().for_each(|(_, expr)| self.expr(expr));
    }

    fn expr(&self, expr: &mut Expr) {
        expr.for_each_operand_mut(|atom| match atom {
            Atom::Var(var) => match self.imports.get(var) {
                Some(&export) => *atom = export,
                None => self.var(var),
            },
            Atom::Blank(ty) => self.ty(ty),
            _ => {}
        });
        expr.for_each_type_mut(|ty| self.ty(ty));
        match expr {
            Expr::Lambda(lambda) => {
                for param in &mut Arc::make_mut(lambda).params {
                    match param {
                        Param::Type(var) => self.type_var(var),
                        Param::Value(var) => self.var(var),
                    }
                }
            }
            Expr::Case(_, cases) => cases.iter_mut().for_each(|(var, _)| self.var(var)),
            Expr::Primitive(Primitive::Foreign { index, .. }, ..) => *index += self.foreigns,
            Expr::Coerce(id, ..) => id.0 += self.coercions,
            _ => {}
        }
        expr.for_each_block_mut(|block| self.block(block));
    }
}
