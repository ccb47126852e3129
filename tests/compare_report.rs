//! The figures of `maxcert compare`, from journals whose numbers are made up.

#![cfg(unix)]

mod support;

use std::fs;

use serde_json::{Value, json};
use support::{Run, Scratch, comparing::*};

/// With no `cost` in seconds and in kB, the search was stopped.
fn row(instance: &str, format: &str, cost: Option<u32>) -> Value {
    let usage = |seconds: u32| json!({ "wall_seconds": seconds, "cpu_seconds": seconds, "peak_bytes": 1000 });
    let bounds = json!({ "lower": if cost.is_some() { "5" } else { "0" }, "upper": "5" });
    json!({
        "instance": instance, "crc32": 0, "format": format, "result": if cost.is_some() { "optimum" } else { "bounds" },
        "bounds": bounds, "steps": 1, "bytes": cost.unwrap_or(9999) * 1000, "classes": {},
        "build": usage(cost.unwrap_or(100)), "export": null, "check": usage(1),
        "verdict": "verified", "checked_bounds": bounds, "checker": "maxcert 0.1.0", "notes": [],
    })
}

fn merged(scratch: &Scratch, rows: &[Value], flags: &[&str]) -> Run {
    let limit = json!({ "seconds": 100.0, "bytes": null });
    let header = json!({ "version": 1, "limits": { "build": limit, "check": limit }, "shard": { "count": 1, "index": 1 } });
    let lines = [&[header], rows, &[json!("finished")]].concat();
    scratch
        .write("in/journal.jsonl", String::from_iter(lines.iter().map(|line| format!("{line}\n"))));
    scratch.run(&[&["compare", "--merge", "in"], flags].concat())
}

/// `extended` is twice as good wherever both finish, and it also solves a large instance. So its
/// sum over what it solved is 95, and that of `classic` 10.
fn reversal() -> Vec<Value> {
    let costs =
        [("x/one/a.wcnf", Some(2), 1), ("x/one/b.wcnf", Some(8), 4), ("x/two/c.wcnf.xz", None, 90)];
    let both = |(name, classic, extended)| {
        [row(name, "classic", classic), row(name, "extended", Some(extended))]
    };
    costs.into_iter().flat_map(both).collect()
}

#[test]
fn a_format_that_solves_more_does_not_look_larger_or_slower() {
    let scratch = scratch(&[]);
    let printed = merged(&scratch, &reversal(), &[]).exits(0).stdout;
    assert_eq!(cells(&printed, "Totals", "classic"), ["2", "10.0", "-", "10.0", "-", "2.00"]);
    assert_eq!(cells(&printed, "Totals", "extended"), ["2", "5.00", "-", "5.00", "-", "2.00"]);
    // PAR-2 is (2 + 8 + 200) / 3 and (1 + 4 + 90) / 3.
    let results = |name| cells(&printed, "Results", name);
    assert_eq!(
        results("classic"),
        ["2", "2", "70.0", "4.00 ×/ 2.7", "1.00 ×/ 1.0", "4.00 ×/ 2.7", "-"]
    );
    assert_eq!(
        results("extended"),
        ["3", "3", "31.7", "2.00 ×/ 2.7", "1.00 ×/ 1.0", "2.00 ×/ 2.7", "-"]
    );
    assert_eq!(cells(&printed, "Ratios to classic", "extended")[..2], ["2", "0.500 ×/ 1.0"]);
    assert!(
        printed.contains("over 3 instances")
            && printed.contains("the 2 instances that every format solved")
    );
    assert!(
        scratch
            .read("comparison/table.tex")
            .contains("extended & 3 & 3 & 31.7 & 2.00\\,\\tiny${\\times}{/}$2.7 &")
    );

    let printed = merged(&scratch, &reversal(), &["--baseline", "extended"]).exits(0).stdout;
    assert_eq!(cells(&printed, "Ratios to extended", "classic")[..2], ["2", "2.00 ×/ 1.0"]);
    merged(&scratch, &reversal(), &["--baseline", "bnb"]).exits(2);
}

#[test]
fn the_virtual_best_takes_each_instance_from_its_best_format() {
    let costs = [
        ("a", Some(1), Some(4)),
        ("b", Some(4), Some(1)),
        ("c", None, Some(2)),
        ("d", Some(4), None),
    ];
    let mut rows = Vec::from_iter(
        costs.iter().flat_map(|it| [row(it.0, "classic", it.1), row(it.0, "other", it.2)]),
    );
    // One result comes after the limit, and one instance lacks a row.
    rows.extend([
        row("e", "classic", Some(101)),
        row("e", "other", None),
        row("f", "classic", Some(1)),
    ]);
    let printed = merged(&scratch(&[]), &rows, &[]).exits(0).stdout;
    assert_eq!(cells(&printed, "Results", "virtual best")[..4], ["4", "4", "41.6", "1.00 ×/ 1.0"]);
    assert_eq!(cells(&printed, "Results", "classic")[..4], ["3", "3", "81.8", "2.00 ×/ 2.7"]);
    assert!(
        printed.contains("it came after the time limit")
            && printed.contains("not every format ran on: 1")
    );
}

#[test]
fn the_report_has_families_classes_in_order_and_a_file_for_each_plot() {
    let (scratch, mut rows) = (scratch(&[]), reversal());
    rows[0]["classes"] = json!({ "semi-tree-like": 1, "tree-like": 1, "tree-like-regular": 2 });
    fs::create_dir_all(scratch.path("comparison/plots")).unwrap();
    ["scatter-old.svg", "mine.svg"]
        .iter()
        .for_each(|name| scratch.write(&format!("comparison/plots/{name}"), ""));
    let printed = merged(&scratch, &rows, &[]).exits(0).stdout;
    assert!(printed.contains("2 tree-like-regular, 1 tree-like, 1 semi-tree-like"));
    assert_eq!(cells(&printed, "Classes", "tree-like-regular"), ["2 (50.0%)"]);

    let html = scratch.read("comparison/report.html");
    let text = String::from_iter(
        html.split('<').map(|tag| tag.split_once('>').map_or("", |it| it.1).to_owned() + " "),
    );
    let text = Vec::from_iter(text.split_whitespace()).join(" ");
    assert!(text.contains("classic extended one 2 2 2 two 1 0 1 PAR-2"), "{text}");
    assert!(!text.contains("iB") && !text.contains(" MB"));
    let plots = Vec::from_iter(
        fs::read_dir(scratch.path("comparison/plots")).unwrap().map(|it| it.unwrap().file_name()),
    );
    assert!(
        plots.contains(&"mine.svg".into())
            && plots.contains(&"scatter-size-classic-against-extended.svg".into())
    );
    assert_eq!(plots.len() - 1, html.matches("<svg").count());
    assert!(scratch.read("comparison/plots/cactus-build.svg").contains("virtual best"));
}

#[test]
fn an_error_is_stated_once() {
    let scratch = scratch(&[]);
    scratch.write("in/a.wcnf", "h 1 x 0\n");
    let printed =
        compare(&scratch, "--formats classic,veripb-classic,bnb,no-proof").exits(0).stdout;
    for report in [printed, scratch.read("comparison/report.html")] {
        assert_eq!(report.matches("expected a literal").count(), 1, "{report}");
        assert!(report.contains("(also veripb-classic, bnb, no-proof)"));
    }
}

#[test]
fn a_table_of_optima_is_read_in_its_usual_forms() {
    let scratch = scratch(&[]);
    for table in [
        "source\tOptimum\tfile\nx\t6\ttwo/c.wcnf\ny\t\tone/a.wcnf\n",
        "\u{feff}# known\r\nc.wcnf.gz, 6\r\n,\r\n\"one/b.wcnf\",5\r\n",
        "instance;optimum\n./x/two/c.wcnf.xz;6\nc.wcnf;5\n",
    ] {
        scratch.write("optima", table);
        let printed = merged(&scratch, &reversal(), &["--optima", "optima"]).exits(1).stdout;
        let fault = "FAULT: x/two/c.wcnf.xz: the table of optima has the lower bound 6, but classic a solution of cost 5";
        assert!(printed.contains(fault) && printed.matches("FAULT").count() == 1, "{printed}");
        // A checker outweighs the table.
        assert_eq!(cells(&printed, "Results", "extended")[0], "3");
    }
    for (table, cause) in [
        ("a,1\nb,1.5", "line 2: expected a whole number"),
        ("a,1\na,2", "two optima"),
        ("a 1", "line 1"),
    ] {
        scratch.write("optima", table);
        let error = merged(&scratch, &reversal(), &["--optima", "optima"]).exits(2).stderr;
        assert!(error.starts_with("error: optima: ") && error.contains(cause), "{error}");
    }
    scratch.write("optima", "z.wcnf,1");
    assert!(
        merged(&scratch, &reversal(), &["--optima", "optima"])
            .exits(0)
            .stdout
            .contains("names none")
    );
}

#[test]
fn a_name_from_a_journal_stays_text() {
    let (scratch, name) = (scratch(&[]), "../<b>\"\\input{x}_%");
    merged(&scratch, &[row("a", "classic", Some(1)), row("a", name, Some(1))], &[]).exits(0);
    assert!(!scratch.read("comparison/table.tex").contains("\\input{"));
    let plots =
        fs::read_dir(scratch.path("comparison/plots")).unwrap().map(|file| file.unwrap().path());
    let files = Vec::from_iter(plots.chain([scratch.path("comparison/report.html")]));
    assert_eq!(files.len(), 7);
    assert!(files.iter().all(|path| !fs::read_to_string(path).unwrap().contains("<b>\"")));
}
