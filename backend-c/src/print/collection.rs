//! Prints the steps at which the collector may run, with the saving of roots around them.

use super::frame::variable;
use super::function::FunctionPrinter;
use super::template::{marked, site_literal};
use crate::ir::{Evaluated, Header, Local, Object, Operand};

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
        if self.is_brief() {
            let sp = self.seal();
            return self.line(&format!("cp_take({sp}, {words});"));
        }
        let collect = self.aside(|sp| format!("cp_collect({sp}, {words});"));
        self.line(&format!("if ({condition}cp_heap_is_short({words})) {{ {collect} }}"));
    }

    pub fn force(&mut self, target: Local, operand: Operand, evaluated: Evaluated, dead: &[Local]) {
        let (result, lazy) = (variable(target), self.operand(operand));
        let is_thunk = match evaluated {
            Evaluated::Scalar => format!("CP_UNLIKELY(CP_IS_POINTER({result}))"),
            Evaluated::Object => format!("{result} & 2"),
            Evaluated::Either => format!("CP_IS_THUNK({result})"),
        };
        let peek = format!("if (CP_IS_EVALUATED({result})) {result} = CP_THUNK_SLOT({result}, 0);");
        if self.attempt.is_some() {
            let give_up = self.fail(String::new());
            return self
                .line(&format!("{result} = {lazy}; if ({is_thunk}) {{ {peek} else {give_up} }}"));
        }
        if self.is_brief() {
            self.release(dead);
            let (lazy, sp) = (self.operand(operand), self.seal());
            return self.line(&format!("{result} = cp_force({sp}, {lazy});"));
        }
        self.line(&format!("{result} = {lazy};"));
        self.forget(dead);
        // A chain of thunks may be long, and makes no call that would check the stack.
        let is_link = self.function.is_thunk() && !self.frame.is_checked;
        let check = if is_link {
            format!("CP_CHECK_STACK({}); ", site_literal(self.function.site))
        } else {
            String::new()
        };
        let run = self.aside(|sp| format!("{check}{result} = CP_ENTER({sp}, {result});"));
        self.line(&format!("if ({is_thunk}) {{ {peek} else {{ {run} }} }}"));
    }

    pub fn allocate(&mut self, objects: &[(Local, Object)]) {
        let words: usize = objects.iter().map(|(_, object)| object.slots.len() + 1).sum();
        let take = if self.is_brief() {
            format!("cp_take({}, {words})", self.seal())
        } else {
            self.make_room("", words);
            format!("CP_TAKE({words})")
        };
        self.nested("", |this| {
            this.line(&format!("register cp_value *new = {take};"));
            let (mut offset, mut statements) = (0, Vec::new());
            for (local, object) in objects {
                let tag = if matches!(object.header, Header::Thunk(_)) {
                    "CP_THUNK"
                } else {
                    "CP_OBJECT"
                };
                statements.push(format!("{} = {tag}(new + {offset});", variable(*local)));
                offset += object.slots.len() + 1;
                this.defined(*local);
            }
            this.lines(&statements);
            offset = 0;
            for (_, object) in objects {
                let mut contents = vec![marked(&this.printer.header(object))];
                contents.extend(object.slots.iter().map(|&slot| this.word(slot)));
                let stores: Vec<String> = contents
                    .iter()
                    .zip(offset..)
                    .map(|(word, at)| format!("new[{at}] = {word};"))
                    .collect();
                this.lines(&stores);
                offset += contents.len();
            }
        });
    }
}
