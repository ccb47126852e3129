//! Runs `maxcert check` and the verified checker on the same files.

use std::{
    env, fs,
    path::PathBuf,
    process::{Command, Output},
};

use tempfile::TempDir;

/// What both checkers have to agree on. Each words a cause in its own way.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The whole of standard output, and the exit code.
    Verified(String, i32),
    Rejected {
        line: u64,
    },
    BadFormula {
        line: u64,
    },
    /// `maxcert check` met its limit of 128 bits, and the verified checker got at least as far.
    TooLarge,
}

impl Ending {
    pub fn of(output: &Output) -> Self {
        let [out, error] =
            [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
        let line = |text: &str, start: &str| {
            let fault = text.lines().last().filter(|last| last.starts_with(start));
            let number = fault.and_then(|fault| fault.split(": line ").nth(1)?.split_once(": "));
            number.unwrap_or_else(|| panic!("no line and cause in {output:?}")).0.parse().unwrap()
        };
        match output.status.code() {
            Some(code @ (0 | 3)) => Self::Verified(out.into(), code),
            Some(1) => Self::Rejected { line: line(&out, "s REJECTED ") },
            Some(2) if out.is_empty() => Self::BadFormula { line: line(&error, "error: ") },
            _ => panic!("{output:?}"),
        }
    }
}

pub struct Pair(TempDir);

fn program(variable: &str) -> PathBuf {
    env::var_os(variable)
        .unwrap_or_else(|| panic!("{variable} must name the program; see .ci/verified"))
        .into()
}

impl Pair {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// Writes `f.wcnf` and `f.cert`.
    pub fn write(&self, formula: impl AsRef<[u8]>, certificate: impl AsRef<[u8]>) {
        fs::write(self.0.path().join("f.wcnf"), formula).unwrap();
        fs::write(self.0.path().join("f.cert"), certificate).unwrap();
    }

    pub fn verified(&self, arguments: &[&str]) -> Output {
        self.run(Command::new(program("MAXCERT_VERIFIED")).args(arguments))
    }

    /// Runs a line of the shell, in which `"$MAXCERT_VERIFIED"` is the program.
    pub fn shell(&self, line: &str) -> Output {
        self.run(Command::new("sh").args(["-c", line]))
    }

    fn run(&self, command: &mut Command) -> Output {
        command.current_dir(self.0.path()).output().unwrap()
    }

    /// Fails unless both checkers end alike.
    pub fn agree(&self, formula: &str, certificate: &str) -> Ending {
        self.agree_with(&[], formula, certificate)
    }

    pub fn agree_with(&self, flags: &[&str], formula: &str, certificate: &str) -> Ending {
        self.write(formula, certificate);
        let arguments = [flags, &["f.wcnf", "f.cert"]].concat();
        let rust = self.run(Command::new(program("MAXCERT")).arg("check").args(&arguments));
        let verified = self.verified(&arguments);
        let is_too_large =
            String::from_utf8_lossy(&rust.stdout).contains("a signed integer of 128 bits");
        match (Ending::of(&rust), Ending::of(&verified)) {
            (one, other) if one == other => one,
            (_, Ending::Verified(..)) if is_too_large => Ending::TooLarge,
            (Ending::Rejected { line }, Ending::Rejected { line: later })
                if is_too_large && line < later =>
            {
                Ending::TooLarge
            }
            _ => panic!("{formula:.5000}\n{certificate:.5000}\n{rust:?}\n{verified:?}"),
        }
    }
}
