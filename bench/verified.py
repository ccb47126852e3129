"""Time the verified checker against `maxcert check`, on each complete certificate of `build`.

The two take turns on the same plain files, and must print the same verdict.
"""

import argparse
import lzma
import sys
import tempfile
from pathlib import Path

from process import MAXCERT, Row, run

CHECK_LIMIT = 900


def measure(instance: Path, args: argparse.Namespace) -> tuple[Row, Row] | None:
    with tempfile.TemporaryDirectory() as folder:
        formula, certificate = Path(folder, "f.wcnf"), Path(folder, "f.cert")
        content = instance.read_bytes()
        formula.write_bytes(lzma.decompress(content) if instance.suffix == ".xz" else content)
        flags = ["--rules", args.rules, "--time-limit", str(args.time_limit)]
        built = run([args.maxcert, "build", formula, *flags, "-o", certificate], CHECK_LIMIT)
        if built["code"] == 3:
            return None
        if built["code"] != 0:
            sys.exit(f"{instance}: {built['line']}")
        rust = run([args.maxcert, "check", formula, certificate], CHECK_LIMIT)
        verified = run([args.verified, formula, certificate], CHECK_LIMIT)
    if (rust["code"], verified["code"], rust["line"]) != (0, 0, verified["line"]):
        sys.exit(f"{instance}: {rust} against {verified}")
    return rust, verified


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("verified", type=Path, help="what verified/build made")
    parser.add_argument("instances", type=Path, help="a folder of formulas, plain or in xz")
    parser.add_argument("--rules", default="auto")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--maxcert", default=MAXCERT)
    args = parser.parse_args()
    args.verified = args.verified.resolve()

    pairs = []
    for instance in sorted(path for path in args.instances.rglob("*cnf*") if path.is_file()):
        if pair := measure(instance, args):
            print(instance, *(f"{row['seconds']:.3f} s" for row in pair), sep="\t", flush=True)
            pairs.append(pair)
    if not pairs:
        sys.exit("no certificate is complete")
    print(f"both confirm {len(pairs)} certificates")
    columns = list(zip(*pairs, strict=True))
    rust, verified = (sum(row["seconds"] for row in rows) for rows in columns)
    print(f"in all {verified:.1f} s against {rust:.1f} s: {verified / rust:.1f} times")
    rust, verified = (max(row["megabytes"] for row in rows) for rows in columns)
    print(f"at most {verified:.0f} MB against {rust:.0f} MB: {verified / rust:.1f} times")


if __name__ == "__main__":
    main()
