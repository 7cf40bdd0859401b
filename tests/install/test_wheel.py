import sys
import sysconfig
from pathlib import Path

import pytest
from support import HUT, HUT_COST, ROOT, run, snippets


def install(requirement, folder):
    """Into a new environment, which borrows unified-planning and pytest from this one."""
    run(sys.executable, "-m", "venv", "--without-pip", folder)
    python = folder / "bin/python"
    run(sys.executable, "-m", "pip", "--python", python, "install", "--no-cache-dir", requirement)
    (next(folder.glob("lib/*/site-packages")) / "tools.pth").write_text(sysconfig.get_path("purelib"))
    assert f"Optimal: cost {HUT_COST}" in run(folder / "bin/milplan", "solve", *HUT, cwd=folder)
    return python


@pytest.fixture(scope="module")
def python(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "pip", "wheel", "--no-build-isolation", "--wheel-dir", folder, ".", cwd=repository)
    return install(next(folder.glob("*.whl")), folder / "venv")


def test_the_engine_works_in_unified_planning(python, tmp_path):
    checks = Path(__file__).with_name("engine_checks.py")
    print(run(python, "-m", "pytest", "-q", "-p", "no:cacheprovider", checks, cwd=tmp_path))


def test_the_wheel_holds_the_licences_of_its_crates(python):
    (file,) = python.parents[1].glob("lib/*/site-packages/milplan-*.dist-info/licenses/THIRD-PARTY-NOTICES.txt")
    notices = file.read_text()
    assert all(f"\n{crate} " in notices for crate in ("clap", "microlp", "dashu-int"))
    assert "\ntempfile " not in notices
    assert "Permission is granted to anyone" in notices  # foldhash is under the zlib licence.


def test_the_python_of_the_manual_runs(python):
    assert "SOLVED_OPTIMALLY" in run(python, "-c", "\n".join(snippets("docs/python.md", "python")), cwd=ROOT)


def test_pip_installs_from_a_git_url(repository, tmp_path):
    python = install(f"git+{repository.as_uri()}", tmp_path)
    run(python, "-c", "import milplan.engine; assert milplan.executable().is_file()", cwd=tmp_path)
