"""The cases of docs/verification.md."""

import pytest

from project import cases, verify

# Its 100,000 searches take a minute, so the last test here makes fewer.
QUICK = [case for case in cases.RELIABILITY if case.changes != cases.ONE_VARIABLE]
ALL = [*cases.ELEMENTS, *cases.CLOSED_FORMS, *cases.SLICES, *QUICK]


@pytest.mark.parametrize("case", ALL, ids=lambda case: case.label)
def test_a_case_agrees_unless_the_page_says_why_not(case):
    found = verify.run(case)
    assert found.agrees != bool(case.reason), found.value


def test_xslope_confirms_the_surface_that_beats_the_published_one():
    ours, theirs = verify.acads_3a()
    assert ours == pytest.approx(theirs, rel=0.002)


def test_lis_method_agrees_with_rosenblueths_on_his_slope():
    li, rosenblueth, field, orthogonal = verify.li_indices().values()
    assert li == pytest.approx(rosenblueth, abs=0.01)
    assert field == pytest.approx(orthogonal, abs=0.01)
    # From an independent program, on Bishop's critical circle.
    assert (li, field) == pytest.approx((1.40, 2.85), rel=0.04)


def test_a_fixed_circle_misses_most_of_the_systems_pf():
    searched = verify.estimate(
        "../two-layer", cases.ONE_VARIABLE | {"reliability.realisations": 15_000}
    )
    assert searched["pf_low"] < 0.0042 < searched["pf_high"]
    assert verify.fixed_circle()["pf_high"] < searched["pf_low"]
