//! The interactive prompt.
//!
//! Each entry is checked as a small module that imports the earlier ones, compiled to a shared
//! library, and loaded into one long-lived host process, so values last and nothing runs twice.

mod complete;
mod entry;
mod host;
mod piped;
mod query;
mod scope;
mod session;
mod terminal;
mod units;

use std::cell::RefCell;
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use entry::{COMMANDS, Command};
use host::Stop;
use piped::Piped;
use query::LONGEST_TYPE;
use session::{Entry, Session};
use terminal::Terminal;

use crate::error::{Error, Result};
use crate::project::Project;
use crate::report::{Console, Verbosity, shown_path};

/// Reads entries to the end of the input, after loading `file`. Their imports start in `folder`.
pub fn run(
    project: Project,
    folder: &Path,
    file: Option<PathBuf>,
    jobs: usize,
    console: &Console,
) -> Result<ExitCode> {
    let is_terminal = io::stdin().is_terminal();
    let session = &RefCell::new(Session::new(project, folder, jobs, is_terminal, console));
    let mut prompt = Prompt {
        session,
        console,
        terminal: is_terminal.then(|| Terminal::new(session)).transpose()?,
        unloaded: None,
    };
    host::catch_interrupts()
        .map_err(|error| Error::failed(format!("cannot catch Ctrl-C: {error}"), ""))?;
    if is_terminal && console.style().verbosity > Verbosity::Quiet {
        eprintln!("cpc {}. Enter CP, or `:help`. Ctrl-D leaves.", env!("CARGO_PKG_VERSION"));
    }
    let mut piped = Piped::new();
    let mut outcome = file.map_or(Ok(ControlFlow::Continue(())), |file| prompt.load(&file));
    loop {
        match outcome {
            Ok(ControlFlow::Continue(())) => {}
            Ok(ControlFlow::Break(())) => return Ok(ExitCode::SUCCESS),
            Err(Stop::Error(error)) => console.error(&error),
            Err(Stop::Ended(status)) if status.signal() == Some(libc::SIGPIPE) => {
                return Ok(ExitCode::SUCCESS);
            }
            Err(Stop::Ended(status)) => {
                session.borrow_mut().reset();
                let cause = format!("the program ended ({status}), and its definitions with it");
                console.error(&Error::failed(cause, "the prompt starts afresh"));
            }
        }
        if host::is_interrupted() {
            prompt.terminal.iter_mut().for_each(Terminal::forget_pending);
        }
        let text = match &mut prompt.terminal {
            Some(terminal) => terminal.next_entry(),
            None => piped.next_entry(),
        };
        let Some(text) = text else { return Ok(ExitCode::SUCCESS) };
        host::take_interrupt();
        outcome = text.map_err(Stop::from).and_then(|text| prompt.answer(text.trim_end()));
    }
}

struct Prompt<'s, 'a> {
    session: &'s RefCell<Session<'a>>,
    console: &'a Console,
    terminal: Option<Terminal<'s, 'a>>,
    /// A file that failed to load, which `:reload` tries again.
    unloaded: Option<PathBuf>,
}

/// It breaks to leave the prompt.
type Outcome = Result<ControlFlow<()>, Stop>;

impl Prompt<'_, '_> {
    fn answer(&mut self, text: &str) -> Outcome {
        let Some((name, rest)) = entry::split_command(text) else { return self.evaluate(text) };
        let command = match entry::commands_starting(name)[..] {
            [(_, command)] => command,
            ref others => {
                let cure = match others {
                    [(one, _), (other, _)] => format!("write `:{one}` or `:{other}`"),
                    _ => "`:help` lists them".to_owned(),
                };
                return Err(Error::failed(format!("`:{name}` is not a command"), cure).into());
            }
        };
        match command {
            Command::Type => {
                let mut session = self.session.borrow_mut();
                let file = session.next_file(text);
                show(&query::type_of(&mut session, &file, &rest)?)
            }
            Command::Relate(relation) => {
                let mut session = self.session.borrow_mut();
                let file = session.next_file(text);
                show(&query::relate(&mut session, relation, &file, rest.trim_end_matches(';'))?)
            }
            Command::Load => self.load(&file_named(rest.trim())?),
            Command::Reload => self.reload(),
            Command::Help => show(&help()),
            Command::Quit => Ok(ControlFlow::Break(())),
        }
    }

    fn evaluate(&mut self, text: &str) -> Outcome {
        let (text, parsed) = entry::parse(text);
        if parsed.errors.is_empty() && parsed.module == Default::default() {
            return Ok(ControlFlow::Continue(()));
        }
        let mut session = self.session.borrow_mut();
        let file = session.next_file(&text);
        if !parsed.errors.is_empty() {
            return Err(query::located(&file, parsed.errors).into());
        }
        let (entry, warnings) = session.check(&file, parsed.module)?;
        warnings.iter().for_each(|warning| self.console.diagnostic(warning));
        let types = types_in(&entry);
        let outcome = session.run(entry);
        self.terminal.iter_mut().for_each(Terminal::keep_last_line);
        outcome?;
        // From a pipe only the values are printed, as a program prints them.
        match self.terminal.is_some() && !types.is_empty() {
            true if self.console.style().colour => show(&format!("\x1b[2m{types}\x1b[0m")),
            true => show(&types),
            false => Ok(ControlFlow::Continue(())),
        }
    }

    fn load(&mut self, path: &Path) -> Outcome {
        self.unloaded = Some(path.to_owned());
        let outcome = self.session.borrow_mut().load(path.to_owned());
        self.terminal.iter_mut().for_each(Terminal::keep_last_line);
        outcome?;
        self.unloaded = None;
        self.console.status("Loaded", &shown_path(path));
        Ok(ControlFlow::Continue(()))
    }

    fn reload(&mut self) -> Outcome {
        let renewed = self.session.borrow_mut().reload();
        self.terminal.iter_mut().for_each(Terminal::keep_last_line);
        let renewed = renewed?;
        renewed.iter().for_each(|path| self.console.status("Reloaded", path));
        match self.unloaded.clone() {
            Some(path) => return self.load(&path),
            None if renewed.is_empty() => self.console.status("Reloaded", "nothing has changed"),
            None => {}
        }
        Ok(ControlFlow::Continue(()))
    }
}

/// With standard output closed there is nobody left to answer.
fn show(text: &str) -> Outcome {
    Ok(if writeln!(crate::streams::stdout(), "{text}").is_ok() {
        ControlFlow::Continue(())
    } else {
        ControlFlow::Break(())
    })
}

/// A line for each definition, and one for the expression unless it prints nothing.
fn types_in(Entry { core, .. }: &Entry) -> String {
    let show = |ty| core.types.display_within(ty, LONGEST_TYPE);
    let definitions =
        core.definitions.iter().map(|it| format!("{} : {}", it.name, show(it.value.ty)));
    let main = core.main.iter().filter(|main| main.ty != cpc_front::types::Type::UNIT);
    definitions
        .chain(main.map(|main| format!(": {}", show(main.ty))))
        .collect::<Vec<_>>()
        .join("\n")
}

/// The name may be in quotes, have its spaces escaped as completion leaves them, or lack `.cp`.
fn file_named(written: &str) -> Result<PathBuf> {
    if written.is_empty() {
        return Err(Error::failed("`:load` needs a file", "try `:load shapes.cp`"));
    }
    let bare = written.trim_matches(['"', '\'']);
    let in_home = bare.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    let unescaped = rustyline::completion::unescape(bare, Some('\\')).into_owned();
    let spellings = [written.into(), bare.into(), unescaped.into(), format!("{bare}.cp").into()];
    let found = spellings.into_iter().chain(in_home).find(|path: &PathBuf| path.is_file());
    let path = found.unwrap_or_else(|| bare.into());
    if path.is_dir() {
        return Err(Error::failed(format!("`{bare}` is a folder"), "name a .cp file"));
    }
    path.canonicalize().map_err(Error::io("read", &path))
}

fn help() -> String {
    let commands = COMMANDS.iter().map(|(name, _, arguments, purpose)| {
        format!("  {:<15} {purpose}\n", format!(":{name} {arguments}"))
    });
    format!(
        "Enter an expression, a definition or an import; the last `;` may be left out.\n\
         An unfinished entry goes on over further lines. Tab completes, and Ctrl-C stops\n\
         what is running.\n\n{}",
        commands.collect::<String>().trim_end()
    )
}
