"""What must be learnt from the records of an xls file, since calamine does not tell it."""

import io
from typing import Any

from assess.ingest.files.appearance import Appearance, Run, as_printed, effect_of
from assess.ingest.files.grid import Budget

_SUPERSCRIPT = 1


def inspect_xls(data: bytes) -> dict[str, Appearance]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )
    forms = (book.format_map.get(style.format_key) for style in book.xf_list)
    effects = [form and effect_of(form.format_str or "") for form in forms]
    budget, sheets = Budget(), {}
    for name in book.sheet_names():
        sheet = book.sheet_by_name(name)
        sheets[name] = _appearance(sheet, effects, budget)
        book.unload_sheet(name)
    return sheets


def _appearance(sheet: Any, effects: list[str | None], budget: Budget) -> Appearance:
    appearance, filled, height, width = Appearance(), 0, 0, 0
    for row in range(sheet.nrows):
        for column, value in enumerate(sheet.row_values(row)):
            if value == "":
                continue
            filled, height, width = filled + 1, row + 1, max(width, column + 1)
            if isinstance(value, str):
                budget.add_text(len(value))
            elif effect := effects[sheet.cell_xf_index(row, column)]:
                appearance.formats[row, column] = effect
    budget.add_sheet(height, width, filled)
    for (row, column), runs in sheet.rich_text_runlist_map.items():
        text = sheet.cell_value(row, column)
        starts = [0, *(start for start, _ in runs), len(text)]
        fonts = [sheet.book.xf_list[sheet.cell_xf_index(row, column)].font_index, *(font for _, font in runs)]
        if shown := as_printed(
            Run(text[starts[at] : starts[at + 1]], font.escapement == _SUPERSCRIPT, bool(font.struck_out))
            for at, font in enumerate(map(sheet.book.font_list.__getitem__, fonts))
        ):
            appearance.texts[row, column] = shown
    for row, info in sheet.rowinfo_map.items():
        if info.hidden:
            (appearance.folded_rows if info.outline_level else appearance.hidden_rows).append(
                range(row, row + 1)
            )
    appearance.hidden_columns = [range(at, at + 1) for at, info in sheet.colinfo_map.items() if info.hidden]
    appearance.comments = [note.text for note in sheet.cell_note_map.values()]
    return appearance
