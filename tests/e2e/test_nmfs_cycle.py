import json
import os
import re
import subprocess
import sys

from tests.helpers.data import ROOT


def test_the_regions_cycle_runs_as_written(tmp_path):
    page = (ROOT / "docs" / "nmfs-cycle.md").read_text(encoding="utf-8")
    script = f'assess() {{ "{sys.executable}" -m assess "$@"; }}\n'
    script += "".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL))
    script += "assess audit --json > audit.json; assess show 1; assess verify --all"
    env = os.environ | {"PYTHONPATH": str(ROOT)}
    result = subprocess.run(["bash", "-euc", script], cwd=tmp_path, env=env, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert "PBR 172 (120 in U.S. waters)" in result.stdout
    assert result.stderr.count("Missing, though") == 2
    assert "cannot lay out" not in result.stderr
    (item,) = json.loads((tmp_path / "audit.json").read_text())
    assert item | {"recomputed": round(item["recomputed"])} == {
        "stock": "invented-seal-skerry-islands",
        "year": 2023,
        "quantity": "pbr",
        "published": 414,
        "recomputed": 441,
    }
    report = re.sub(
        r"data:[\w/+.-]+;base64,[\w+/=]*", "", (tmp_path / "region-2024.html").read_text(encoding="utf-8")
    )
    for words in ("At least 762 of them", "range is an oval", "Pup counts have risen", "≥0.95"):
        assert words in report
    assert not re.search("AIDCP|SML", report + result.stdout)
