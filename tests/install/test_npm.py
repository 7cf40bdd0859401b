import re
import shutil
import subprocess
from pathlib import Path

import pytest
from support import HUT, HUT_COST, ROOT, run, snippets

WWW = ROOT / "www"
NPM_INSTALL = ["npm", "install", "--prefer-offline", "--no-audit", "--no-fund"]


def project(folder):
    shutil.copytree(Path(__file__).with_name("consumer"), folder, dirs_exist_ok=True)
    shutil.copytree(HUT[0].parent, folder, dirs_exist_ok=True)
    (folder / "package.json").write_text('{"private": true, "type": "module"}')
    return folder


def title(place):
    return run(WWW / "node_modules/.bin/tsx", WWW / "tools/read-title.ts", place).strip()


@pytest.fixture(scope="module")
def packed(repository, tmp_path_factory):
    """The package of the site that is already built."""
    folder = tmp_path_factory.mktemp("npm") / "milplan"
    shutil.copytree(repository, folder)
    shutil.copytree(WWW / "dist", folder / "www/dist")
    run("npm", "pkg", "delete", "scripts.prepare", cwd=folder)
    run("npm", "pack", cwd=folder)
    return next(folder.glob("*.tgz"))


@pytest.fixture
def installed(packed, tmp_path, without):
    without("cargo", "rustc")
    run(*NPM_INSTALL, packed, cwd=project(tmp_path))
    return tmp_path


def test_the_api_works_in_node(installed):
    run("node", "--test", "api.test.js", cwd=installed)


def test_the_package_holds_the_licences_of_what_it_bundles(installed):
    assert "\npreact " in (installed / "node_modules/milplan/www/dist/THIRD-PARTY-NOTICES.txt").read_text()


def test_the_api_works_from_a_script_tag(installed):
    (installed / "index.html").write_text(snippets("docs/api.md", "html")[0])
    assert title(installed) == f"optimal {HUT_COST}"


def test_the_api_and_the_element_work_in_vite_with_their_types(installed):
    run(*NPM_INSTALL, "vite@8", cwd=installed)
    strict = ["--noEmit", "--strict", "--target", "es2022", "--module", "nodenext"]
    run(WWW / "node_modules/.bin/tsc", *strict, "main.ts", cwd=installed)
    vite = installed / "node_modules/.bin/vite"
    run(vite, "build", cwd=installed)
    assert title(installed / "dist") == f"{HUT_COST} {HUT_COST}"
    with subprocess.Popen([vite, "--host", "127.0.0.1"], cwd=installed, stdout=subprocess.PIPE, text=True) as server:
        try:
            lines = (re.sub(r"\x1b\[\d+m", "", line) for line in server.stdout)
            address = next(found[0] for line in lines if (found := re.search(r"http://\S+", line)))
            assert title(address) == f"{HUT_COST} {HUT_COST}"
        finally:
            server.terminate()


def test_npm_installs_from_a_git_url(repository, tmp_path):
    run(*NPM_INSTALL, "--allow-git=root", f"git+{repository.as_uri()}", cwd=project(tmp_path))
    run("node", "--test", "api.test.js", cwd=tmp_path)
