"""What the wheel holds and asks for. ``.ci/run`` installs it into another Sage."""

import shutil
import subprocess
import sys
from email import message_from_bytes
from pathlib import Path
from zipfile import ZipFile

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parent.parent
BUILD = """
import sys
sys.modules["sage"] = None  # It cannot be imported from here on.
from setuptools import build_meta
build_meta.build_wheel("dist")
"""


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("source")
    for name in ("sage_orbitsum", "tests"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for path in [ROOT / "pyproject.toml", *ROOT.glob("*.md")]:
        shutil.copy(path, folder)
    subprocess.run([sys.executable, "-c", BUILD], cwd=folder, check=True, capture_output=True)
    (path,) = folder.glob("dist/*.whl")
    with ZipFile(path) as archive:
        yield archive


def test_the_wheel_is_pure_python_and_holds_the_whole_package(wheel):
    assert wheel.filename.endswith("-py3-none-any.whl")
    sources = {path.relative_to(ROOT).as_posix() for path in ROOT.glob("sage_orbitsum/**/*.py")}
    assert {name for name in wheel.namelist() if ".dist-info/" not in name} == sources


def test_a_plain_install_asks_for_no_sage_and_no_upgrade(wheel):
    (name,) = (name for name in wheel.namelist() if name.endswith("/METADATA"))
    requirements = list(map(Requirement, message_from_bytes(wheel.read(name)).get_all("Requires-Dist")))
    assert sorted(str(each) for each in requirements if each.marker is None) == ["numpy", "tqdm"]
    assert {str(each.marker) for each in requirements if "sage" in each.name} == {'extra == "passagemath"'}


def test_without_sage_the_error_says_what_to_install():
    command = [sys.executable, "-S", "-m", "sage_orbitsum", "F = 1"]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 3
    assert "[passagemath]" in result.stderr
