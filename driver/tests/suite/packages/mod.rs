//! Manifests, dependencies, the lock file, archives and `cpc new`.

mod archives;
mod commands;
mod explained;
mod git;
mod graph;
mod manifests;
mod new;
mod released;

use crate::support::Sandbox;

fn manifest(name: &str, version: &str, dependencies: &str) -> String {
    format!(
        "[package]\nname = \"{name}\"\nversion = \"{version}\"\n\n[dependencies]\n{dependencies}\n"
    )
}

impl Sandbox {
    /// Writes a library of version 1.0.0, whose main module is `text`, in the folder of its name.
    fn library(&self, name: &str, dependencies: &str, text: &str) {
        self.write(&format!("{name}/cp.toml"), manifest(name, "1.0.0", dependencies));
        self.write(&format!("{name}/src/{}.cp", name.replace('-', "_")), text);
    }

    /// Writes the package `app`. Its first dependency is on line 6 of its manifest.
    fn app(&self, dependencies: &str, main: &str) {
        self.write("app/cp.toml", manifest("app", "0.1.0", dependencies));
        self.write("app/src/main.cp", main);
    }

    /// As [`Sandbox::cpc_alone`], in the folder of `app`.
    fn in_app(&self, arguments: &[&str]) -> crate::support::Outcome {
        let mut command = self.command(arguments);
        crate::support::run(
            command.env("CPC_CACHE_DIR", self.path("cache")).current_dir(self.path("app")),
        )
    }

    /// Runs `cpc` with a user cache of its own, which starts with nothing fetched.
    fn cpc_alone(&self, arguments: &[&str]) -> crate::support::Outcome {
        crate::support::run(self.command(arguments).env("CPC_CACHE_DIR", self.path("cache")))
    }
}
