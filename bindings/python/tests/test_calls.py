import gzip
import io
import pickle
from decimal import Decimal
from pathlib import Path

import pytest
from pysat.formula import CNF, WCNF, WCNFPlus

import maxcert

TEXT = "h 1 2 0\n3 -1 0\n5 -2 0\n"


@pytest.fixture
def path():
    Path("f.wcnf").write_text(TEXT)
    return Path("f.wcnf")


def test_every_form_of_a_formula(path):
    for formula in (
        path,
        "f.wcnf",
        gzip.compress(TEXT.encode()),
        WCNF(from_string=TEXT),
        [[1, 2], ([-1], 3), (5, [-2])],
        maxcert.Formula([{1, 2}], [(-1,), [-2]], [3.0, Decimal(5)]),
        pickle.loads(pickle.dumps(maxcert.Formula.read(io.StringIO(TEXT)))),
    ):
        result = maxcert.solve(formula, certificate="f.cert.zst", time_limit=60)
        assert (result.status, result.cost, result.lower) == ("optimum", 3, 3)
        assert maxcert.check(formula, "f.cert.zst").model == result.model == [1, -2]
    assert maxcert.solve(CNF(from_clauses=[[1], [-1]])).cost == 1
    assert maxcert.solve([[]]).status == "unsatisfiable"
    assert maxcert.solve([([], 2**63 - 1)] * 4).cost == 2**65 - 4


def test_a_certificate_fits_the_file_that_pysat_writes(command):
    formula = WCNF(from_string=TEXT)
    maxcert.solve(formula, "f.cert", rules="extended")
    formula.to_file("g.wcnf")
    assert command("check", "g.wcnf", "f.cert") == "s VERIFIED OPTIMUM 3"


def test_errors_have_file_line_and_cause(path):
    Path("bad.wcnf").write_text("h 1 0\nh 2 y 0\n")
    with pytest.raises(maxcert.Malformed, match="bad.wcnf: line 2: ") as raised:
        maxcert.solve("bad.wcnf")
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (copy.file, copy.line) == ("bad.wcnf", 2) and "y" in copy.cause
    with pytest.raises(maxcert.Rejected) as raised:
        maxcert.check(path, b"c nothing\no 3\nv 10\n")
    assert raised.value.line == 2
    with pytest.raises(FileNotFoundError, match="none.cert"):
        maxcert.check(path, "none.cert")
    with pytest.warns(UserWarning):
        maxcert.solve(b"p wcnf 1 9\n1 1 0\n")


def test_bad_arguments_are_refused(path):
    counted = WCNFPlus()
    counted.append([[1, 2], 1], is_atmost=True)
    for cause, formula, options in (
        ("index 1: 0 is no literal", [[1], [0]], {}),
        ("convert", [([1], 0.5)], {}),
        ("at-most", counted, {}),
        ("no choice for rules", path, {"rules": "best"}),
        ("linear rules", path, {"rules": "classic", "search": "bnb"}),
        ("time_limit", path, {"time_limit": float("nan")}),
        ("hard clause", path, {"start": [-1, -2]}),
        ("overwritten", maxcert.Formula.read(path.open()), {"certificate": path}),
        ("overwritten", path, {"certificate": "./f.wcnf"}),
        ("overwritten", maxcert.Formula.read(path), {"certificate": path}),
    ):
        with pytest.raises(ValueError, match=cause):
            maxcert.solve(formula, **options)
    with pytest.raises(TypeError):
        maxcert.solve(7)
    assert path.read_text() == TEXT


def test_only_a_complete_verdict_is_true(path):
    maxcert.solve(path, "f.cert")
    assert maxcert.check(path, "f.cert") and not maxcert.check(path, b"")
    assert maxcert.check(path, "f.cert", solution=b"o 3\nv 10\n").given == "optimal"
    worse = maxcert.check(path, "f.cert", solution=[-1, 2])
    assert (bool(worse), worse.lower, worse.cost) == (False, 3, 5)
    for answer in b"o 2\nv 10\n", b"s UNSATISFIABLE\n", [1], [], None:
        with pytest.raises(maxcert.Rejected):
            maxcert.check(path, "f.cert", solution=answer)


def test_enumerate():
    formula = [[1, 2, 3], *[([-var], 1) for var in (1, 2, 3)]]
    assert maxcert.enumerate(formula).count == 3
    assert maxcert.enumerate(formula, limit=2).status == "partial-enumeration"
    assert maxcert.enumerate(formula, "f.cert", project=[1]).count == 2
    verdict = maxcert.check(formula, "f.cert")
    assert (verdict.status, verdict.count, verdict.projection) == ("enumeration", 2, [1])
    assert maxcert.export(formula, "f.cert", "f.pbp").copy == Path("f.opb")


def test_export_leaves_the_input_alone(path, command):
    maxcert.solve(path, "f.cert")
    assert maxcert.export(path, "f.cert", "f.pbp").copy == Path("f.veripb.wcnf")
    command("export", "f.wcnf", "f.cert", "-o", "g.pbp")
    assert Path("f.pbp").read_text() == Path("g.pbp").read_text()


def test_export_spares_a_file_that_pysat_has_read(path):
    formula = WCNF(from_file="f.wcnf")
    maxcert.solve(formula, "f.cert")
    copies = [
        maxcert.export(formula, "f.cert", proof).copy for proof in ("f.pbp", "g.pbp", "g.pbp")
    ]
    assert [copy.name for copy in copies] == ["f.veripb.wcnf", "g.wcnf", "g.wcnf"]
    assert path.read_text() == TEXT


def test_a_result_explains_itself(path):
    assert "The optimum is 3" in maxcert.explain(path)
    for certificate in None, "f.cert", io.BytesIO():
        page = maxcert.solve(path, certificate)._repr_html_()
        assert "The optimum is 3" in page and page.count("<") == 4
    assert "iframe" not in maxcert.solve([[1]] * 300)._repr_html_()
