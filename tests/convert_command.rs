//! `maxcert convert`, and what the other commands say of the forms it reads. `/` stands for a line break.

mod support;

use serde_json::Value;
use support::{Scratch, words};

/// The file, its name in a message, its own optimum, and a named solution.
const PROBLEMS: [(&str, &str, &str, Option<&str>); 10] = [
    ("0.25 -1 0/1.5 -2 0/h 1 2 0", "decimal or negative weights", "0.25", None),
    ("h 1 2 0/-2 -1 0/3 -2 0", "decimal or negative weights", "-2", None),
    ("p wcnf 1 2 2.5/2.5 1 0/1.25 -1 0", "decimal or negative weights", "1.25", None),
    ("1 1 0/2 2 0/3 3 0/h 1 2 3 <= 1", "cardinality constraints", "3", None),
    ("p wcnf+ 3 4 7/1 1 0/2 2 0/3 3 0/7 1 2 3 <= 1", "cardinality constraints", "3", None),
    (
        "* note/min: +2 x1 +3 x2 +4 x3 ;/+3 x1 +4 x2 +5 x3 >= 7 ;/+1 x1 +1 ~x3 = 1 ;",
        "OPB or WBO",
        "6",
        Some("x1 -x2 x3"),
    ),
    ("soft: 9 ;/[2] +1 a >= 1 ;/[3] +1 b >= 1 ;/+1 a +1 b <= 1 ;", "OPB or WBO", "2", Some("-a b")),
    ("p gcnf 2 4 2/{0} 1 2 0/{1} -1 0/{1} -2 0/{2} -2 0", "group CNF", "1", None),
    (
        "hard: rain ∨ sun/2: ¬rain/3: ¬sun/2: ¬rain ∨ sun",
        "the blackboard form",
        "3",
        Some("-rain sun"),
    ),
    ("x1 | x2/~x1/-x2", "the blackboard form", "1", None),
];

#[test]
fn results_come_back_in_the_inputs_units_and_names() {
    for (text, _, optimum, assignment) in PROBLEMS {
        let scratch = Scratch::new();
        scratch.write("problem", text.replace('/', "\n"));
        scratch.run(&words("convert problem -o f.wcnf")).exits(0);
        for command in ["build f.wcnf -o f.cert --check", "solve f.wcnf --search bnb --no-proof"] {
            let run = scratch.run(&words(&format!("{command} --stats s.json"))).exits(0);
            assert_eq!(
                run.stdout.lines().next(),
                Some(&*format!("c objective {optimum}")),
                "{text}"
            );
            assert!(
                assignment
                    .is_none_or(|names| run.stdout.contains(&format!("c assignment {names}\n")))
            );
            assert_eq!(
                serde_json::from_str::<Value>(&scratch.read("s.json")).unwrap()["objective"],
                optimum
            );
        }
    }
}

#[test]
fn other_commands_name_the_form_and_convert() {
    for (text, form, ..) in PROBLEMS {
        let scratch = Scratch::new();
        scratch.write("problem", text.replace('/', "\n"));
        for command in ["build problem", "check problem -", "simplify problem", "enumerate problem"]
        {
            let error = scratch.run(&words(command)).exits(2).stderr;
            assert!(error.starts_with("error: problem: line "), "{error}");
            assert!(error.contains(&format!("{form}, which `maxcert convert`")), "{error}");
        }
    }
}

#[test]
fn the_variables_of_an_encoding_do_not_multiply_solutions() {
    let scratch = Scratch::new();
    let wcnf = scratch.pipe(&words("convert -"), "h 1 2 3 4 5 6 7 <= 2").exits(0).stdout;
    let run = scratch.pipe(&words("enumerate - --count --project declared"), &wcnf).exits(0);
    assert_eq!(run.stdout, "29\n");
}

#[test]
fn a_failed_conversion_names_its_file_and_leaves_nothing() {
    let scratch = Scratch::new();
    scratch.write("p.opb", "min: +1 x1 ;\n+1 x1 x2 >= 1 ;\n");
    let run = scratch.run(&words("convert p.opb -o f.wcnf")).exits(2);
    assert!(
        run.stderr.starts_with("error: p.opb: line 2: a product")
            && !scratch.path("f.wcnf").exists()
    );
    assert!(scratch.run(&words("convert p.opb -o p.opb")).exits(2).stderr.contains("is an input"));
    assert!(
        scratch
            .run(&words("convert p.opb --from gcnf"))
            .exits(2)
            .stderr
            .contains("line 1: expected `{`")
    );
}

/// Never regenerate the sample.
#[test]
fn the_frozen_converted_file_keeps_its_meaning() {
    let run = Scratch::new()
        .pipe(&words("solve - --search core --no-proof"), include_str!("frozen/converted.wcnf"));
    assert!(run.exits(0).stdout.starts_with("c objective 4.5\nc assignment -tent stove rope\n"));
}
