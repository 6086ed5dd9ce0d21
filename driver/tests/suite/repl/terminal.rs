//! Sessions on a pseudo-terminal, typed key by key.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::{AsRawFd, FromRawFd};
use std::os::unix::process::CommandExt;
use std::process::Child;
use std::ptr::null_mut;

use crate::support::Sandbox;

/// Reached only if the prompt hangs.
const PATIENCE_MILLISECONDS: i32 = 300_000;

struct Terminal {
    screen: File,
    child: Child,
    unread: String,
}

impl Terminal {
    fn start(sandbox: &Sandbox) -> Terminal {
        let (mut ours, mut theirs) = (0, 0);
        let mut size = libc::winsize { ws_row: 24, ws_col: 200, ws_xpixel: 0, ws_ypixel: 0 };
        // SAFETY: the pointers are to live values, and each descriptor gets one owner.
        let [screen, device] = unsafe {
            assert_eq!(
                libc::openpty(&mut ours, &mut theirs, null_mut(), null_mut(), &raw mut size),
                0
            );
            [ours, theirs].map(|descriptor| File::from_raw_fd(descriptor).try_clone().unwrap())
        };
        let mut command = sandbox.command(&["repl"]);
        command.env("TERM", "xterm").env("NO_COLOR", "1");
        command
            .stdin(device.try_clone().unwrap())
            .stdout(device.try_clone().unwrap())
            .stderr(device);
        // SAFETY: both calls are safe between fork and exec.
        unsafe {
            command.pre_exec(|| {
                libc::setsid();
                libc::ioctl(0, libc::TIOCSCTTY as _, 0);
                Ok(())
            })
        };
        let mut terminal =
            Terminal { screen, child: command.spawn().unwrap(), unread: String::new() };
        terminal.expect("cp> ");
        terminal
    }

    fn press(&mut self, keys: &str) -> &mut Terminal {
        self.screen.write_all(keys.as_bytes()).unwrap();
        self
    }

    #[track_caller]
    fn expect(&mut self, text: &str) -> &mut Terminal {
        while !self.unread.contains(text) {
            let mut ready =
                libc::pollfd { fd: self.screen.as_raw_fd(), events: libc::POLLIN, revents: 0 };
            // SAFETY: the pointer is to the one `pollfd` that the count promises.
            let is_ready = unsafe { libc::poll(&mut ready, 1, PATIENCE_MILLISECONDS) } > 0;
            let mut bytes = [0; 4096];
            let length = if is_ready { self.screen.read(&mut bytes).unwrap_or(0) } else { 0 };
            assert!(length > 0, "no {text:?} in {:?}", self.unread);
            self.unread += &String::from_utf8_lossy(&bytes[..length]);
        }
        self.unread = self.unread.split_once(text).unwrap().1.to_owned();
        self
    }

    /// Types an entry, and waits for its answer and the next prompt.
    #[track_caller]
    fn enter(&mut self, keys: &str, answer: &str) -> &mut Terminal {
        self.press(keys).press("\r").expect(answer).expect("cp> ")
    }

    fn leave(&mut self) {
        self.press("\x04");
        assert_eq!(self.child.wait().unwrap().code(), Some(0));
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

#[test]
fn entries_are_edited_completed_and_remembered() {
    let sandbox = Sandbox::with(&[("planets.cp", "earth = { radius = 6371 };")]);
    let mut terminal = Terminal::start(&sandbox);
    terminal.enter("import pla\t; doubled (n: Int) =\r  2 * n", "doubled : Int -> Int");
    terminal.enter("doub\t planets.e\t.r\t", "12742\r\n");
    terminal.enter("\x1b[A\x011 + ", "12743\r\n");
    terminal.press("an unwanted line\x03").expect("\n").expect("cp> ");
    terminal.enter(":ty\t printl\t", "String -> ()");
    terminal.enter("(1 +\r", "error[E");
    terminal.enter("40 + 2", "42\r\n").leave();
    Terminal::start(&sandbox).enter("\x1240 +", "42\r\n").leave();
}

#[test]
fn ctrl_c_stops_the_entry_and_keeps_the_session() {
    let sandbox = Sandbox::with(&[]);
    let mut terminal = Terminal::start(&sandbox);
    terminal.enter("r = ref 0; spin (n: Int) : Int = spin n", "spin : Int -> Int");
    terminal.press("r := 7 >> println (toString (6 * 7)) >> spin 0\r").expect("42\r\n");
    terminal.press("\x03").expect("interrupted").expect("cp> ");
    terminal.enter("!r * 111", "777\r\n").leave();
}

#[test]
fn entries_that_are_pasted_at_once_run_in_turn() {
    let sandbox = Sandbox::with(&[]);
    let mut terminal = Terminal::start(&sandbox);
    let pasted = "x = 20\rx * 101\r1 + true\r:type x\r\r\
        even (n: Int) : Bool = n == 0 || odd (n - 1);\r\
        odd (n: Int) : Bool = n != 0 && even (n - 1);\r\
        if even x then x * 202\relse 0";
    terminal.press(&format!("\x1b[200~{pasted}\x1b[201~\r"));
    terminal.expect("2020\r\n").expect("error[E0205]").expect("Int\r\n").expect("4040\r\n");
    // A terminal that does not mark a paste sends it as typed keys.
    terminal.expect("cp> ").press("x * 303\rx * 404\r").expect("6060\r\n").expect("8080\r\n");
    terminal.expect("cp> ").leave();
}

#[test]
fn arms_go_on_until_a_semicolon_or_an_empty_line() {
    let sandbox = Sandbox::with(&[]);
    let mut terminal = Terminal::start(&sandbox);
    terminal.enter("type Shape =\r| Dot\r| Line Int;", "");
    terminal.enter("match Line 21 with\r| Dot => 0\r| Line n => 101 * n\r", "2121\r\n").leave();
}
