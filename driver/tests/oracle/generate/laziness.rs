//! Failures, and places for them that evaluation by need never reaches.

use cpc_front::types::Type;

use super::{Generator, Mode};

impl Generator<'_> {
    /// An expression of the type that has no value.
    pub fn failure(&mut self, ty: Type) -> String {
        let failure = match self.below(5) {
            0 | 1 if ty == Type::INT => {
                let operation = self.pick(&["/ 0", "% 0", "* 0 + 4611686018427387903 * 4"]);
                return format!("({} {operation})", self.expr(ty, 0));
            }
            0 => format!("[{}] !! 1", self.expr(ty, 0)),
            1 => format!("fix loop : {}. loop", self.show_atom(ty)),
            2 => format!("letrec spin (k: Int) : {} = spin (k + 1) in spin 0", self.show_atom(ty)),
            _ => "undefined".to_owned(),
        };
        self.annotated(&format!("({failure})"), ty)
    }

    /// Puts a failure where evaluation by need never goes, but an eager optimiser might.
    pub fn dead_failure(&mut self, ty: Type, size: usize) -> Option<String> {
        if self.mode != Mode::Pure {
            return None;
        }
        let (name, other) = (self.name("z"), self.base_type());
        let (dead, same) = (self.failure(other), self.failure(ty));
        let (live, shown) = (self.expr(ty, size), self.show(other));
        let never = format!("{} > 6", self.small(0));
        Some(match self.below(8) {
            0 => format!("(let {name} = {same} in if {never} then {name} else {live})"),
            1 => format!("((\\({name}: {shown}) -> {live}) {dead})"),
            2 => format!("{{ a = {dead}; b = {live} }}.b"),
            3 => format!("([{live}; {same}] !! (if {never} then 1 else 0))"),
            4 => format!("(if {never} && {dead} == {dead} then {same} else {live})"),
            5 => {
                format!("({{ b = {live}; a = {dead} }} : {{ a: {shown}; b: {} }}).b", self.show(ty))
            }
            6 => {
                let turns = self.small(0);
                let (go, ty) = (self.name("go"), self.show_atom(ty));
                format!(
                    "(letrec {go} (k: Int) ({name}: {ty}) : {ty} = if k > 6 then {name} else \
                     if k <= 0 then {live} else {go} (k - 1) {name} in {go} {turns} {same})"
                )
            }
            _ => {
                let (divisor, quotient) = (self.name("d"), self.name("q"));
                let value = format!("{} % 2", self.expr(Type::INT, 0));
                let other = self.body(&[(&quotient, Type::INT)], ty, 1);
                format!(
                    "(let {divisor} = {value} in let {quotient} = 100 / {divisor} in \
                     if {divisor} == 0 then {live} else {other})"
                )
            }
        })
    }

    /// A loop whose accumulator has no value on some turn, and is then started afresh or not used.
    pub fn doomed_accumulator(&mut self, ty: Type, size: usize) -> Option<String> {
        if self.mode != Mode::Pure {
            return None;
        }
        let [go, k, total, result] = ["go", "k", "total", "y"].map(|stem| self.name(stem));
        let bad_turn = 2 + self.below(4);
        let step = match self.below(6) {
            0 => format!("{total} + 100 / ({k} - {bad_turn})"),
            1 => format!("{total} * 2147483648 + {k}"),
            2 => format!("{total} + [1; 2] !! ({k} - 1)"),
            3 => format!("{k} % ({total} - {total})"),
            _ => {
                let failure = self.failure(Type::INT);
                let good = self.with(&[(&k, Type::INT)], |g| g.expr(Type::INT, 1));
                format!("if {k} == {bad_turn} then {failure} else {total} + {good}")
            }
        };
        let (turns, start) = (format!("({} + 9)", self.small(0)), self.expr(Type::INT, 0));
        let (done, next) = match self.below(3) {
            0 => (total.clone(), format!("{go} ({k} - 1) (if {k} == 1 then 5 else {step})")),
            1 => (total.clone(), format!("if {k} == 1 then {go} 0 6 else {go} ({k} - 1) ({step})")),
            _ => {
                let done = format!("(if {} > 6 then {total} else 7)", self.small(0));
                (done, format!("{go} ({k} - 1) ({step})"))
            }
        };
        let body = self.body(&[(&result, Type::INT)], ty, size / 2);
        Some(format!(
            "(letrec {go} ({k}: Int) ({total}: Int) : Int = if {k} <= 0 then {done} else {next} in \
             let {result} = {go} {turns} {start} in {body})"
        ))
    }
}
