//! The help, the manual pages and the completions.

mod support;

use support::Scratch;

/// The commands that the program's help lists, each with its own help.
fn commands(scratch: &Scratch) -> Vec<(String, String)> {
    let help = scratch.run(&["--help"]).exits(0).stdout;
    let lines = help.lines().skip_while(|&line| line != "Commands:").skip(1);
    let names = lines.map_while(|line| line.split_whitespace().next());
    let with_help = |name: &str| (name.into(), scratch.run(&[name, "--help"]).exits(0).stdout);
    let commands: Vec<_> = names.filter(|&name| name != "help").map(with_help).collect();
    assert!(commands.len() >= 13, "{help}");
    commands
}

/// The long flags that a help describes, each at the start of a line or after its short form.
fn flags(help: &str) -> Vec<&str> {
    let options = help.lines().map(str::trim_start).filter(|line| line.starts_with('-'));
    options.filter_map(|line| line.split_whitespace().find(|word| word.starts_with("--"))).collect()
}

#[test]
fn the_manual_page_and_the_completions_of_each_command_have_all_its_flags() {
    let scratch = Scratch::new();
    let completions = scratch.run(&["completions", "fish"]).exits(0).stdout;
    let overview = scratch.run(&["man"]).exits(0).stdout;
    for (command, help) in commands(&scratch) {
        assert!(overview.contains(&format!("maxcert\\-{command}(1)")), "{command}");
        // Flags are set in bold where the page describes them, and not in its examples.
        let page = scratch.run(&["man", &command]).exits(0).stdout;
        let own = format!("subcommand {command}\"");
        assert!(flags(&help).contains(&"--help"), "{help}");
        for flag in flags(&help) {
            assert!(
                page.contains(&format!("\\fB{}\\fR", flag.replace('-', "\\-"))),
                "{command} {flag}"
            );
            let completes =
                |line: &str| line.contains(&own) && line.contains(&format!("-l {} ", &flag[2..]));
            assert!(completions.lines().any(completes), "{command} {flag}");
        }
    }
    let unknown = scratch.run(&["man", "nothing"]).exits(2);
    assert!(unknown.stderr.contains("there is no command 'nothing'"), "{}", unknown.stderr);
}

#[test]
fn the_help_of_each_command_has_examples_that_the_program_accepts() {
    let scratch = Scratch::new();
    for (command, help) in commands(&scratch) {
        let (_, examples) = help.split_once("\nExample").unwrap_or_else(|| panic!("{help}"));
        let start = format!("maxcert {command} ");
        let calls: Vec<_> = examples.lines().filter_map(|line| line.split_once(&start)).collect();
        assert!(!calls.is_empty(), "{help}");
        for (_, rest) in calls {
            let call = rest.split(['|', '&', ')', '<', '>', '#']).next().unwrap();
            let words = [command.as_str()].into_iter().chain(call.split_whitespace());
            // The files are missing, but the parser comes first, and ends its errors with this.
            let run = scratch.run(&words.collect::<Vec<_>>());
            assert!(!run.stderr.contains("try '--help'"), "{start}{rest}\n{}", run.stderr);
        }
    }
    assert!(scratch.run(&["build", "f", "--rules", "none"]).stderr.contains("try '--help'"));
}

#[test]
fn the_program_carries_the_notices_of_its_c_libraries() {
    let notices = Scratch::new().run(&["licences"]).exits(0).stdout;
    for name in ["CaDiCaL", "Zstandard", "liblzma", "varisat", "rustsat"] {
        assert!(notices.lines().any(|line| line.starts_with(name)), "{name}");
    }
}
