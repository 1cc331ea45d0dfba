"""Ways to write a file, read it with the loader, and look at what came back."""

import csv
import io

from assess.ingest import read_files
from assess.records.inputs import Stock
from assess.records.kinds import KINDS
from assess.records.loading import ReadOptions
from tests.helpers.data import ROOT, canonical_rows

SEEDS = ROOT / "seeds"
STOCKS = canonical_rows("stocks", SEEDS / "stocks.csv")
EASTERN, WHITEBELLY = "eastern-spinner", "whitebelly-spinner"


def read_path(path, stocks: list[Stock] = STOCKS, **flags):
    (parsed,) = read_files([path], ReadOptions(**flags), stocks)
    return parsed


def read(folder, content, name="data.csv", **flags):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_path(path, **flags)


def rows_of(parsed, kind=None):
    """The input rows of a file that has no problem."""
    assert not parsed.problems, "\n".join(map(str, parsed.problems))
    return [
        KINDS[batch.kind].row_type(**dict(zip(batch.columns, values, strict=True)))
        for batch in parsed.batches
        if kind in (None, batch.kind)
        for values in zip(*batch.columns.values(), strict=True)
    ]


def values_of(parsed, *names, kind=None):
    rows = [tuple(getattr(row, name) for name in names) for row in rows_of(parsed, kind)]
    return rows if len(names) > 1 else [value for (value,) in rows]


def only(problems):
    assert len(problems) == 1, "\n".join(map(str, problems))
    return problems[0]


def cells_of(text, delimiter=",", numbers=True):
    """A table as a spreadsheet in English takes it in, with numbers as numbers."""

    def typed(cell):
        try:
            return float(cell.replace(",", "")) if numbers else cell
        except ValueError:
            return cell

    return [[typed(cell) for cell in row] for row in csv.reader(io.StringIO(text), delimiter=delimiter)]


def write_workbook(path, sheets):
    {".xlsx": _write_xlsx, ".xls": _write_xls, ".ods": _write_ods}[path.suffix](path, sheets)
    return path


def _write_xlsx(path, sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(path)


def _write_xls(path, sheets):
    import xlwt

    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for at, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(at, column, cell)
    book.save(str(path))


def _write_ods(path, sheets):
    from odf.opendocument import OpenDocumentSpreadsheet
    from odf.table import Table, TableCell, TableRow
    from odf.text import P

    book = OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        table = Table(name=name)
        for row in rows:
            line = TableRow()
            for cell in row or [""]:
                kind = (
                    {"valuetype": "string"}
                    if isinstance(cell, str)
                    else {"valuetype": "float", "value": cell}
                )
                element = TableCell(**kind)
                element.addElement(P(text=str(cell)))
                line.addElement(element)
            table.addElement(line)
        book.spreadsheet.addElement(table)
    book.save(str(path))
