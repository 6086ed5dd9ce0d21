//! The typing rules of F_co's built-in operations.

use super::{Checked, Checker, require};
use crate::fco::{Atom, Primitive, Slot, Type, TypeKind};

impl Checker<'_> {
    pub(super) fn primitive(&mut self, op: Primitive, atoms: &[Atom], result: Type) -> Checked<()> {
        let operand = |(position, &atom): (usize, &Atom)| {
            if op.stores(position) { self.atom(atom) } else { self.evaluated(atom) }
        };
        let found: Vec<Type> = atoms.iter().enumerate().map(operand).collect::<Checked<_>>()?;
        let first = found.first().copied().unwrap_or(Type::UNIT);
        let (expected, gives) = match op {
            Primitive::Int(_) | Primitive::SafeInt(_) => (vec![Type::INT; 2], Type::INT),
            Primitive::Double(_) => (vec![Type::DOUBLE; 2], Type::DOUBLE),
            Primitive::NegateDouble | Primitive::SquareRoot => (vec![Type::DOUBLE], Type::DOUBLE),
            Primitive::Compare(_) => {
                let base = [Type::INT, Type::DOUBLE, Type::STRING, Type::BOOL].contains(&first);
                let is_function = matches!(self.program.types.kind(first), TypeKind::Arrow(..));
                require(
                    base || is_function || self.content(first).is_ok(),
                    "the operands cannot be compared",
                )?;
                (vec![first; 2], Type::BOOL)
            }
            Primitive::Not => (vec![Type::BOOL], Type::BOOL),
            Primitive::AppendString => (vec![Type::STRING; 2], Type::STRING),
            Primitive::AppendArray => self.element(result).map(|_| (vec![result; 2], result))?,
            Primitive::PushFront => (vec![self.element(result)?, result], result),
            Primitive::PushBack => (vec![result, self.element(result)?], result),
            Primitive::Length => self.element(first).map(|_| (vec![first], Type::INT))?,
            Primitive::Index => (vec![first, Type::INT], self.element(first)?),
            Primitive::Drop => self.element(first).map(|_| (vec![first, Type::INT], first))?,
            Primitive::Show => {
                let base = [Type::INT, Type::DOUBLE, Type::STRING].contains(&first);
                require(base, "the operand cannot be shown")?;
                (vec![first], Type::STRING)
            }
            Primitive::PrintLine => (vec![Type::STRING], Type::UNIT),
            Primitive::NewRef => (vec![self.content(result)?], result),
            Primitive::ReadRef => (vec![first], self.content(first)?),
            Primitive::WriteRef => (vec![first, self.content(first)?], Type::UNIT),
            Primitive::NewObject => {
                let slots = self.program.types.slots(result).iter().zip(&found);
                let held = |(slot, &given): (&Slot, &Type)| match self.content(slot.ty) {
                    Ok(content) if given != slot.ty => content,
                    _ => slot.ty,
                };
                require(
                    self.program.types.slots(result).len() == found.len(),
                    "it is no such tuple",
                )?;
                (slots.map(held).collect(), result)
            }
            Primitive::ReadField(index) => (vec![first], self.embedded(first, index)?),
            Primitive::WriteField(index) => (vec![first, self.embedded(first, index)?], Type::UNIT),
            Primitive::View(_) | Primitive::Converted(_) => return Err("it is not in use".into()),
            // The coercion was checked before it lost its types.
            Primitive::Convert | Primitive::ConvertLater(_) => {
                require([Type::STRING, Type::INT].contains(&first), "there is no conversion")?;
                let value = found.get(1).copied().ok_or("there is no value")?;
                (vec![first, value, result], result)
            }
            Primitive::Choose => (vec![first], first),
            Primitive::MayShare(_) => (vec![first], Type::BOOL),
            Primitive::Foreign { index, .. } => {
                let count = self.program.foreigns[index as usize].params.len();
                (found.iter().copied().take(count).collect(), result)
            }
            Primitive::Intrinsic(intrinsic) => {
                require(intrinsic.has_type(self.program, &found, result), "its type is wrong")?;
                (found.clone(), result)
            }
            Primitive::Evaluated | Primitive::Speculate => (vec![first], first),
            Primitive::IsView => (vec![first], Type::BOOL),
            Primitive::Reinterpret | Primitive::Retype => (vec![first], result),
        };
        require(expected.len() == found.len(), "the number of operands is wrong")?;
        expected.iter().zip(&found).try_for_each(|(&a, &b)| self.agree(a, b))?;
        self.agree(gives, result)
    }

    /// The content of the cell in a slot of a tuple.
    fn embedded(&self, tuple: Type, index: u32) -> Checked<Type> {
        let slot = self.program.types.slots(tuple).get(index as usize);
        self.content(slot.ok_or("there is no such slot")?.ty)
    }
}
