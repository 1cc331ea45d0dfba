import pytest

from assess.language.catalogue import ENGLISH
from assess.reporting.output import figures
from assess.reporting.sections.common.assessment import Assessment
from assess.reporting.styles.aidcp.timeline import timeline
from tests.helpers.reports import bundled_run


@pytest.mark.parametrize("stock", ["western-southern-spotted", "southern-common"])
def test_the_nmin_label_stands_clear_of_the_next_panels_axis_title(stock):
    (figure,) = timeline(Assessment(bundled_run(stock), stock))
    with figures._styled():
        sheet = figures._sheet(figure)
        figures._draw(figure, ENGLISH, sheet)
        abundance, kills = sheet.axes
        (label,) = abundance.texts
        gap = kills.yaxis.get_tightbbox().x0 - label.get_window_extent().x1
    assert gap / sheet.dpi > 0.2
