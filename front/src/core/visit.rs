//! The children of an expression.

use super::{Expr, ExprKind};

impl Expr {
    /// Visits the expressions directly inside this one, from the left.
    pub fn for_each_child_mut(&mut self, mut visit: impl FnMut(&mut Expr)) {
        use ExprKind::*;
        match &mut self.kind {
            Int(_) | Double(_) | String(_) | Bool(_) | Unit | Top | Undefined => {}
            Local(_) | Global(..) | Foreign { .. } => {}
            Variable(inner)
            | Lambda(_, inner)
            | TypeLambda(_, inner)
            | TypeApply(inner, _)
            | Cast(inner)
            | Record(_, inner)
            | Project(inner, _)
            | Fix(_, inner)
            | Inject(_, inner)
            | TagField(inner, _)
            | Fold(inner)
            | Unfold(inner)
            | Convert(inner, _) => visit(inner),
            Apply(function, argument) => [function, argument].into_iter().for_each(|it| visit(it)),
            ApplyParts(call) => {
                [&mut call.function, &mut call.argument].into_iter().for_each(visit)
            }
            If(condition, yes, no) => [condition, yes, no].into_iter().for_each(|it| visit(it)),
            Let(bindings, body) => {
                bindings.iter_mut().for_each(|binding| visit(&mut binding.value));
                visit(body);
            }
            Switch(switch) => {
                visit(&mut switch.subject);
                switch.cases.iter_mut().for_each(|case| visit(&mut case.1));
            }
            Merge(all) | Tag(_, all) | Array(all) | Primitive(_, all) => {
                all.iter_mut().for_each(visit)
            }
        }
    }
}
