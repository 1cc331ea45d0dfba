"""The whole path, from a wheel, in an empty folder outside the checkout."""

import json
import os
import subprocess
import sys
import zipfile

import pytest

from tests.helpers.data import ROOT

# Asserts that the wheel's copy of the package is the one in use, though the checkout is installed too.
LAUNCH = "import sys, assess.cli; assert assess.__file__.startswith(sys.argv.pop(1)); assess.cli.main()"


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run(
        [sys.executable, "-m", "build", "--no-isolation", "-o", folder, ROOT], check=True, capture_output=True
    )
    [wheel] = folder.glob("*.whl")
    zipfile.ZipFile(wheel).extractall(folder / "site")
    return folder / "site"


def test_from_an_empty_folder_to_a_report(installed, tmp_path):
    def assess(*arguments):
        env = os.environ | {"PYTHONPATH": str(installed)}
        launch = [sys.executable, "-c", LAUNCH, str(installed), *arguments]
        result = subprocess.run(launch, cwd=tmp_path, env=env, capture_output=True, encoding="utf-8")
        assert result.returncode == 0, result.stderr
        return result

    first = assess("run", "--stock", "whitebelly")
    assert "Created the store" in first.stderr
    assert "468,666  468  recommended" in " ".join(first.stdout.splitlines())
    assert all(words in first.stdout for words in ("Depletion: undetermined", "kills of 1959-1998"))
    shown = assess("show", "1").stdout
    assert all(words in shown for words in ("northern-whitebelly", "southern-whitebelly", "0.888"))

    every = assess("run", "--all")
    assert "[7/7]" in every.stderr
    assert "depleted as of 2005" in every.stdout
    assert "as of 1988, at 0.44 (0.29–0.63)" in assess("show", "eastern-spinner").stdout
    assert "Published by others (Wade 1993): 0.44 (0.29-0.62)" in every.stdout
    query = "SELECT sml FROM sml_options WHERE method = 'average' ORDER BY run_id"
    limits = [row["sml"] for row in json.loads(assess("sql", query, "--format", "json").stdout)]
    assert limits == [627, 685, 516, 468, 377, 518, 1293]

    assess("report", "-o", "report.html")
    assert "1,293" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "kills" in assess("load", "--example").stdout
    assert [path.name for path in installed.iterdir() if not path.name.endswith(".dist-info")] == ["assess"]
