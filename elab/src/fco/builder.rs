//! Writing F_co statement by statement.

use std::sync::Arc;

use super::{
    Arg, Atom, Block, Expr, Lambda, Origin, Param, Primitive, Program, Stmt, Thunk, Type, Var,
};

/// Anything that appends statements to the block under construction.
pub(crate) trait Build: Sized {
    fn program(&mut self) -> &mut Program;
    fn stmts(&mut self) -> &mut Vec<Stmt>;
    fn origin(&self) -> Origin;

    fn bind(&mut self, ty: Type, expr: Expr) -> Atom {
        match expr {
            Expr::Force(atom) if !self.program().is_lazy(atom) => atom,
            _ => {
                let var = self.program().new_var(None, ty, expr.is_lazy());
                self.stmts().push(Stmt::Let(var, expr));
                Atom::Var(var)
            }
        }
    }

    fn force(&mut self, atom: Atom) -> Atom {
        let ty = self.program().type_of(atom);
        self.bind(ty, Expr::Force(atom))
    }

    fn slot(&mut self, tuple: Atom, index: u32) -> Atom {
        let program = self.program();
        let ty = program.types.slots(program.type_of(tuple))[index as usize].ty;
        self.bind(ty, Expr::Slot(tuple, index))
    }

    fn block(&mut self, build: impl FnOnce(&mut Self) -> Expr) -> Block {
        let outer = std::mem::take(self.stmts());
        let result = build(self);
        Block { stmts: std::mem::replace(self.stmts(), outer), result }
    }

    fn thunk(&mut self, build: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let origin = self.origin();
        Expr::Delay(Arc::new(Thunk { origin, body: self.block(build) }))
    }

    fn delay(&mut self, ty: Type, build: impl FnOnce(&mut Self) -> Expr) -> Atom {
        let thunk = self.thunk(build);
        self.bind(ty, thunk)
    }

    fn lambda(
        &mut self,
        ty: Type,
        params: Vec<Param>,
        build: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        let origin = self.origin();
        let body = self.block(build);
        Expr::Lambda(Arc::new(Lambda::new(origin, ty, params, body)))
    }

    /// A function of one lazy value.
    fn function(
        &mut self,
        param: Type,
        result: Type,
        build: impl FnOnce(&mut Self, Atom) -> Expr,
    ) -> Expr {
        let var = self.program().new_var(None, param, true);
        let ty = self.program().types.arrow(param, result);
        self.lambda(ty, vec![Param::Value(var)], |this| build(this, Atom::Var(var)))
    }

    fn apply(&self, function: Atom, args: &[Atom]) -> Expr {
        Expr::Apply(function, args.iter().map(|&a| Arg::Value(a)).collect(), self.origin().site)
    }

    fn primitive(&mut self, primitive: Primitive, args: &[Atom], ty: Type) -> Atom {
        self.bind(ty, Expr::Primitive(primitive, args.to_vec(), ty, self.origin().site))
    }

    fn branch(
        &mut self,
        condition: Atom,
        yes: impl FnOnce(&mut Self) -> Expr,
        no: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        Expr::If(condition, Box::new([self.block(yes), self.block(no)]))
    }

    /// The evaluated value as the alternative at this position of a sum or a variant.
    fn inject(&mut self, sum: Type, position: u32, alternative: Atom) -> Expr {
        let is_variant = matches!(self.program().types.kind(sum), super::TypeKind::Variant(_));
        let payload = if is_variant { self.fields(alternative) } else { alternative };
        Expr::Inject(sum, position, payload)
    }

    /// The tuple of the fields of an evaluated variant with one tag.
    fn fields(&mut self, tag: Atom) -> Atom {
        let program = self.program();
        let ty = program.types.payloads(program.type_of(tag))[0];
        let fields = program.new_var(None, ty, false);
        self.bind(ty, Expr::Case(tag, vec![(fields, Block::of(Expr::Force(Atom::Var(fields))))]))
    }

    /// A variant with one tag, from its fields.
    fn tag(&mut self, ty: Type, fields: Vec<Atom>) -> Expr {
        let tuple = self.program().types.payloads(ty)[0];
        Expr::Inject(ty, 0, self.bind(tuple, Expr::Tuple(tuple, fields)))
    }

    /// The arm of a `Case` on a sum or a variant. `body` is given the alternative by itself.
    fn arm(
        &mut self,
        sum: Type,
        position: u32,
        body: impl FnOnce(&mut Self, Atom) -> Expr,
    ) -> (Var, Block) {
        let program = self.program();
        let alone = program.types.alternative(sum, position).expect("the type has as many");
        let is_variant = matches!(program.types.kind(sum), super::TypeKind::Variant(_));
        let ty = if is_variant { program.types.payloads(alone)[0] } else { alone };
        let payload = program.new_var(None, ty, false);
        let block = self.block(|this| {
            let value = match is_variant {
                true => this.bind(alone, Expr::Inject(alone, 0, Atom::Var(payload))),
                false => Atom::Var(payload),
            };
            body(this, value)
        });
        (payload, block)
    }

    /// Passes an evaluated state over the elements of an array from the left. The step is given
    /// the state, the index and the element, which may be a thunk.
    fn fold_array(
        &mut self,
        array: Atom,
        element: Type,
        start: Atom,
        step: impl FnOnce(&mut Self, Atom, Atom, Atom) -> Atom,
    ) -> Expr {
        use super::{Arithmetic::Add, Comparison::Less};
        let program = self.program();
        let state_type = program.type_of(start);
        let state = program.new_var(None, state_type, true);
        let index = program.new_var(None, Type::INT, true);
        let params = vec![Param::Value(state), Param::Value(index)];
        let ty = program.function_type(&params, state_type);
        let again: Var = program.new_var(None, ty, false);
        let function = self.lambda(ty, params, |this| {
            let (state, index) = (this.force(Atom::Var(state)), this.force(Atom::Var(index)));
            let length = this.primitive(Primitive::Length, &[array], Type::INT);
            let more = this.primitive(Primitive::Compare(Less), &[index, length], Type::BOOL);
            let next = |this: &mut Self| {
                let item = this.primitive(Primitive::Index, &[array, index], element);
                let state = step(this, state, index, item);
                let next =
                    this.primitive(Primitive::SafeInt(Add), &[index, Atom::Int(1)], Type::INT);
                this.apply(Atom::Var(again), &[state, next])
            };
            this.branch(more, next, |_| Expr::Force(state))
        });
        self.stmts().push(Stmt::Rec(vec![(again, function)]));
        self.apply(Atom::Var(again), &[start, Atom::Int(0)])
    }
}
