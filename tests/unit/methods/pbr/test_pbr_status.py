import pytest
from hypothesis import given
from hypothesis import strategies as st

from assess.methods.engine.plan import make_plan, run_plan
from assess.methods.pbr import summarise
from assess.records.inputs import DESIGNATIONS
from tests.helpers.data import bundled, codes, kills, stock_data, survey
from tests.helpers.nmfs import baseline, cases, flags, judgement, pbr

SURVEY = survey(2004, 1000, 0.2)  # Nmin 846, PBR 8.46
PART = survey(2004, 1000, 0.2, extent="part")
FALL = survey(1990, 10_000, 0.1), survey(2004, 3000, 0.1)


def killed(amount, **fields):
    return kills(2000, [amount] * 5, source="gillnet", **fields)


def status(result):
    return tuple(result.values[name] for name in ("status_case", "strategic", "status_ground"))


@pytest.mark.parametrize(
    ("rows", "expected", "open_question"),
    [
        ([SURVEY, *killed(9)], ("I", True, "exceeds_pbr"), False),
        ([SURVEY, *killed(8)], ("I", False, "within_pbr"), False),
        ([SURVEY, *killed(9, lower=9)], ("II", True, "exceeds_pbr"), False),
        ([SURVEY, *killed(8, lower=8)], ("II", False, "minimum_within_pbr"), True),
        ([SURVEY, *killed(1, lower=1)], ("II", False, "minimum_within_pbr"), False),
        ([SURVEY], ("III", False, "no_mortality_data"), False),
        ([survey(1970, 1000, 0.2), *killed(9)], ("IV", True, "below_critical_nmin"), False),
        ([PART, *killed(8)], ("IV", False, "above_critical_nmin"), False),
        ([PART, *killed(9, lower=9)], ("V", True, "below_critical_nmin"), True),
        (killed(9, lower=9), ("V", False, "no_abundance"), True),
        ([], ("VI", False, "no_mortality_data"), False),
        ([PART], ("VI", False, "no_mortality_data"), False),
    ],
)
def test_3_4_2_1_each_of_the_six_cases_ends_in_a_status_and_its_ground(rows, expected, open_question):
    result = pbr(*rows)
    assert (status(result), "judgement_needed" in flags(result)) == (expected, open_question)


def test_3_4_2_1_the_critical_nmin_is_that_whose_pbr_equals_mortality():
    assert pbr(*killed(100)).values["critical_nmin"] == pytest.approx(10_000)


@given(st.floats(0.01, 30), st.sampled_from([None, *DESIGNATIONS]))
def test_3_4_2_1_losing_nmin_changes_no_status(kill, designation):
    known, lost = (
        pbr(SURVEY, *killed(kill), designation=designation, projection=how) for how in (None, "unknown")
    )
    assert lost.values["pbr"] is None
    assert known.values["strategic"] is lost.values["strategic"] is not None


def test_3_4_2_1_the_authors_judgement_decides_and_needs_its_reason():
    rows = SURVEY, *killed(8, lower=8)
    judged = pbr(*rows, judgement("strategic", "yes"))
    assert (status(judged), judged.status) == (("II", True, "judgement"), "ok")
    assert flags(pbr(*rows, strategic=True)) == {"no_reason"}


def test_1_a_departure_from_the_rule_is_flagged_and_cannot_undo_a_listing():
    rows = SURVEY, *killed(20), judgement("strategic", "no")
    assert (pbr(*rows).values["strategic"], flags(pbr(*rows))) == (False, {"judgement_departs"})
    assert pbr(*rows, designation="threatened").values["strategic"] is True


def test_3_4_2_2_a_stock_proposed_for_listing_is_strategic_only_if_it_is_declining():
    assert status(pbr(*FALL, designation="proposed"))[1:] == (True, "declining_proposed")
    assert pbr(SURVEY, designation="proposed").values["strategic"] is False
    assert pbr(SURVEY, designation="proposed", trend="declining").values["strategic"] is True


def test_3_4_2_3_a_stock_may_be_both_listed_and_depleted():
    values = pbr(SURVEY, designation="endangered; depleted").values
    assert [values[name] for name in ("listed", "designated_depleted", "fr")] == [True, True, 0.1]


def test_3_4_3_the_goal_is_unknown_where_pbr_is_undetermined():
    assert pbr(*killed(0)).values["fishery_insignificant"] is None
    assert pbr(*killed(1), nmin=1000).values["fishery_insignificant"] is True


def test_3_4_4_status_rests_on_the_whole_range_with_the_us_share_beside_it():
    result = pbr(SURVEY, *killed(3), *kills(2000, [4] * 5, source="trawl", category="foreign"), share=0.5)
    values = result.values
    assert (values["range_pbr"], values["us_pbr"], values["pbr"]) == pytest.approx(
        (8.464, 4.232, 4.232), abs=1e-3
    )
    assert (values["mean_kill"], values["us_mean_kill"], values["strategic"]) == (7, 3, False)
    assert summarise(result)[0].startswith("PBR 8.5 (4.2 in U.S. waters)")
    assert flags(pbr(SURVEY, *killed(5), share=0.5)) == {"above_us_share"}


@pytest.mark.parametrize(
    ("estimates", "cv", "osp"),
    [
        ((1000, 500), 0.1, "below"),
        ((1000, 510), 0.1, "unknown"),
        ((1000, 450), 0.8, "unknown"),
        ((1000, 300, 1050), 0.1, "within"),
        ((300, 1050), 0.1, "unknown"),
    ],
)
def test_3_4_1_a_fall_by_half_is_probably_below_osp_and_a_return_probably_within(estimates, cv, osp):
    assert pbr(*(survey(1990 + 5 * at, n, cv) for at, n in enumerate(estimates))).values["osp"] == osp


def test_3_4_1_a_back_calculation_can_show_the_fall():
    data = bundled("eastern-spinner")
    data = stock_data(*data.surveys, *data.kills, exploitation_start=1959, taxon="cetacean")
    plan = make_plan(data, ["backcalc", "pbr"], {"backcalc.grid_draws": 100, "backcalc.draws": 2000})
    values = run_plan(data, 1992, plan)["pbr"].values
    assert (values["osp"], values["osp_basis"], round(values["osp_relative_size"], 2)) == (
        "below",
        "backcalc",
        0.44,
    )


def test_3_2_and_3_2_4_a_decline_that_mortality_does_not_explain_is_warned_of():
    assert {"pbr_not_enough", "fr_declining"} <= codes(pbr(*FALL, *killed(1)))
    assert not {"pbr_not_enough", "fr_declining"} & codes(pbr(*FALL, *killed(500), fr=0.3))


def test_1_a_strategic_stock_is_reviewed_every_year_and_others_every_three():
    assert [pbr(SURVEY, *killed(kill)).values["next_review"] for kill in (9, 1)] == [2006, 2008]


@pytest.mark.parametrize(
    ("regime", "has_pbr", "has_average"), [(None, True, True), ("nmfs", True, False), ("aidcp", False, True)]
)
def test_the_regime_chooses_the_methods(regime, has_pbr, has_average):
    plan = make_plan(stock_data(regime=regime))
    assert ("pbr" in plan, "average" in plan) == (has_pbr, has_average)


class TestAPublishedRowAsInputs:
    def test_it_gives_its_own_results_and_only_once_it_is_taken_as_inputs(self):
        result = pbr(*baseline(fr=0.4, pbr=6.8), year=2005)
        assert [result.values[name] for name in ("nmin", "fr", "mean_kill", "fishery_kill")] == [
            846,
            0.4,
            5,
            4,
        ]
        assert "differs_from_published" not in codes(result)
        assert pbr(baseline()[0]).values["pbr"] is None

    @pytest.mark.parametrize(
        "fields",
        [{"nmin": 8.46}, {"pbr": 85.0}, {"pbr": None}, {"mean_kill": 20.0}, {"fr": 0.04, "pbr": 0.68}],
    )
    def test_what_does_not_follow_is_recomputed_and_flagged(self, fields):
        result = pbr(*baseline(**fields))
        assert (round(result.values["pbr"], 1), flags(result)) == (8.5, {"differs_from_published"})

    def test_a_more_cautious_nmin_is_kept_and_a_bolder_one_is_not(self):
        cautious = pbr(*baseline(nmin=700.0, pbr=7.0))
        assert (cautious.values["nmin"], flags(cautious)) == (700, {"nmin_below_formula"})
        assert round(pbr(*baseline(nmin=900.0, pbr=9.0)).values["nmin"]) == 846

    def test_a_newer_survey_replaces_it_and_an_older_does_not(self):
        assert [pbr(*baseline(), survey(year, 2000, 0.2)).values["n"] for year in (2004, 1999)] == [
            2000,
            1000,
        ]

    def test_each_part_of_its_mortality_gives_way_only_to_its_own_kind(self):
        def mean(*rows, **parameters):
            return pbr(*baseline(), *rows, **parameters).values["mean_kill"]

        assert mean(*killed(3)) == 3 + 1
        assert mean(*kills(2004, [1], source="stranding")) == 5
        assert mean(*kills(1995, [30] * 5, source="gillnet")) == 5
        assert mean(*kills(2000, [3] * 5)) == 3
        assert mean(*killed(3), published_mortality="drop") == 3
        assert mean(*killed(3), published_mortality="keep") == 5

    def test_cases_replace_a_count_with_a_warning_but_not_a_larger_estimate(self):
        listed = cases(2000, 2004, (2001, {"source": "pot"}))
        result = pbr(*baseline(), *listed)
        assert (result.values["mean_kill"], flags(result)) == (0.2, {"published_replaced"})
        assert pbr(*baseline(fishery_kill_cv=0.2), *listed).values["mean_kill"] == 4

    def test_a_status_that_its_figures_do_not_explain_is_carried_forward(self):
        assert status(pbr(*baseline(strategic=True), SURVEY, *killed(1)))[1:] == (True, "published")
        recovered = pbr(*baseline(strategic=True, mean_kill=10.0, fishery_kill=10.0), *killed(6))
        assert (recovered.values["strategic"], flags(recovered)) == (False, {"was_strategic"})

    def test_a_recovery_factor_is_carried_unless_it_only_reflected_a_cv_that_has_been_replaced(self):
        assert [pbr(*baseline(fr=fr), *killed(3, cv=0.1)).values["fr"] for fr in (0.4, 0.1, 1.0)] == [
            0.5,
            0.1,
            1,
        ]
