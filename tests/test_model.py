"""`slipfield.Model`: arrays in, arrays out."""

import numpy as np
import pandas as pd
import pytest
from conftest import BENCHMARK, CASES, datasets, save
from conftest import slipfield as command

import slipfield
from slipfield import BadInputError, Model

pytestmark = pytest.mark.filterwarnings("ignore::slipfield.SolverWarning")

FIELD = {"field.theta": [10, 2], "analysis.mesh_error": False}
WET_SILT = {
    "materials.clay": {
        "unit_weight": {"mean": 19, "cov": 0.05},
        "cohesion": {"mean": 8, "cov": 0.3},
        "friction_angle": {"mean": 25, "cov": 0.15},
        "ru": {"mean": 0.2, "cov": 0.2},
        "correlations": [["cohesion", "friction_angle", -0.5]],
    }
}
VARIANTS = {
    "las": {},
    "exact": {"field.generator": "exact"},
    "wet silt": WET_SILT,
    "rising": {"materials.clay.cohesion_gradient": {"rate": {"mean": 1, "cov": 0.3}, "below": 10}},
    "graded": {"analysis.element_size": None, "reliability.realisations": 20},
    "hypercube": {"reliability.method": "latin-hypercube"},
    "viscoplastic": {"analysis.solver": "viscoplastic", "reliability.realisations": 16},
    "earthquake": {"slope.seismic": {"kh": 0.1}},
    "bishop": {"analysis.method": "bishop"},
    "model factor": {"reliability.model_factor": {"mean": 0.95, "cov": 0.05}},
}
COLUMNS = ["fs", "fs_lower", "failed", "iterations", "slip_depth", "entry_x", "sliding_area"]


@pytest.fixture
def model(clay):
    return Model(clay, FIELD)


def uniform(model, *values):
    return np.outer(values, np.ones(len(model.areas)))


@pytest.mark.parametrize("name", VARIANTS)
def test_the_same_normals_give_the_same_bits_as_run(clay, name):
    settings = FIELD | VARIANTS[name]
    table = slipfield.run(clay, settings=settings, progress=False).to_pandas()
    model = Model(clay, settings)
    normals = model.normals(range(len(table)))
    solved = model.evaluate(normals)
    for column in COLUMNS:
        np.testing.assert_array_equal(getattr(solved, column), table[column], column)
    assert solved.mode.tolist() == table["mode"].tolist()
    assert solved.status.tolist() == table.status.tolist()
    np.testing.assert_array_equal(model.factor_of_safety(normals[::-1]), table.fs[::-1])
    if name not in ("bishop", "model factor"):
        np.testing.assert_array_equal(model.solve(**model.soil(normals)).fs, table.fs)


def test_the_soil_and_the_mesh_are_those_of_a_field_file(clay):
    clay["field"] = {"theta": 4}
    command("field", save(clay), "--count", 3, "-o", "field.h5")
    stored, model = datasets("field.h5"), Model("study.json")
    assert (model.soil(model.normals(range(3)))["cohesion"] == stored["field/cohesion"]).all()
    for name in ("nodes", "elements", "material"):
        assert (model.mesh[name] == stored[f"mesh/{name}"]).all()
    # The section is a strip of 38 by 5, under a rectangle of 15 by 5 and a triangle.
    assert model.areas.sum() == pytest.approx(190 + 75 + 25)
    moment = 190 * 2.5 + 75 * 7.5 + 25 * (5 + 5 / 3)
    assert model.areas @ model.centroids[:, 1] == pytest.approx(moment)


def test_soil_by_element_is_the_study_with_that_soil():
    mesh = {"analysis.element_size": 2, "sweep": None}
    model = Model(BENCHMARK, mesh)
    is_upper = model.materials == model.material_names.index("upper")
    for upper, lower, mode in [(45, 160, "shallow"), (120, 30, "deep")]:
        soil = {"materials.upper.cohesion": upper, "materials.lower.cohesion": lower}
        expected = slipfield.factor_of_safety(BENCHMARK, settings=mesh | soil)["fs"]
        solved = model.solve(cohesion=np.where(is_upper, upper, lower))
        assert solved.fs[0] == pytest.approx(expected, rel=0.005)
        assert solved.mode[0] == mode


def test_friction_is_taken_only_in_a_layer_that_has_some():
    mesh = {"analysis.element_size": 2, "sweep": None, "materials.upper.friction_angle": 20}
    model = Model(BENCHMARK, mesh)
    steeper = mesh | {"materials.upper.friction_angle": 30}
    expected = slipfield.factor_of_safety(BENCHMARK, settings=steeper)["fs"]
    angles = 30 * (model.materials == model.material_names.index("upper"))
    assert model.solve(friction_angle=angles).fs == pytest.approx(expected, rel=0.005)
    with pytest.raises(BadInputError, match='"lower" has no friction'):
        model.solve(friction_angle=uniform(model, 20))


def test_soil_with_no_strength_fails_unless_it_is_shut_in(model):
    x, y = model.centroids.T
    everywhere, face = np.full(len(x), True), (y > 7) & (x > 12)
    pocket = np.hypot(x - 3, y - 2) < 1.5
    assert pocket.any()
    solved = model.solve(cohesion=np.where([everywhere, face, pocket], 0, 23))
    assert solved.failed.tolist() == [True, True, False]
    assert (solved.fs[:2] < 0.02).all()
    assert solved.fs[2] == pytest.approx(model.solve().fs[0], rel=0.02)


def test_undrained_fs_is_in_proportion_to_strength_however_far_from_the_mean(model):
    scales = np.array([0.1, 1, 10, 1e3])
    solved = model.solve(cohesion=uniform(model, *23 * scales))
    assert solved.fs / scales == pytest.approx(model.solve().fs[0], rel=0.005)


def test_the_gradient_is_that_of_central_differences(clay):
    model = Model(clay, FIELD | WET_SILT | {"analysis.tolerance": 0.002})
    normals = model.normals([3])
    soil = model.soil(normals)
    gradient = model.solve(**soil, gradient=True).gradient
    wave = 1 + 0.5 * np.sin(model.centroids[:, 0] / 4)
    for name, values in soil.items():
        step = 0.03 * values * wave
        up, down = (model.solve(**soil | {name: values + k * step}).fs for k in (1, -1))
        assert (gradient[name] * step).sum() == pytest.approx((up - down) / 2, rel=0.03), name
    (rise,) = model.evaluate(normals, gradient=True).gradient["normals"]
    step = 0.2 * rise / np.linalg.norm(rise)
    up, down = model.factor_of_safety([normals[0] + step, normals[0] - step])
    assert rise @ step == pytest.approx((up - down) / 2, rel=0.03)


def test_a_mechanism_moves_the_mass_and_not_the_base(model):
    solved = model.solve(mechanisms=True)
    x, y = model.mesh.nodes.values.T
    (velocity,) = solved.velocity
    assert not velocity[y == 0].any()
    assert velocity[(y == 10) & (x > solved.entry_x + 2), 1].max() < 0
    assert solved.dissipation.sum() == pytest.approx(1, rel=1e-3)
    assert model.solve().velocity is None


def test_screening_keeps_every_failure(model):
    normals = model.normals(range(300))
    fs = model.factor_of_safety(normals)
    for screen, limit in [(True, 1), (1.2, 1.2)]:
        quick = model.evaluate(normals, screen=screen)
        is_screened = quick.status == "screened"
        assert is_screened.sum() > 100
        assert fs[is_screened].min() > limit
        assert np.isnan(quick.fs[is_screened]).all()
        assert quick.fs[~is_screened] == pytest.approx(fs[~is_screened], rel=0.005)
    assert quick.failed.tolist() == (fs < 1).tolist()
    assert quick.failed.any()
    np.testing.assert_array_equal(model.factor_of_safety(normals), fs)


def test_every_kind_of_array_gives_the_same(model):
    values = np.random.default_rng(1).integers(15, 35, (3, len(model.areas)))
    wide = np.zeros((6, 2 * values.shape[1]))
    wide[::2, ::2] = values
    packed = np.zeros(values.shape, [("flag", "u1"), ("value", "f8")])
    packed["value"] = values
    frozen = values.astype(float)
    frozen.flags.writeable = False
    kinds = [
        *(values.astype(kind) for kind in ("f2", "f4", "f8", ">f8", "u1", "g", object)),
        values.tolist(),
        np.asfortranarray(values, float),
        wide[::2, ::2],
        values[::-1, ::-1].astype("f4")[::-1, ::-1],
        packed["value"],
        frozen,
        pd.DataFrame(values),
        np.ma.masked_array(values),
    ]
    expected = model.solve(cohesion=values).fs
    for given in kinds:
        np.testing.assert_array_equal(model.solve(cohesion=given).fs, expected)
    same = np.broadcast_to(values[1].astype(float), (2, values.shape[1]))
    assert model.solve(cohesion=same).fs.tolist() == [expected[1]] * 2
    assert model.solve(cohesion=same, unit_weight=same).fs.shape == (2,)
    assert model.solve(cohesion=values[2]).fs.tolist() == [expected[2]]
    assert len(model.solve(cohesion=values[:0], gradient=True)) == 0


@pytest.mark.parametrize("value", [np.nan, np.inf, -1.0, 1e300, None, "soft"])
def test_a_bad_value_is_named_with_its_index(model, value):
    values = uniform(model, 20, 20, 20).astype(object)
    values[2, 17] = value
    with pytest.raises(BadInputError, match=r"^cohesion\[2, 17\] is "):
        model.solve(cohesion=values)


def test_bad_arguments_are_refused_with_their_cause(model):
    good, count = uniform(model, 20, 20), len(model.areas)
    masked = np.ma.masked_array(good)
    masked[1, 5] = np.ma.masked
    faults = [
        (rf"cohesion has the shape \({count}, 2\).* {count} columns", {"cohesion": good.T}),
        (r"cohesion has the shape \(1, 2, ", {"cohesion": [good]}),
        (r"cohesion has the shape \(\)", {"cohesion": 20}),
        ("cohesion has rows of different", {"cohesion": [[1, 2], [3]]}),
        ("cohesion holds complex", {"cohesion": good * 1j}),
        (r"cohesion\[1, 5\] is masked", {"cohesion": masked}),
        ("unit_weight has 1 .* cohesion has 2", {"cohesion": good, "unit_weight": good[0]}),
        (r"unit_weight\[0, 0\] is 0", {"unit_weight": 0 * good}),
        ("has no friction", {"friction_angle": good}),
        ("has no ru", {"ru": good / 100}),
        ("not both", {"friction_angle": 0 * good, "tan_friction": 0 * good}),
        ("screen above is NaN", {"screen": np.nan}),
        ("screen above is 0.5", {"screen": 0.5}),
        ("split them", {"cohesion": np.broadcast_to(good[0], (10**8, count))}),
    ]
    for message, arguments in faults:
        with pytest.raises(BadInputError, match=message):
            model.solve(**arguments)
    with pytest.raises(BadInputError, match=f"normals .* {model.dimension} columns"):
        model.factor_of_safety(good)
    with pytest.raises(BadInputError, match="whole numbers"):
        model.normals([-1])
    with pytest.raises(BadInputError, match="threads is 0"):
        Model(model.study, threads=0)
    with pytest.raises(BadInputError, match="no point 3"):
        Model(model.study, point=3)
    with pytest.raises(BadInputError, match="absent"):
        Model("absent.json")


def test_no_soil_in_range_crashes_or_is_called_safe_without_proof(clay):
    model = Model(clay, FIELD | WET_SILT | {"analysis.iteration_ceiling": 300})
    rng = np.random.default_rng(5)
    shape = (32, len(model.areas))
    solved = model.solve(
        cohesion=rng.choice([0, 1e-30, 1, 1e12], shape),
        friction_angle=rng.choice([0, 1e-20, 85], shape),
        unit_weight=rng.choice([1e-8, 20, 1e12], shape),
        gradient=True,
        mechanisms=True,
    )
    is_converged = solved.status == "converged"
    assert (solved.fs_lower[is_converged] <= solved.fs[is_converged]).all()
    assert model.solve(cohesion=uniform(model, 0), friction_angle=uniform(model, 0)).failed[0]
    assert model.evaluate(np.full((2, model.dimension), [[-1e30], [1e30]])).warnings


def test_a_formula_and_slices_take_normals_but_have_no_mesh():
    variables = {"x": {"mean": 2, "sd": 0.5, "distribution": "normal"}}
    formula = Model({"formula": "3 * x", "variables": variables})
    solved = formula.evaluate([[0], [2]], gradient=True)
    assert solved.fs == pytest.approx([6, 9])
    assert solved.gradient["normals"] == pytest.approx(1.5, rel=1e-3)
    with pytest.raises(BadInputError, match="needs finite elements"):
        Model(CASES / "cho.json", {"analysis.method": "bishop"}).solve()


def test_what_does_not_converge_is_warned_of(clay):
    model = Model(clay, FIELD | {"analysis.iteration_ceiling": 10})
    with pytest.warns(slipfield.SolverWarning, match="did not converge") as caught:
        model.factor_of_safety(model.normals(range(4)))
    assert caught[-1].filename == __file__
