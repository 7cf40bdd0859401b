"""Writes THIRD-PARTY-NOTICES.txt: the licences of the crates in the `milplan` command, as built on this machine.

The site has its own, from www/tools/notices.ts, so that neither build needs the other's language.
"""

import json
import re
import subprocess
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent

LICENCE_FILE = re.compile(r"licen[cs]e|unlicense|copying|copyright|notice", re.IGNORECASE)
# The licences whose terms the notices hold anyway, as they are milplan's.
OWN_LICENCE = re.compile(r"(MIT|Apache-2\.0)( OR (MIT|Apache-2\.0))?")
PREFACE = """\
milplan holds the software below. Where one has no text of its own here, the terms of its licence
are those that stand under milplan's name, with its own authors as the copyright holders.

The Rust standard library: MIT OR Apache-2.0, by The Rust Project Developers"""


def output_of(*command: str) -> str:
    try:
        return subprocess.check_output(command, cwd=ROOT, encoding="utf-8")
    except FileNotFoundError:
        raise SystemExit(f"{command[0]} is missing. Install Rust from https://rustup.rs") from None


def linked_crates() -> list[dict[str, Any]]:
    tree = output_of("cargo", "tree", "--locked", "--edges=normal,no-proc-macro", "--prefix=none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()[1:]}
    host = output_of("rustc", "--print=host-tuple").strip()
    metadata = json.loads(output_of("cargo", "metadata", "--locked", "--format-version=1", f"--filter-platform={host}"))
    return [crate for crate in metadata["packages"] if (crate["name"], f"v{crate['version']}") in linked]


def licence_texts(folder: Path) -> list[str]:
    files = sorted(file for file in folder.iterdir() if file.is_file() and LICENCE_FILE.match(file.name))
    return [file.read_text(encoding="utf-8", errors="replace").rstrip() for file in files]


def write_notices() -> None:
    index = [PREFACE]
    owned_texts = [("milplan", text) for text in licence_texts(ROOT)]
    for crate in linked_crates():
        name, texts = f"{crate['name']} {crate['version']}", licence_texts(Path(crate["manifest_path"]).parent)
        if not texts and not OWN_LICENCE.fullmatch(crate["license"] or ""):
            raise SystemExit(f"{name} has no licence file, and the notices lack the terms of {crate['license']}")
        authors = f", by {', '.join(crate['authors'])}" if crate["authors"] else ""
        index.append(f"{name}: {crate['license']}{authors}")
        owned_texts += [(name, text) for text in texts]
    # A text that several crates share stands once.
    sections: dict[str, tuple[str, list[str]]] = {}
    for owner, text in owned_texts:
        sections.setdefault(" ".join(text.split()), (text, []))[1].append(owner)
    parts = ["\n".join(index), *("\n".join(["=" * 80, *owners, "", text]) for text, owners in sections.values())]
    (ROOT / "THIRD-PARTY-NOTICES.txt").write_text("\n\n".join(parts) + "\n", encoding="utf-8")


if __name__ == "__main__":
    write_notices()
