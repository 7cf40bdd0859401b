"""maturin's build backend, after writing the licence notices that go into the wheel."""

import os
from typing import Any

import maturin
from maturin import build_editable, build_sdist, get_requires_for_build_sdist, get_requires_for_build_wheel
from notices import write_notices

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_wheel",
]

os.environ["MATURIN_NO_MISSING_BUILD_BACKEND_WARNING"] = "1"


def prepare_metadata_for_build_wheel(*args: Any, **named: Any) -> str:
    write_notices()
    return str(maturin.prepare_metadata_for_build_wheel(*args, **named))


def build_wheel(*args: Any, **named: Any) -> str:
    write_notices()
    return str(maturin.build_wheel(*args, **named))
