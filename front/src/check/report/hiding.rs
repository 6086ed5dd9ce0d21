//! Top-level names that hide a field of `self`. That is legal, but it is the likely cause of an
//! error at such a name.

use super::Reporter;
use crate::Span;
use crate::check::Checker;
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::Ident;
use crate::types::Type;

/// A use of a top-level or imported name, where an enclosing self has that field at another type.
pub struct HidingName {
    name: Ident,
    field: Type,
    /// The name of that self, which is empty if it is not written.
    this: Span,
}

impl Checker<'_> {
    pub fn note_if_hiding(&mut self, name: Ident, ty: Type) {
        for at in (0..self.selves.len()).rev() {
            let this = &self.selves[at];
            let (local, binder, has_name) = (this.local, this.binder, this.answers_to_self);
            if let Some(field) = self.projected_type(self.local_type(local), name.name) {
                if field != ty && has_name {
                    self.hiding.push(HidingName { name, field, this: binder });
                }
                return;
            }
        }
    }
}

impl Reporter<'_> {
    /// Each error is told of the first such name with which one of its labels starts or ends.
    pub(super) fn note_hiding_names(&self, diagnostics: &mut [Diagnostic], hiding: &[HidingName]) {
        for error in diagnostics.iter_mut().filter(|diagnostic| diagnostic.is_error()) {
            let is_about = |hiding: &&HidingName| {
                let own = hiding.name.span;
                error.labels.iter().any(|it| it.span.start == own.start || it.span.end == own.end)
            };
            let Some(&HidingName { name, field, this }) = hiding.iter().find(is_about) else {
                continue;
            };
            let this = Some(self.source(this)).filter(|it| !it.is_empty()).unwrap_or("self");
            let (label, field) = (name.name, self.show(field));
            error.notes.push(format!(
                "`{label}` is the top-level one here, which hides the field of `{this}`, of type {field}"
            ));
            error.hints = vec![format!("write `{this}.{label}` for the field")];
            error.fixes.clear();
        }
    }
}
