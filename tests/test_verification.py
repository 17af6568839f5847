"""The cases of docs/theory/verification.md."""

from math import pi

import pytest
from conftest import result, save, settings

from project import cases, flows, published, verify

# Its 100,000 searches take a minute, so the last test here makes fewer.
QUICK = [case for case in cases.RELIABILITY if case.changes != cases.ONE_VARIABLE]
ALL = [*cases.ELEMENTS, *cases.CLOSED_FORMS, *cases.SLICES, *QUICK]
SLOW = ["Cho, by Bishop", "Cho, by finite elements", "Loukidis, yield kh, against Spencer"]


# What each case that misses its published value gives. docs/theory/verification.md has the causes.
EXCUSED = {
    "Zoned dam, minimum depth 30": 1.581,
    "ACADS 3(a), free search": 1.221,
    "rs2_58a-fem": 0.344,
    "rs2_59-fem": 1.517,
    "vp057-fem": 1.363,
    "vp076b-fem": 1.070,
    "vp027-spencer-circle": 1.378,
    "vp075-bishop": 1.424,
    "vp075-spencer-free": 1.145,
    "vp076b-spencer": 1.078,
    "vp099-spencer": 1.511,
    "sheet-under-clay-fem": 1.149,
    "borges-7m-fem": 1.201,
    "borges-8.75m-fem": 1.001,
    "piles-at-3-diameters-fem": 1.404,
    "A homogeneous dam, elements": 1.065,
    "Drawdown at once": 0.935,
}


def assert_holds(label, value, agrees, cause):
    """A case agrees with its source, or else it has a cause and keeps its own value."""
    assert agrees != bool(cause), value
    if cause:
        assert value == pytest.approx(EXCUSED[label], rel=0.005)


def marked(case):
    return pytest.param(case, marks=[pytest.mark.slow] * (case.label in SLOW))


@pytest.mark.parametrize("case", [*map(marked, ALL)], ids=lambda case: case.label)
def test_a_case_agrees_unless_the_page_says_why_not(case):
    found = verify.run(case)
    assert_holds(case.label, found.value, found.agrees, case.reason)


@pytest.mark.parametrize(
    "problem",
    [
        pytest.param(problem, id=problem.case, marks=[pytest.mark.slow] * problem.is_by_elements)
        for problem in published.PROBLEMS
    ],
)
def test_a_published_problem_agrees_or_has_its_cause(problem):
    fs, cause = problem.fs(), published.CAUSES.get(problem.case)
    assert_holds(problem.case, fs, abs(fs / problem.expected - 1) <= problem.tolerance, cause)
    if cause == cases.NO_DILATION:
        assert problem.without_dilation() < problem.expected < fs
    if cause == published.OVER_THE_SHEET:
        assert (
            problem.fs({"analysis.method": "spencer"}) < (1 - problem.tolerance) * problem.expected
        )
    if cause == published.FLOOR:
        assert fs < (1 - problem.tolerance) * problem.expected < problem.on_a_coarse_mesh()


@pytest.mark.parametrize(
    "group", [flows.STEADY, pytest.param(flows.TRANSIENT, marks=pytest.mark.slow)]
)
def test_a_published_flow_agrees_or_has_its_cause(group):
    for flow in group:
        value = flow.value()
        assert_holds(
            flow.label, value, abs(value / flow.expected - 1) <= flows.TOLERANCE, flow.reason
        )


@pytest.mark.slow
def test_the_zoned_dam_differs_from_the_published_value_by_its_flow_rule():
    path = verify.path_of("zoned-dam")
    davis = {f"materials.{name}.dilation_angle": 0 for name in ["shell", "core"]}
    found = result("fs", path, *settings(davis))
    assert found["fs"] < 1.53 < found["fs_associated"]


@pytest.mark.slow
def test_acads_3a_differs_from_the_published_value_by_its_surface_alone():
    block, free = verify.acads_3a().values()
    assert block == pytest.approx((1.258, 1.258), rel=0.002)
    assert free[0] == pytest.approx(free[1], rel=0.002)
    assert free[1] < block[1]


@pytest.mark.parametrize("width", [1, 2, 4])
def test_a_free_surface_under_a_strip_load_is_no_v(width):
    study = {
        "slope": {
            "surface": [[0, 6], [60, 6], [72, 0], [90, 0]],
            "base": -8,
            "layers": [{"material": "clay"}],
            "loads": [{"x": [15, 15 + width], "pressure": 200}],
        },
        "materials": {"clay": {"unit_weight": 18, "cohesion": 40}},
        "analysis": {"method": "spencer", "surface": {"search": "non-circular"}},
    }
    # Two wedges that pass each other for nothing give 4, Prandtl's fan 2 + pi, and a circle 5.52.
    factor = result("fs", save(study))["fs"] * 200 / 40
    assert factor == pytest.approx(2 + pi, rel=0.03)


def test_lis_method_agrees_with_rosenblueths_on_his_slope():
    li, rosenblueth, field, orthogonal = verify.li_indices().values()
    assert li == pytest.approx(rosenblueth, abs=0.01)
    assert field == pytest.approx(orthogonal, abs=0.01)
    # From an independent program, on Bishop's critical circle.
    assert (li, field) == pytest.approx((1.40, 2.85), rel=0.04)


@pytest.mark.slow
def test_a_fixed_circle_misses_most_of_the_systems_pf():
    searched = verify.estimate(
        "../two-layer", cases.ONE_VARIABLE | {"reliability.realisations": 15_000}
    )
    assert searched["pf_low"] < 0.0042 < searched["pf_high"]
    assert verify.fixed_circle()["pf_high"] < searched["pf_low"]
