//! The built-in operators.

use std::cmp::Ordering;

use cpc_front::core::{Expr, Primitive};
use cpc_front::types::Type;

use super::order::Doubles;
use super::{Env, Form, LONGEST_SEQUENCE, Machine, Outcome, Stop, Thunk, Value, Written, atom};

const LARGEST_INT: i128 = (1 << 62) - 1;

impl<'p> Machine<'p> {
    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        operands: &'p [Expr],
        ty: Type,
        env: &Env<'p>,
    ) -> Outcome<Value<'p>> {
        let form = match primitive {
            Primitive::NewRef => {
                let content = self.suspend(&operands[0], env);
                self.cells.push(content);
                Form::Ref(self.cells.len() - 1, [].into())
            }
            Primitive::ReadRef => {
                let (cell, views) = self.reference(&operands[0], env)?;
                let mut content = self.cells[cell];
                let outer = views.iter().skip(1).map(|view| view.0).chain([ty]);
                for (ty, &(_, written)) in outer.zip(&views) {
                    content = self.wrap(content, ty, written);
                }
                return self.force(content);
            }
            Primitive::WriteRef => {
                let (cell, views) = self.reference(&operands[0], env)?;
                let mut content = self.suspend(&operands[1], env);
                for &(ty, written) in views.iter().rev() {
                    content = self.wrap(content, ty, written);
                }
                self.cells[cell] = content;
                Form::Unit
            }
            Primitive::ToString => {
                let value = self.evaluate(&operands[0], env)?;
                let ty = self.close(operands[0].ty, env);
                Form::String(self.text(&value, ty)?.into())
            }
            Primitive::Equal
            | Primitive::NotEqual
            | Primitive::Less
            | Primitive::LessOrEqual
            | Primitive::Greater
            | Primitive::GreaterOrEqual
            | Primitive::Compare => {
                let sides = [self.evaluate(&operands[0], env)?, self.evaluate(&operands[1], env)?];
                let doubles =
                    if primitive == Primitive::Compare { Doubles::Total } else { Doubles::Partial };
                let compared = self.close(operands[0].ty, env);
                compare(primitive, self.order(sides, compared, doubles)?)
            }
            Primitive::Hash => return Err(Stop::Undecided("hashes")),
            _ => {
                let mut forms = Vec::new();
                for operand in operands {
                    forms.push(self.evaluate(operand, env)?[0].form.clone());
                }
                if let (Primitive::Index, [Form::Array(all), Form::Int(at)]) = (primitive, &*forms)
                {
                    return self.force(element(all, *at)?);
                }
                compute(primitive, &forms)?
            }
        };
        Ok(atom(ty, form))
    }

    fn reference(
        &mut self,
        expr: &'p Expr,
        env: &Env<'p>,
    ) -> Outcome<(usize, Vec<(Type, Written)>)> {
        match &self.evaluate(expr, env)?[0].form {
            Form::Ref(cell, views) => Ok((*cell, views.to_vec())),
            _ => unreachable!("the operand is a reference"),
        }
    }
}

fn element(elements: &[Thunk], index: i64) -> Outcome<Thunk> {
    let element = usize::try_from(index).ok().and_then(|index| elements.get(index));
    element.copied().ok_or(Stop::Fails("out of range"))
}

fn compute<'p>(primitive: Primitive, operands: &[Form<'p>]) -> Outcome<Form<'p>> {
    use Form::{Array, Bool, Double, Int, String};
    use Primitive::*;
    let int = |exact: i128| match exact.abs() {
        ..=LARGEST_INT => Ok(Int(exact as i64)),
        _ => Err(Stop::Fails("overflow")),
    };
    let fits = |length: usize| match length {
        ..=LONGEST_SEQUENCE => Ok(()),
        _ => Err(Stop::Undecided("too long")),
    };
    Ok(match (primitive, operands) {
        (Add, &[Int(a), Int(b)]) => int(i128::from(a) + i128::from(b))?,
        (Subtract, &[Int(a), Int(b)]) => int(i128::from(a) - i128::from(b))?,
        (Multiply, &[Int(a), Int(b)]) => int(i128::from(a) * i128::from(b))?,
        (Divide | Remainder, [Int(_), Int(0)]) => return Err(Stop::Fails("division by zero")),
        (Divide, [Int(a), Int(b)]) => Int(a / b),
        (Remainder, [Int(a), Int(b)]) => Int(a % b),
        (Negate, [Int(a)]) => Int(-a),
        (Add, [Double(a), Double(b)]) => Double(a + b),
        (Subtract, [Double(a), Double(b)]) => Double(a - b),
        (Multiply, [Double(a), Double(b)]) => Double(a * b),
        (Divide, [Double(a), Double(b)]) => Double(a / b),
        (Remainder, [Double(a), Double(b)]) => Double(a % b),
        (Negate, [Double(a)]) => Double(-a),
        (SquareRoot, [Double(a)]) => Double(a.sqrt()),
        (Not, [Bool(a)]) => Bool(!a),
        (Drop, [Array(a), Int(count)]) => Array(a[*count as usize..].into()),
        (Length, [Array(a)]) => Int(a.len() as i64),
        (Append, [String(a), String(b)]) => {
            fits(a.len() + b.len())?;
            String(format!("{a}{b}").into())
        }
        (Append, [Array(a), Array(b)]) => {
            fits(a.len() + b.len())?;
            Array(a.iter().chain(b.iter()).copied().collect())
        }
        _ => unreachable!("{primitive:?} has operands of its types"),
    })
}

fn compare<'p>(comparison: Primitive, order: Option<Ordering>) -> Form<'p> {
    Form::Bool(match comparison {
        Primitive::Compare => return Form::Int(order.map_or(0, |order| order as i64)),
        Primitive::Equal => order.is_some_and(Ordering::is_eq),
        Primitive::NotEqual => !order.is_some_and(Ordering::is_eq),
        Primitive::Less => order.is_some_and(Ordering::is_lt),
        Primitive::LessOrEqual => order.is_some_and(Ordering::is_le),
        Primitive::Greater => order.is_some_and(Ordering::is_gt),
        Primitive::GreaterOrEqual => order.is_some_and(Ordering::is_ge),
        _ => unreachable!("{comparison:?} is a comparison"),
    })
}
