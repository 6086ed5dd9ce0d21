//! Prints the steps at which the collector may run, with the saving of roots around them.

use super::frame::variable;
use super::function::FunctionPrinter;
use super::overflow::Tested;
use crate::ir::{Evaluated, Form, Header, Local, Object, Operand};

/// The most roots that are saved and restored around a collection or a thunk that is seldom run.
/// More than these are moved to the shadow stack for good, which keeps the code linear.
pub const MOST_SAVED_ASIDE: usize = 6;

impl FunctionPrinter<'_, '_> {
    /// Frees the words of the roots that a call is the last to use, keeping them as its arguments.
    pub fn release(&mut self, dead: &[Local]) {
        let restores: Vec<String> =
            dead.iter().filter_map(|&local| self.frame.restore(local)).collect();
        self.lines(&restores);
        self.forget(dead);
    }

    pub fn seal(&mut self) -> String {
        assert!(self.function.reach.collects, "its callers have saved no roots");
        let mut statements = Vec::new();
        let sp = self.frame.seal(&mut statements);
        self.lines(&statements);
        sp
    }

    pub fn save_all(&mut self, locals: Vec<Local>) {
        let saves: Vec<String> = locals.into_iter().map(|local| self.frame.save(local)).collect();
        self.lines(&saves);
    }

    /// Statements that seldom run and may collect, which leave every root where it was.
    pub fn aside(&mut self, action: impl FnOnce(&str) -> String) -> String {
        assert!(self.function.reach.collects, "its callers have saved no roots");
        if self.frame.unsaved().len() > MOST_SAVED_ASIDE {
            self.save_all(self.frame.unsaved());
        }
        let (mut frame, mut statements) = (self.frame.clone(), Vec::new());
        let sp = frame.seal(&mut statements);
        statements.push(action(&sp));
        statements
            .extend(self.frame.unsaved().into_iter().filter_map(|local| frame.restore(local)));
        self.frame.disturb();
        statements.join(" ")
    }

    /// `condition` is empty, or a test and `&&`.
    pub fn make_room(&mut self, condition: &str, words: usize) {
        if condition.is_empty() {
            self.frame.tested = Tested::JustNow;
        }
        if self.function.form == Form::Compact {
            let sp = self.seal();
            return self.line(&format!("cp_take({sp}, {words});"));
        }
        let collect = self.aside(|sp| format!("cp_collect({sp}, {words});"));
        self.line(&format!("if ({condition}cp_heap_is_short({words})) {{ {collect} }}"));
    }

    pub fn force(&mut self, target: Local, operand: Operand, evaluated: Evaluated, dead: &[Local]) {
        let (result, lazy) = (variable(target), self.operand(operand));
        let is_thunk = match evaluated {
            Evaluated::Scalar => format!("CP_UNLIKELY({result} & 1)"),
            Evaluated::Double => format!("CP_IS_THUNK_OF_DOUBLE({result})"),
            Evaluated::Data => format!("CP_UNLIKELY({result} & 2)"),
            Evaluated::Object => format!("{result} & 2"),
            Evaluated::Either => format!("CP_IS_THUNK({result})"),
        };
        let peek = format!("if (CP_IS_EVALUATED({result})) {result} = CP_THUNK_SLOT({result}, 0);");
        if self.attempt.is_some() {
            let give_up = self.fail(String::new());
            return self.line(&match self.function.form {
                Form::Quick => {
                    format!("{result} = {lazy}; if ({is_thunk}) {{ {peek} else {give_up} }}")
                }
                _ => format!("{result} = cp_peek({lazy}); if ({is_thunk}) {give_up}"),
            });
        }
        if self.function.form == Form::Compact {
            self.release(dead);
            let (lazy, sp) = (self.operand(operand), self.seal());
            return self.line(&format!("{result} = cp_evaluate({sp}, {lazy});"));
        }
        self.forget(dead);
        self.line(&format!("{result} = {lazy};"));
        // The collector bypasses every evaluated thunk but a static one.
        let peeks = self.peeks_in_line || matches!(operand, Operand::Static(_));
        let run = if peeks && !self.printer.traces() { "cp_enter" } else { "cp_evaluate" };
        let run = self.aside(|sp| format!("{result} = {run}({sp}, {result});"));
        self.line(&if peeks {
            format!("if ({is_thunk}) {{ {peek} else {{ {run} }} }}")
        } else {
            format!("if ({is_thunk}) {{ {run} }}")
        });
    }

    pub fn box_double(&mut self, target: Local, number: Operand) {
        let (result, number) = (variable(target), self.operand(number));
        let boxing = |sp: &str| format!("{result} = cp_box_double({sp}, {number});");
        let line = if self.function.form == Form::Compact {
            boxing(&self.seal())
        } else {
            let boxing = self.aside(boxing);
            format!(
                "{result} = cp_pack_double({number}); if (!CP_IS_PACKED({result})) {{ {boxing} }}"
            )
        };
        self.line(&line);
    }

    pub fn allocate(&mut self, objects: &[(Local, Object)]) {
        let words: usize = objects.iter().map(|(_, object)| object.slots.len() + 1).sum();
        let take = if self.function.form == Form::Compact {
            format!("cp_take({}, {words})", self.seal())
        } else {
            self.make_room("", words);
            format!("CP_TAKE({words})")
        };
        let (mut statements, mut offset) = (vec![format!("new = {take};")], 0);
        for (local, object) in objects {
            let tag =
                if matches!(object.header, Header::Thunk(_)) { "CP_THUNK" } else { "CP_OBJECT" };
            statements.push(format!("{} = {tag}(new + {offset});", variable(*local)));
            offset += object.slots.len() + 1;
            self.defined(*local);
        }
        let mut contents = Vec::new();
        for (_, object) in objects {
            contents.push(self.printer.header(object));
            contents.extend(object.slots.iter().map(|&slot| self.operand(slot)));
        }
        statements
            .extend(contents.iter().zip(0..).map(|(word, at)| format!("new[{at}] = {word};")));
        self.lines(&statements);
    }
}
