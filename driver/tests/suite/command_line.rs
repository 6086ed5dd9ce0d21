//! Flags, exit statuses and one-line errors.

use crate::support::Sandbox;

#[test]
fn a_wrong_call_exits_with_2() {
    let sandbox = Sandbox::with(&[]);
    sandbox.cpc(&["bulid"]).exits_with(2);
    sandbox.cpc(&["check", "-j", "0"]).exits_with(2);
    sandbox.cpc(&["check", "-q", "-v"]).exits_with(2);
}
