//! Values in the notation that programs print.

use cpc_front::types::{Component, Type, TypeKind};

use super::{Atom, Form, LONGEST_SEQUENCE, Machine, Outcome, Stop, Written};

impl<'p> Machine<'p> {
    /// What `toString` gives: a string as it is, and anything else in the notation.
    pub(super) fn text(&mut self, value: &[Atom<'p>], ty: Type) -> Outcome<String> {
        self.lone_string(value).map_or_else(|| self.show(value, ty), Ok)
    }

    /// The string that is all there is to show of a value, inside unions and beside top-like parts.
    fn lone_string(&mut self, value: &[Atom<'p>]) -> Option<String> {
        let shown: Vec<_> = value.iter().filter(|atom| !self.types.is_top_like(atom.ty)).collect();
        match &shown.first().filter(|first| shown.iter().all(|atom| atom.ty == first.ty))?.form {
            Form::String(text) => Some(text.to_string()),
            Form::Left(inner) | Form::Right(inner) => self.lone_string(inner),
            _ => None,
        }
    }

    fn show(&mut self, value: &[Atom<'p>], ty: Type) -> Outcome<String> {
        if let Some(components) = self.types.as_tuple(ty) {
            let mut shown = Vec::new();
            for (place, ty) in Component::all(components.len()).zip(components) {
                let component = self.project(value, place.label())?;
                shown.push(self.show(&component, ty)?);
            }
            return Ok(format!("({})", shown.join("; ")));
        }
        let mut pieces: Vec<String> = Vec::new();
        let mut follows_field = false;
        for &part in self.types.parts(ty).iter() {
            if self.types.is_top_like(part) {
                continue;
            }
            let atom = &self.cast(value, part, Written::Closed)?[0];
            let text = self.step(|machine| machine.show_atom(atom))?;
            let is_field = matches!(atom.form, Form::Record(_));
            match pieces.last_mut() {
                Some(last) if is_field && follows_field => {
                    last.replace_range(last.len() - " }".len().., &format!("; {text} }}"));
                }
                _ => pieces.push(if is_field { format!("{{ {text} }}") } else { text }),
            }
            follows_field = is_field;
        }
        match &pieces[..] {
            _ if pieces.iter().map(String::len).sum::<usize>() > LONGEST_SEQUENCE => {
                Err(Stop::Undecided("too long"))
            }
            [] => Ok("{}".to_owned()),
            [only] => Ok(only.clone()),
            _ => Ok(format!("({})", pieces.join(" , "))),
        }
    }

    fn show_atom(&mut self, atom: &Atom<'p>) -> Outcome<String> {
        Ok(match (&atom.form, self.types.kind(atom.ty).clone()) {
            (Form::Int(value), _) => value.to_string(),
            (Form::Double(value), _) => double(*value),
            (Form::Bool(value), _) => value.to_string(),
            (Form::Unit, _) => "()".to_owned(),
            (Form::String(text), _) => {
                format!("\"{}\"", text.chars().map(escape).collect::<String>())
            }
            (Form::Record(field), TypeKind::Record(label, ty)) => {
                let field = self.force(*field)?;
                format!("{label} = {}", self.show(&field, ty)?)
            }
            (Form::Array(elements), TypeKind::Array(ty)) => {
                let shown = elements.iter().map(|&e| self.force(e).and_then(|e| self.show(&e, ty)));
                format!("[{}]", shown.collect::<Outcome<Vec<_>>>()?.join("; "))
            }
            (Form::Left(inner), TypeKind::Or(ty, _))
            | (Form::Right(inner), TypeKind::Or(_, ty)) => self.show(inner, ty)?,
            (Form::Tag(fields), TypeKind::Tag(name, types)) => {
                let mut text = name.to_string();
                for (&field, &ty) in fields.iter().zip(types.iter()) {
                    let field = self.force(field)?;
                    let shown = self.show(&field, ty)?;
                    let is_grouped = shown.starts_with('-') || has_fields(&field);
                    text += &if is_grouped { format!(" ({shown})") } else { format!(" {shown}") };
                }
                text
            }
            (Form::Fold(inner), _) if self.types.is_recursive_variant(atom.ty) => {
                let unfolding = self.types.unfold(atom.ty).expect("a recursive type");
                self.show(inner, unfolding)?
            }
            (Form::Fold(_), _) => "<fold>".to_owned(),
            (Form::Ref(..), _) => "<ref>".to_owned(),
            (_, TypeKind::Trait(..)) => "<trait>".to_owned(),
            _ => "<function>".to_owned(),
        })
    }
}

/// Whether the value is a variant with fields.
fn has_fields(value: &[Atom]) -> bool {
    match value {
        [Atom { form: Form::Tag(fields), .. }] => !fields.is_empty(),
        [Atom { form: Form::Left(inner) | Form::Right(inner), .. }] => has_fields(inner),
        [Atom { form: Form::Fold(inner), .. }] => has_fields(inner),
        _ => false,
    }
}

fn escape(character: char) -> String {
    match character {
        '"' | '\\' | '\n' | '\t' | '\r' => character.escape_default().to_string(),
        _ if character.is_control() => format!("\\u{{{:X}}}", u32::from(character)),
        _ => character.to_string(),
    }
}

fn double(value: f64) -> String {
    let size = value.abs();
    if value.is_nan() || value.is_infinite() {
        value.to_string().replace("inf", "Infinity")
    } else if size >= 1e21 {
        format!("{value:e}").replace('e', "e+")
    } else if size != 0.0 && size < 1e-6 {
        format!("{value:e}")
    } else if value.fract() == 0.0 {
        format!("{value}.0")
    } else {
        value.to_string()
    }
}
