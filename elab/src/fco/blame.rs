//! Tells the standard library's code from the program's own, since a failure inside the library is
//! reported at the program's call of it.

use std::sync::Arc;

use super::{Expr, Lambda, Site};

impl Site {
    pub fn is_in_library(self) -> bool {
        self.file.as_str().starts_with("std/src/")
    }
}

impl Lambda {
    /// The code to inline at `call`, if this is a function of the library and the call is not: all
    /// of it is then at that call.
    pub(crate) fn blamed_on(&self, call: Site) -> Option<Lambda> {
        if !self.origin.site.is_in_library() || call.is_in_library() {
            return None;
        }
        let mut copy = self.clone();
        copy.origin.site = call;
        copy.body.walk_mut(&mut |_, expr| {
            let site = match expr {
                Expr::Delay(thunk) => &mut Arc::make_mut(thunk).origin.site,
                Expr::Lambda(lambda) => &mut Arc::make_mut(lambda).origin.site,
                Expr::Coerce(_, _, origin) => &mut origin.site,
                Expr::Apply(.., site) | Expr::Primitive(.., site) | Expr::Undefined(_, site) => {
                    site
                }
                _ => return,
            };
            if site.is_in_library() {
                *site = call;
            }
        });
        Some(copy)
    }
}
