"""Known tables, written in combinations of the forms that people use, are read exactly or refused."""

import csv
import io
import random

import pytest

from tests.helpers.files import EASTERN, cells_of, read, read_path, rows_of, write_workbook

SCALES = {1: "", 1000: "thousands", 10**6: "millions"}
SOURCES = (("Gillnet", "Trawl", "Longline"), ("Norway", "Iceland", "Japan"), ("Ana", "Sol", "Mar"))


class Writer:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.mark = rng.choice("..,")
        self.scale = rng.choice([1, 1, 1, *SCALES])
        self.in_title = rng.random() < 0.5
        self.grouped = rng.random() < 0.3
        self.years = range(first := rng.randint(1950, 2010), first + rng.randint(2, 6))
        self.dates = rng.choice(["{}", "{}", "{}", "{}-07-15", "15/07/{}"])
        self.year_header = rng.choice(["Year", "Año"]) if self.dates == "{}" else "Date"

    def number(self, value, scale=1):
        text = f"{value / scale:{',' * self.grouped}.6f}".rstrip("0").rstrip(".")
        return text.translate(str.maketrans(".,", ",.")) if self.mark == "," else text

    def amount(self, value):
        return self.number(value, self.scale) + self.rng.choice([""] * 12 + ["*", "a", " (b)", "[1]"])

    def titled(self, subject, header):
        """The title's rows, and the header of the amount."""
        words = f" (in {SCALES[self.scale]})" * (self.scale > 1)
        return ([[subject + words]], header) if self.in_title or not header else ([], header + words)

    def kills(self):
        rng = self.rng
        names = rng.choice(SOURCES)[: rng.randint(2, 3)]
        truth = {(year, name): rng.randint(5, 3000) for year in self.years for name in names}
        total = rng.choice([None, None, "Total", "Ambas", "Pacific"])
        labels = [*names, *filter(None, [total])]
        if rng.random() < 0.3:
            labels.reverse()

        def cell(year, label):
            return self.amount(truth.get((year, label)) or sum(truth[year, name] for name in names))

        layout = rng.choice(["long", "once", "wide", "merged", "across"])
        title, header = self.titled(
            "Catches", rng.choice(["Catch", "Mortalidad"]) * (layout not in ("wide", "across"))
        )
        by_year = [[self.dates.format(year), *(cell(year, label) for label in labels)] for year in self.years]
        if layout == "wide":
            rows = [[self.year_header, *labels], *by_year]
        elif layout == "merged":
            rows = [[self.year_header, header, *[""] * (len(labels) - 1)], ["", *labels], *by_year]
        elif layout == "across":
            rows = [
                ["Fleet", *map(str, self.years)],
                *([s, *(cell(y, s) for y in self.years)] for s in labels),
            ]
        else:
            rows = [[self.year_header, "Fishery", header]]
            for date, *cells in by_year:
                pairs = enumerate(zip(labels, cells, strict=True))
                rows += [[date * (layout == "long" or not at), *pair] for at, pair in pairs]
        return title, rows, truth

    def surveys(self):
        rng = self.rng
        truth = {year: (100 * rng.randint(20, 9000), rng.randint(5, 45) / 100) for year in self.years}
        title, header = self.titled("Abundance", rng.choice(["Abundance", "N", "Estimate"]))

        def of(value):
            return self.number(value, self.scale)

        headers, cells = rng.choice(
            [
                ([header, "CV"], lambda n, cv: [self.amount(n), self.number(cv)]),
                ([header, "CV (%)"], lambda n, cv: [self.amount(n), self.number(100 * cv)]),
                ([header, "SE"], lambda n, cv: [self.amount(n), of(n * cv)]),
                ([header], lambda n, cv: [f"{of(n)} ({self.number(cv)})"]),
                ([f"{header} ± SE"], lambda n, cv: [f"{of(n)} ± {of(n * cv)}"]),
                (
                    [header, "LCL", "UCL"],
                    lambda n, cv: [of(n), *(of(n * (1 + z * cv)) for z in (-1.959964, 1.959964))],
                ),
            ]
        )
        extra = rng.choice([[], [], ["Sightings"], ["n"]])
        rows = [[self.dates.format(year), *["45"] * len(extra), *cells(*truth[year])] for year in self.years]
        rows += [[self.dates.format(1940), *["NA"] * (len(headers) + len(extra))]] * (rng.random() < 0.3)
        return title, [[self.year_header, *extra, *headers], *rows], truth

    def read(self, folder, title, rows):
        form = self.rng.choice([",", ";", "\t", "R", "xlsx"])
        if form == "R" and not title and all(map(all, rows)):
            lines = [rows[0], *([at, *row] for at, row in enumerate(rows[1:], 1))]
            text = "".join(" ".join(f'"{cell}"' for cell in line) + "\n" for line in lines)
            return read(folder, text, stock=EASTERN)
        text = io.StringIO()
        csv.writer(text, delimiter=form if form in ",;\t" else ",").writerows([*title, *rows])
        if form != "xlsx":
            return read(folder, text.getvalue(), stock=EASTERN)
        cells = cells_of(text.getvalue(), numbers=self.mark == ".")
        return read_path(write_workbook(folder / "book.xlsx", {"A": cells}), stock=EASTERN)


def outcome(folder, kind, seed):
    """Whether the table was read. If it was, it was read exactly."""
    writer = Writer(seed)
    title, rows, truth = getattr(writer, kind)()
    parsed = writer.read(folder, title, rows)
    if parsed.problems:
        return False
    if kind == "kills":
        assert {(row.year, row.source): row.kill for row in rows_of(parsed)} == truth, (seed, title, rows)
    else:
        found = {row.year: (row.estimate, row.relative_error) for row in rows_of(parsed)}
        assert found == {y: (n, pytest.approx(cv, rel=0.01)) for y, (n, cv) in truth.items()}, (
            seed,
            title,
            rows,
        )
    return True


@pytest.mark.parametrize("kind", ["kills", "surveys"])
def test_a_known_table_is_read_exactly_or_refused_and_most_are_read(tmp_path, kind):
    assert sum(outcome(tmp_path, kind, seed) for seed in range(400)) > 200
