"""The bundled files, other people's files, and the papers' tables as they are printed."""

import pytest

from assess.ingest import read_files
from assess.records.kinds import KINDS
from assess.records.loading import ReadOptions
from tests.helpers.data import canonical_rows, read_csv, shared_file
from tests.helpers.files import (
    EASTERN,
    SEEDS,
    cells_of,
    only,
    read,
    read_path,
    rows_of,
    values_of,
    write_workbook,
)

WADE, MEETING = "papers/004_8bd6178599d307ba.txt", "papers/003_8e8b0f9f182ad16a.txt"
KILLS = canonical_rows("kills", SEEDS / "kills.csv")


def printed(paper, first, last):
    lines = shared_file(paper).read_text(encoding="utf-8").split("\n")
    start = next(at for at, line in enumerate(lines) if line.startswith(first))
    end = next(at for at, line in enumerate(lines) if at > start and line.startswith(last))
    return "\n".join(lines[start : end + 1])


@pytest.fixture(params=["text", "numbers.xlsx", "text.xlsx", "numbers.xls", "numbers.ods"])
def paste(request, tmp_path):
    def pasted(text, **flags):
        if request.param == "text":
            return read(tmp_path, text, "table.txt", **flags)
        cells = cells_of(text, "\t", numbers=request.param.startswith("numbers"))
        return read_path(write_workbook(tmp_path / request.param, {"Sheet1": cells}), **flags)

    return pasted


@pytest.mark.parametrize("folder", [SEEDS, SEEDS / "example"])
def test_the_bundled_files_need_no_flag_and_give_no_warning(folder):
    paths = sorted(folder.glob("*.csv"))
    for path, parsed in zip(paths, read_files(paths, ReadOptions(), []), strict=True):
        assert not parsed.warnings
        assert len(rows_of(parsed, path.stem)) == len(read_csv(path))


@pytest.mark.parametrize("path", sorted(SEEDS.glob("*.csv")), ids=lambda path: path.stem)
def test_the_bundled_files_match_an_independent_reading(path):
    assert rows_of(read_path(path)) == canonical_rows(path.stem, path)


def test_the_whale_files_load_as_they_are_with_their_stocks_last():
    names = ["gray_whale_kills", "gray_whale_surveys", "humpback_kills", "humpback_surveys", "whale_stocks"]
    paths = [shared_file(f"data/{name}.csv") for name in names]
    for path, parsed in zip(paths, read_files(paths, ReadOptions(), []), strict=True):
        kind = next(kind for kind in KINDS if path.stem.endswith(kind))
        assert rows_of(parsed) == canonical_rows(kind, path)
        assert not parsed.warnings


def test_the_harbor_porpoise_file_loads_with_its_columns_named():
    path = shared_file("data/harbor_porpoise_bycatch.csv")
    parsed = read_path(
        path, stock=EASTERN, columns={"totalest1y": "kill", "totalcv1y": "cv", "pbr": "ignore"}
    )
    expected = [(int(r["year"]), float(r["totalest1y"]), float(r["totalcv1y"])) for r in read_csv(path)]
    assert values_of(parsed, "year", "kill", "cv") == expected
    assert "'totalest5y', 'totalcv5y'" in only(parsed.warnings).message


def test_the_dolphin_sightings_load_with_a_stock_a_year_and_a_unit():
    path = shared_file("data/dolphin_sightings.csv")
    parsed = read_path(path, stock=EASTERN, year="1990", distance_unit="nmi")
    assert values_of(parsed, "distance") == [float(row["distance"]) * 1.852 for row in read_csv(path)]
    assert values_of(parsed, "sighting")[-1] == "#961"


@pytest.mark.parametrize(("first", "flags"), [("Table 2", {}), ("Year\tMortality", {"thousands": True})])
def test_wades_table_2_gives_the_bundled_kills(paste, first, flags):
    parsed = paste(printed(WADE, first, "1985\t"), stock=EASTERN, **flags)
    expected = [(row.year, row.kill, row.cv) for row in KILLS if row.year <= 1985]
    assert values_of(parsed, "year", "kill", "cv") == expected


@pytest.mark.parametrize("first", ["TABLE 2.1", "Stock\tPoint"])
def test_the_meetings_table_2_1_gives_the_bundled_surveys(paste, first):
    parsed = paste(printed(MEETING, first, "Total\t"), year="2003")
    surveys = canonical_rows("surveys", SEEDS / "surveys.csv")
    expected = [(row.stock, row.estimate, row.cv, row.se) for row in surveys if row.year_start == 2003]
    assert values_of(parsed, "stock", "estimate", "cv", "se") == expected


@pytest.mark.parametrize("first", ["TABLE 7.1", "Species and stock\tSML"])
def test_the_meetings_table_7_1_gives_the_bundled_kills_and_none_of_its_options(paste, first):
    parsed = paste(printed(MEETING, first, "³ Based"))
    expected = [(row.stock, row.year, row.kill) for row in KILLS if row.year >= 1999]
    assert values_of(parsed, "stock", "year", "kill") == expected
    assert any("Weighted average" in warning.message for warning in parsed.warnings)


def test_the_meetings_table_7_1_gives_the_limits_in_force_on_request(paste):
    parsed = paste(printed(MEETING, "TABLE 7.1", "³ Based"), kind="limits", year="2001", decimal="point")
    expected = [(row.stock, row.sml) for row in canonical_rows("limits", SEEDS / "limits.csv")]
    assert values_of(parsed, "stock", "sml") == expected


def test_the_meetings_table_3_1_loads_once_its_standard_error_is_chosen(paste):
    text = printed(MEETING, "TABLE 3.1", "Southern").replace("<i>", "").replace("</i>", "")
    parsed = paste(text, year="1998-2003", columns={"se1": "se"})
    surveys = canonical_rows("surveys", SEEDS / "surveys.csv")
    expected = [(row.stock, row.estimate, row.se) for row in surveys if row.year_start == 1998]
    assert values_of(parsed, "stock", "estimate", "se") == expected
