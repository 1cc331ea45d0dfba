import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from assess.services.spreadsheet import harmless, write_csv


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\tx", "\r=1", "＝1"])
def test_a_formula_gets_an_apostrophe(text):
    assert harmless(text) == f"'{text}"


@pytest.mark.parametrize("value", [-1.5, "-1.5", "+3", "-1e-05", "1998-2003", "a=b", "", None])
def test_numbers_and_plain_text_are_left_alone(value):
    assert harmless(value) == value


@given(st.lists(st.text('a=\r\n," '), min_size=2, max_size=4))
def test_no_text_can_start_a_cell_of_its_own(row):
    file = io.StringIO(newline="")
    write_csv(file, [row])
    assert list(csv.reader(io.StringIO(file.getvalue(), newline=""))) == [list(map(harmless, row))]
