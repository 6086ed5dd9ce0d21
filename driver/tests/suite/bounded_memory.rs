//! An endless loop that allocates, over a small live set, stays small.
#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::support::Sandbox;

/// Each turn makes a cyclic object and strings, and replaces the one object that stays alive. The
/// long lines get through the buffer of standard output.
const ENDLESS: &str = r#"
type Node = { id : Int; name : String; describe : () -> String };
node (n : Int) : Node = new trait [self : Node] => {
  id = n;
  name = "node " ++ toString n;
  describe (_ : ()) = self.name ++ " of " ++ toString self.id;
};
pad (n : Int) : String = if n == 0 then "." else let half = pad (n - 1) in half ++ half;
latest = ref (node 0);
turn (n : Int) : () =
  (if (!latest).describe () == "" then println "empty" else ()) >>
  latest := node n >>
  (if n % 100000 == 0 then println (pad 16) else ()) >>
  turn (n + 1);
turn 1
"#;

#[test]
fn an_endless_allocating_loop_stays_under_50_mb() {
    let sandbox = Sandbox::with(&[("endless.cp", ENDLESS)]);
    for profile in [&[][..], &["--release"]] {
        sandbox.cpc(&[&["build", "endless.cp"], profile].concat()).succeeds();
        let mut command = Command::new(sandbox.path("endless"));
        let mut program =
            command.env_remove("CP_GC_STRESS").stdout(Stdio::piped()).spawn().unwrap();
        // Two million objects, if kept, would be hundreds of megabytes.
        let mut lines = BufReader::new(program.stdout.take().unwrap()).lines();
        let read = lines.by_ref().take(20).count();
        let status = std::fs::read_to_string(format!("/proc/{}/status", program.id())).unwrap();
        program.kill().unwrap();
        program.wait().unwrap();
        assert_eq!(read, 20);
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
        let kilobytes: u64 = peak.trim_end_matches("kB").trim().parse().unwrap();
        assert!(kilobytes * 1024 < 50_000_000, "{kilobytes} kB with {profile:?}");
    }
}
