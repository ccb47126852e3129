"""Print the licence notices of the crates and C libraries that are linked into maxcert.

Run it after a change to Cargo.lock: python3 .ci/notices.py > THIRD-PARTY-NOTICES.txt
"""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

Package = dict[str, Any]

TARGETS = ["x86_64-unknown-linux-gnu", "aarch64-apple-darwin"]
# The playground's packer runs on the builder's machine, so its dependencies are in no product.
BUILDS = [
    [
        *(f"--target={target}" for target in TARGETS),
        "-pmaxcert",
        "-pmaxcert-python",
        "--all-features",
    ],
    ["--target=wasm32-unknown-unknown", "-pmaxcert-web"],
]
NOTICE_FILE = re.compile(r"licen[cs]e|copying|copyright|notice", re.IGNORECASE)
# The C and C++ code inside a crate. zstd is taken under BSD, and all of liblzma is 0BSD.
BUNDLED = {
    "cadical-sys": ("CaDiCaL", "cadical/LICENSE"),
    "liblzma-sys": ("liblzma", "xz/COPYING.0BSD"),
    "zstd-sys": ("Zstandard", "zstd/LICENSE"),
}
PREAMBLE = """\
The programs maxcert and maxcert-check, the Python package and the playground have code of the
projects below linked in. Pass this file on with them. Where a project offers the MIT licence among
others, it is used under that one. The Rust standard library is linked in too, under the MIT
licence: Copyright The Rust Project Contributors.
"""


def cargo(*arguments: str) -> str:
    command = ["cargo", *arguments, "--locked"]
    root = Path(__file__).parent.parent
    return subprocess.run(command, cwd=root, check=True, stdout=subprocess.PIPE, text=True).stdout


def linked_packages() -> list[Package]:
    flags = ["--edges=normal,no-proc-macro", "--prefix=none"]
    tree = "".join(cargo("tree", *flags, *build) for build in BUILDS)
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    packages = json.loads(cargo("metadata", "--format-version=1", "--all-features"))["packages"]
    return [p for p in packages if p["source"] and (p["name"], f"v{p['version']}") in linked]


def notices(package: Package) -> list[tuple[str, str]]:
    """Each notice of a package, with the name to list it under."""
    name, folder = package["name"], Path(package["manifest_path"]).parent
    files = [file for file in folder.iterdir() if file.is_file() and NOTICE_FILE.match(file.name)]
    if "Apache-2.0 OR GPL" in package["license"]:
        files = [file for file in files if "GPL" not in file.name]
    mit = [file for file in files if "mit" in file.name.lower()]
    chosen = [(name, file) for file in (mit if mit and "AND" not in package["license"] else files)]
    if name in BUNDLED:
        library, path = BUNDLED[name]
        chosen.append((library, folder / path))
    found = [(owner, file.read_text(encoding="utf-8").strip()) for owner, file in sorted(chosen)]
    if not files:
        if "MIT" not in package["license"]:
            sys.exit(f"{name} has no licence file; find the text of {package['license']}")
        authors = ", ".join(author.split(" <")[0] for author in package["authors"])
        source = package["repository"]
        found.append((name, f"By {authors}, under the MIT licence.\n{source}"))
    return found


def main() -> None:
    owners: dict[str, set[str]] = defaultdict(set)
    for package in linked_packages():
        for owner, text in notices(package):
            owners[text].add(owner)
    print(PREAMBLE, end="")
    for names, text in sorted((sorted(names), text) for text, names in owners.items()):
        print(f"\n{'=' * 100}\n{', '.join(names)}\n\n{text}")


if __name__ == "__main__":
    main()
